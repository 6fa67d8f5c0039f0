"""A drawing's further characteristics, from the value to the certificate."""

import csv
import io
import re
from contextlib import closing

import pytest
from pytest import approx

from inspect_svc.features.auditing.pack_checking import verify_pack
from inspect_svc.features.inspections.measuring import MeasurementForm, measure
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.crawling import crawl
from tests.support.desk import Desk, file_of
from tests.support.floor_pc import FloorPc
from tests.support.plant import BORE, PART, WHOLE_DRAWING
from tolerances import InputError, parse_part

GOOD = [0.04] * 3


@pytest.fixture
def desk(new_site, database):
    desk = Desk(new_site(database=database).set_up())
    desk.revision = desk.plant.part(WHOLE_DRAWING).id
    return desk


def measured(desk, number, bores=(6.01, 6.02, 6.04), **keys):
    lot = desk.lot(number, GOOD, **keys)
    for bore in bores:
        desk.measure(number, "Bore", bore)
        desk.measure(number, "no flash", good=True)
    desk.measure(number, "Weight", 2.45)
    return lot


@pytest.mark.slow
def test_a_lot_is_complete_only_with_all_of_them_and_each_shows_everywhere(desk, tmp_path):
    assert "Bore, Weight, No flash" in desk.refusal(
        f"/lots/{desk.lot('A', GOOD)}/decision", ruling="released"
    )
    lot = measured(desk, "B")
    desk.release(lot)
    for text in (desk.issue(lot), desk.issue(lot, "lot"), desk.page(f"/lots/{lot}")):
        assert "Bore (balloon 3) 6.0100 to 6.0400 mm 6.000 to 6.050 mm pass, 3 of 3" in text
        assert "Weight 2.450 g min 2.40 g pass, 1 of 1" in text
        assert "No flash 3 good" in text
    assert [each["cavity"] for each in desk.get("/measurements", q="B")["items"]][::-1][:6:2] == [1, 2, 3]
    assert len(desk.get("/inspections", q="B")["items"]) == 3
    assert desk.charted(desk.revision, characteristic="Bore") == [6.01, 6.02, 6.04]
    rows = csv.DictReader(io.StringIO(desk.get("/export", format="csv").decode("utf-8-sig")))
    assert [row["value"] for row in rows if row["characteristic"] == "Bore"] == ["6.01", "6.02", "6.04"]
    q_das = desk.get("/export", format="dfq").decode()
    assert "K2002/6 Bore" in q_das
    assert [float(each) for each in re.findall(r"K0001/6 (\S+)", q_das)] == [6.01, 6.02, 6.04]
    (tmp_path / "pack.zip").write_bytes(desk.get("/pack", supplier="Acme"))
    checked = verify_pack(tmp_path / "pack.zip", desk.plant.store.key.public)
    assert checked.problem is None
    assert checked.recomputed == 13
    assert verify_ledger(desk.plant.store).problem is None
    assert [url for url, reply in crawl(desk.web) if reply.status_code != 200] == []


@pytest.mark.parametrize(
    ("value", "verdict"), [(6.0, "pass"), (6.05, "pass"), (6.0501, "fail"), (5.9999, "fail")]
)
def test_a_value_on_its_limit_passes(value, verdict, small_plant):
    small_plant.part(PART | {"revision": "B", "characteristic": [BORE]})
    form = MeasurementForm(part="T-1", characteristic="3", gauge="G-1", value=value)
    assert small_plant.do(measure, form, "api").doc.verdict == verdict


def test_a_piece_fails_with_any_of_them_and_is_measured_again_only_with_a_reason(desk):
    lot = measured(desk, "A", (6.01, 6.07, 6.02))
    assert desk.get(f"/lots/{lot}")["pieces"] == {"1": "pass", "2": "fail", "3": "pass"}
    again = {"lot": "A", "piece": 2, "characteristic": "Bore", "gauge": "G-1", "value": 6.03}
    assert "reason" in desk.refusal("/measurements", **again)
    assert "another cavity" in desk.refusal("/measurements", **again, cavity=4, reason="Dirt.")
    desk.post("/measurements", **again, reason="Dirt.")
    assert "Piece 2 Bore, cavity 2 (fail) was measured again" in desk.page(f"/lots/{lot}/decide")
    assert desk.measure("A", "Weight", 2.3, piece=3)["verdict"] == "fail"
    assert desk.get(f"/lots/{lot}")["state"] == "failed"


def test_their_gauges_have_calibration_and_look_back(desk):
    caliper = desk.plant.equipment("gauge", "Caliper 2")
    lot = desk.lot("A", GOOD[:1], sample_size=1)
    for name, keys in (
        ("Bore", {"gauge": "Caliper 2", "value": 6.02}),
        ("Weight", {"gauge": "G-1", "value": 2.5}),
    ):
        desk.post("/measurements", lot="A", characteristic=name, **keys)
    flash = desk.measure("A", "No flash", good=True)
    desk.release(lot)
    found = desk.calibrate(caliper, "out_of_tolerance")
    assert desk.get(f"/lots/{lot}")["holds"] is False
    desk.lot("B")
    assert desk.measure("B", "Bore", 6.02, gauge="Caliper 2")["verdict"] == "invalid"
    desk.post(f"/look-backs/{found}/decisions", lot_id=lot, action="no_effect", reason="1 µm.")
    desk.post(f"/inspections/{flash['id']}/void", reason="Nobody looked.")
    assert "Still to be measured: No flash" in desk.page(f"/lots/{lot}")


def test_slips_are_refused_and_nothing_is_saved(small_plant):
    small_plant.part(
        WHOLE_DRAWING
        | {"characteristic": [BORE | {"equipment": "G-1"}, *WHOLE_DRAWING["characteristic"][1:]]}
    )
    small_plant.equipment("gauge", "Rule", step=0.05)
    lot = small_plant.lot()
    for keys, words in (
        ({"characteristic": "Bor", "value": 6.0}, "Name one of Bore, Weight"),
        ({"characteristic": "Bore", "value": 0.2372}, "decimal point and the unit"),
        ({"characteristic": "Weight", "value": 2450, "gauge": "G-1"}, "decimal point and the unit"),
        ({"characteristic": "Weight", "value": 2.5}, "name its gauge"),
        ({"characteristic": "Bore", "value": 6.0, "gauge": "Rule"}, "measured with G-1"),
        ({"characteristic": "Bore", "good": True}, "Give its value"),
        ({"characteristic": "No flash", "value": 1}, "good or bad"),
        ({"characteristic": "No flash", "good": True, "defect": "flash"}, "Only a bad piece"),
        ({"characteristic": "Bore", "value": 6.0, "piece": 4}, "no such piece"),
    ):
        with pytest.raises(InputError, match=words):
            small_plant.do(measure, MeasurementForm(lot="L-1", **keys), "api")
    assert small_plant.tally(lot).counted == {}


def test_a_coarse_gauge_or_a_hot_part_passes_nothing(small_plant):
    small_plant.part(WHOLE_DRAWING | {"mold": {"wait_hours": 24}})
    small_plant.equipment("gauge", "Rule", step=0.05)
    lot = small_plant.lot(molded_at=small_plant.store.clock())
    found = [
        small_plant.do(
            measure, MeasurementForm(lot="L-1", characteristic="Bore", gauge=gauge, value=6.0), "api"
        ).doc
        for gauge in ("Rule", "G-1")
    ]
    assert found[0].verdict == "invalid"
    assert found[1].provisional
    assert small_plant.tally(lot).counted == {}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"min": None, "max": None}, "has no limit"),
        ({"min": 7}, "not below max"),
        ({"nominal": 6, "min": -0.05, "max": 0.05}, "its nominal|deviations"),
        ({"nominal": 6, "min": 0, "max": 0.05}, "its nominal|deviations"),
        ({"name": "runout"}, "already names"),
        ({"kind": "attribute"}, "has no limits"),
    ],
)
def test_a_characteristic_that_cannot_be_judged_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        parse_part(PART | {"characteristic": [BORE | keys]})


WIDE = """CMM report;;;;
Piece;Cavity;Bore [in];Weight (mg);No flash;Height
Nominal;;0,2372;;;
1;1;0,2366;2450;OK;3
2;2;0,2370;;i.O.;3
3;3;0,2390;;short shot;3
Average;;0,2375;;;
"""
LONG = """Sample,Feature,Nominal,Actual,Unit
1,3,0.237,0.2366,in
2,3,0.237,0.2370,in
3,3,0.237,0.2390,in
1,Weight,2.5,2.45,g
1,No flash,,good,
2,No flash,,pass,
3,No flash,,NG,
"""


@pytest.mark.parametrize("sheet", [WIDE, LONG], ids=["wide", "long"])
def test_a_sheet_is_saved_once_and_certifies_one_lot(desk, sheet):
    lot, other = desk.lot("A", GOOD), desk.lot("B", GOOD)
    for _ in range(2):
        items = desk.post("/measurements/sheet", lot="A", gauge="G-1", file=file_of(sheet))["items"]
    assert [each["value"] for each in items][:4] == approx([6.00964, 6.0198, 6.0706, 2.45])
    assert len(desk.get("/measurements")["items"]) == 7
    assert desk.get(f"/lots/{lot}")["pieces"] == {"1": "pass", "2": "pass", "3": "fail"}
    desk.post("/measurements/sheet", lot="B", gauge="G-1", file=file_of(sheet + "\n"))
    assert desk.get(f"/lots/{other}")["unmeasured"] == ["Bore", "Weight"]
    for each in items:
        desk.post(f"/inspections/{each['id']}/void", reason="It was of lot B.")
    desk.post("/measurements/sheet", lot="B", gauge="G-1", file=file_of(sheet))
    assert desk.get(f"/lots/{other}")["pieces"] == {"1": "pass", "2": "pass", "3": "fail"}


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Piece,Bore\n1,6.01\n2,60.2\n", "line 3: Bore 60.2"),
        ("Piece,Cavity,Bore\n1,1,6.01\n1,2,6.02\n", "Give each gear its own number"),
        ("Piece,Bore\n1,6.01\n9,6.02\n", "no such piece"),
        ("Piece,No flash\n1,yes\n", "Write good or bad"),
        ("Piece,Bore (V)\n1,6.01\n", "no length"),
        ("Part No,Lot,Piece,Bore\nZ-9,A,1,6.01\n", "of part Z-9, not T-1"),
        ("Lot,Piece,Bore\nB,1,6.01\n", "of lot B, not A"),
        ("Piece,Bore\n1,6.01\n3b,6.09\n", "not a piece's number"),
        ("Part,Characteristic,Value\nT-1,Bore,6.02\nT-1,Bore,6.03\n", "nothing says which piece"),
        ("Piece,Balloon,Description,Actual\n1,3,Hub length,6.01\n", "left out: Hub length"),
        ("Piece,Height\n1,6.01\n", "no value of this part"),
    ],
)
def test_a_bad_sheet_saves_nothing(site, sheet, words):
    desk = Desk(site)
    desk.plant.part(WHOLE_DRAWING)
    desk.lot("A")
    assert words in desk.refusal("/measurements/sheet", lot="A", gauge="G-1", file=file_of(sheet))
    assert desk.get("/measurements")["items"] == []


def test_a_study_of_a_bore_is_guided_at_the_station(desk):
    station = desk.plant.station(port=None)
    keys = {"kind": "type1", "gauge": "G-1", "part": "T-1", "trials": 10, "reference": 6.02}
    study = desk.post("/studies", name="Bore", characteristic="Bore", **keys)["id"]
    desk.site.post(desk.web, f"/stations/{station}/choose", study=study)
    for trial in range(10):
        page = f"/stations/{station}/measure"
        form = dict(re.findall(r'name="(id|job|characteristic)" value="(.*?)"', desk.web.get(page).text))
        desk.site.post(desk.web, page, gauge="G-1", value=6.020 + 0.001 * (trial % 2), **form)
    text = desk.page(f"/studies/{study}")
    assert "Bias 0.0005000 mm" in text
    assert "Tolerance 0.05 mm" in text


def test_a_floor_pc_measures_offline(desk, tmp_path):
    lot = desk.lot("A", GOOD[:1], sample_size=1)
    with desk.site.served() as url, closing(FloorPc(desk.site, url, tmp_path, "East")) as east:
        east.relay.mode = "cut"
        for keys in ({"characteristic": "Bore", "value": 6.02}, {"characteristic": "Weight", "value": 2.5}):
            east.do(measure, MeasurementForm(lot="A", station="East", gauge="G-1", **keys), "hand")
        east.do(
            measure, MeasurementForm(lot="A", station="East", characteristic="No flash", good=True), "hand"
        )
        east.link.sync()
        assert desk.get(f"/lots/{lot}")["state"] == "open"
        east.relay.mode = "open"
        east.link.sync()
        assert east.link.waiting() == (0, 0)
    assert desk.get(f"/lots/{lot}")["state"] == "accepted"


def test_a_piece_comes_from_one_cavity(desk):
    desk.lot("A", sample_size=2)
    desk.measure("A", "Bore", 6.02, cavity=2)
    assert "from another cavity" in desk.refusal("/inspections", **desk.job("A", piece=1, cavity=1))
    assert desk.roll("A", cavity=1)["piece"] == 2
    assert "from other cavities" in desk.refusal("/inspections", **desk.job("A", cavity=3))
    assert desk.roll("A", cavity=2)["piece"] == 1
    assert "from another cavity" in desk.refusal("/inspections", **desk.job("A", piece=1, cavity=3))


def test_a_floor_pcs_roll_does_not_join_a_bore_from_another_cavity(desk, tmp_path):
    lot = desk.lot("A", sample_size=1)
    with desk.site.served() as url, closing(FloorPc(desk.site, url, tmp_path, "East")) as east:
        east.roll("fail", lot="A", cavity=1)
        desk.measure("A", "Bore", 6.02, cavity=2)
        east.link.sync()
    (roll,) = desk.get("/inspections")["items"]
    assert roll["piece"] is None
    assert desk.get(f"/lots/{lot}")["state"] == "failed"
