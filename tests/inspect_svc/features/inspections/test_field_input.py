"""What the field's files and gauges say of their unit reaches every way in."""

import base64
import io
import json

import numpy as np
from pytest import approx

from instruments.virtual.gear import MoldedGear
from tests.support.gauges import scripted
from tests.support.reference import ROOT
from tests.support.rolls import even_roll, truth
from tests.support.sheets import PIECES, STUDIES, STUDY
from tests.support.workbooks import csv, xlsx

GEAR = MoldedGear(32)
ROLL = even_roll(GEAR)
VOLTS = csv(
    Roll=[["angle", "reading (V)"], *zip(ROLL.angles.tolist(), (ROLL.values / 2.5).tolist(), strict=True)]
)


def as_file(content, **keys):
    return {"name": "roll.csv", "base64": base64.b64encode(content).decode(), **keys}


def test_volts_need_a_scale_in_the_api_and_on_the_upload_page(site):
    api, job = site.with_token(site.plant.token("engineer")), {"part": "T-1", "zero": 40}
    refused = api.post("/api/v1/inspections", json=job | {"file": as_file(VOLTS, units="mm")})
    assert refused.status_code == 422
    assert "scale" in refused.json["error"]["message"]
    found = api.post("/api/v1/inspections", json=job | {"file": as_file(VOLTS, units="mm", scale=2.5)}).json
    assert found["total_composite"]["value"] == approx(truth(GEAR)[0], abs=0.002)
    browser, page = site.signed_in("admin"), "/inspections/upload"
    saved = site.post(browser, page, page, file=(io.BytesIO(VOLTS), "v.csv"), units="mm", scale="2,5", **job)
    assert "One v was taken as 2.5 mm".lower() in browser.get(saved.location).text.lower()


def test_an_uploaded_study_is_converted_to_its_parts_unit(site):
    rows = [[part, who, 1000 * value] for (part, who, _), value in STUDY.items()]
    file = as_file(csv(Study=[["Part", "Operator", "Measurement (µm)"], *rows]))
    api = site.with_token(site.plant.token("engineer"))
    study = api.post("/api/v1/studies", json={"name": "S", "gauge": "G-1", "part": "T-1", "file": file}).json
    assert [each["value"] for each in study["measurements"]] == approx(list(STUDY.values()))
    assert "converted from um to mm" in site.signed_in("admin").get(f"/studies/{study['id']}").text


def test_a_station_takes_its_step_from_the_gauges_record(site):
    api = site.with_token(site.plant.token("admin"))
    gauge = api.post("/api/v1/equipment", json={"kind": "gauge", "name": "Fine", "step": 0.001}).json["id"]
    with scripted("mitutoyo-mux", b"1\r", [b"01A+000.0405\r"]) as settings:
        form = {"name": "S", "gauge_id": gauge, "connection": settings.model_dump()}
        station = api.post("/api/v1/stations", json=form).json["id"]
        assert "inches" in api.post(f"/api/v1/stations/{station}/test").json["message"]


def test_capability_takes_a_subgroup_a_row_from_a_named_sheet(gearqc, tmp_path):
    table = [["a", "b"], *zip(PIECES[::2], PIECES[1::2], strict=True)]
    (path := tmp_path / "book.xlsx").write_bytes(xlsx(Other=table[:9], Wanted=table))
    result = gearqc(
        "capability", path, "--column", "a", "--column", "b", "--sheet", "Wanted", "--max", 0.08, "--json"
    )
    within = np.abs(np.subtract(PIECES[::2], PIECES[1::2])).mean() / 1.128
    assert json.loads(result.stdout)["cpk"] == approx((0.08 - np.mean(PIECES)) / 3 / within, rel=0.001)


def test_grr_gives_the_same_for_two_layouts(gearqc, tmp_path):
    found = set()
    for name in ("operator first", "aiag"):
        (path := tmp_path / "study.csv").write_bytes(csv(Study=STUDIES[name]))
        found.add(round(json.loads(gearqc("grr", path, "--json").stdout)["repeatability"], 9))
    cells = np.array(list(STUDY.values())).reshape(10, 3)
    # With no interaction to speak of, it is pooled into the error.
    assert len(found) == 1
    assert found.pop() == approx(np.sqrt(cells.var(axis=1, ddof=1).mean()), rel=0.1)


def test_a_repeated_option_is_not_dropped_without_a_word(gearqc):
    result = gearqc("plan", "--scheme", "c0", "--lot-size", 50, "--lot-size", 500, "--aql", 2.5)
    assert "--lot-size was given 2 times. Only the last was used: 500" in result.stderr


def test_a_hint_names_only_keys_of_the_same_table(gearqc, tmp_path):
    text = (ROOT / "examples/drive-gear.toml").read_text("utf-8").replace('units = "in"', 'units = "in."')
    (path := tmp_path / "part.toml").write_text(text, "utf-8")
    assert gearqc("limits", path).exit_code == 0
    for key, hinted in (("cavities", False), ("helix_angel", True)):
        path.write_text(text.replace("[gear]", f"[gear]\n{key} = 4"), "utf-8")
        assert ("Did you mean" in gearqc("limits", path).stderr) == hinted
