import base64
import time

import pytest
from pytest import approx

from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling
from tests.support.plant import ZERO, trace_that
from tests.support.processes import wait_for
from tests.support.reference import DATA, pages_of
from tolerances.quality.gauge_studies import GaugeRR


def roll(verdict="pass", **keys):
    trace = trace_that(verdict)
    readings = {"values": (1000 * trace.values).tolist(), "angles": trace.angles.tolist(), "units": "um"}
    return {"part": "T-1", "gauge": "G-1", "zero": ZERO, "trace": readings} | keys


@pytest.fixture
def api(site):
    return site.with_token(site.plant.token("admin"))


def test_a_plc_posts_a_trace_with_a_key_and_gets_one_verdict(api):
    first, again = (
        api.post("/api/v1/inspections", json=roll("fail"), headers={"Idempotency-Key": "7"}).json
        for _ in range(2)
    )
    assert first == again
    assert first["verdict"] == "fail"
    assert first["units"] == "mm"
    assert first["total_composite"]["value"] == approx(
        trace_that("fail").values.max() - trace_that("fail").values.min()
    )
    assert api.get("/api/v1/inspections").json == {"items": [first], "next": None}
    assert api.post("/api/v1/inspections", json=roll(), headers={"Idempotency-Key": "7"}).status_code == 409
    assert "FAIL" in pages_of(api.get(f"/api/v1/inspections/{first['id']}/pdf").data)[0]
    assert api.get(f"/api/v1/inspections/{first['id']}/readings").json["values"] == approx(
        trace_that("fail").values.tolist()
    )


@pytest.mark.parametrize(
    ("body", "status", "says"),
    [
        (roll(part="nope"), 404, "no approved revision"),
        (roll(cavity=9), 422, "4 cavities"),
        (roll(trace={"values": [1, 2], "angles": [1], "units": "mm"}), 422, "as many angles"),
        (roll(trace={"values": [1, 2]}), 422, "units is missing"),
        (roll(trace=None, file={"name": "a.csv", "base64": ""}), 422, "a.csv: the file is empty"),
        (roll(serial="a\0b"), 422, "control character"),
    ],
    ids=range(6),
)
def test_bad_input_has_one_format_and_stores_nothing(api, body, status, says):
    reply = api.post("/api/v1/inspections", json=body)
    assert reply.status_code == status
    assert set(reply.json["error"]) == {"code", "message"}
    assert says in reply.json["error"]["message"]
    assert api.get("/api/v1/inspections").json["items"] == []


def test_a_lot_from_opening_to_its_certificate(api):
    lot = api.post(
        "/api/v1/lots", json={"number": "L", "part": "T-1", "size": 2, "supplier": "Acme", "scheme": "all"}
    ).json
    rolls = [roll(lot="L") for _ in range(3)]
    for number, body in enumerate(rolls):
        body["trace"]["values"][0] += number
    assert [api.post("/api/v1/inspections", json=body).json.get("piece") for body in rolls] == [1, 2, None]
    assert (
        api.post(f"/api/v1/lots/{lot['id']}/decision", json={"ruling": "released"}).json["state"]
        == "released"
    )
    number = api.post("/api/v1/reports", json={"kind": "certificate", "of": lot["id"]}).json["document"][
        "number"
    ]
    assert number in pages_of(api.get(f"/api/v1/reports/{number}").data)[0]
    assert api.post("/api/v1/ledger/verification").json["intact"]


def test_a_gauge_study_from_a_file(api):
    file = {"name": "aiag.csv", "base64": base64.b64encode((DATA / "aiag_grr.csv").read_bytes()).decode()}
    study = api.post("/api/v1/studies", json={"name": "S", "gauge": "G-1", "part": "T-1", "file": file}).json
    assert GaugeRR(**study["result"]).percent_grr == approx(27.86, abs=0.01)
    assert "27.86 %" in pages_of(api.get(f"/api/v1/draft?kind=study&of={study['id']}").data)[0]


@pytest.mark.slow
def test_a_station_rolls_a_gear_and_does_not_take_more_rolling_for_the_next(site, api):
    station = site.plant.station()
    site.plant.set_bench(station)
    url = f"/api/v1/stations/{station}"
    assert api.post(f"{url}/test").json["works"]
    api.put(f"{url}/job", json={"part": "T-1"})
    wait_for(lambda: api.get(f"{url}/live").json["phase"] == "ready")

    bench = site.service.benches.of(station)[1].virtual
    bench.roll(MoldedGear(32), Handling(turns=2.4, tooth_time=0.05, rest=0.2))
    result = wait_for(lambda: api.get(f"{url}/live").json["result"])
    wait_for(lambda: not bench.busy)
    time.sleep(0.5)
    assert result["verdict"] == "pass"
    assert result["simulated"] is True
    assert api.get(f"{url}/live").json["phase"] == "unload"
    assert len(api.get("/api/v1/inspections").json["items"]) == 1
    api.post(f"{url}/next")
    assert wait_for(lambda: api.get(f"{url}/live").json["phase"] == "ready")


def test_health_and_metrics(api, site):
    site.plant.roll("fail")
    assert site.app.test_client().get("/healthz").json["status"] == "ok"
    assert 'gearqc_inspections{verdict="fail"} 1.0' in api.get("/metrics").text
