"""A lot's results from other instruments' files: the look before saving, the pieces, and what reports say."""

from datetime import timedelta

import pytest
from pytest import approx

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import Desk, file_of
from tests.support.plant import PART
from tests.support.results import FURTHER, qif

BORED = PART | {"revision": "B", "characteristic": FURTHER[:1]}
GOOD = (0.04, 0.04, 0.04)
TESTER = "Piece,Cavity,Fi'' (µm),fi'' (µm),Testing radius low,Testing radius high\n"


@pytest.fixture
def desk(site):
    desk = Desk(site)
    desk.plant.part(BORED)
    return desk


def send(desk, content, lot="A", path="", **keys):
    return desk.post(f"/measurements/sheet{path}", lot=lot, gauge="G-1", file=file_of(content), **keys)


def calypso(*rows):
    return "planid\tpartnb\tid\tactual\n" + "".join(f"T-1\t{n}\tBore\t{bore}\n" for n, bore in rows) + "END\n"


def test_the_worst_of_a_pieces_values_decides_and_all_are_kept(desk):
    lot = desk.lot("A", GOOD)
    items = send(desk, "Piece,Bore,\n1,6.001,5.985\n2,6.002,6.035\n3,5.999,6.003\n")["items"]
    assert [(each["value"], each["verdict"]) for each in items] == [
        (5.985, "pass"),
        (6.035, "fail"),
        (6.003, "pass"),
    ]
    assert "Found 6.0020 to 6.0350 mm" in desk.page(f"/measurements/{items[1]['id']}")
    assert desk.get(f"/lots/{lot}")["state"] == "failed"


def test_a_serial_is_one_piece_whichever_file_brings_it(desk):
    lot = desk.lot("A", GOOD)
    for file in (calypso((1041, 6.001)), calypso((1041, 6.002), (1042, 6.003)), calypso((1042, 6.004))):
        send(desk, file)
    assert desk.get(f"/lots/{lot}")["unmeasured"] == ["Bore"]
    assert "on record as piece 1" in desk.refusal(
        "/measurements/sheet", lot="A", gauge="G-1", file=file_of("Piece,Serial,Bore\n3,1041,6.0\n")
    )
    items = send(desk, qif([("1043", 6.005), ("1044", 6.035)]))["items"]
    assert [(each["piece"], each["aside"]) for each in items] == [(3, None), (None, "extra")]
    assert desk.get(f"/lots/{lot}")["state"] == "failed"


def test_a_file_that_names_no_gear_is_one_piece_however_often_it_is_sent(desk):
    desk.lot("A")
    report = "Feature,Actual\nBore,6.001\nID,6.003\n"
    for file, matching in ((report, {}), (report.replace(",", "\t"), {})):
        assert [each["piece"] for each in send(desk, file, matching=matching)["items"]] == [1]
    assert [each["piece"] for each in send(desk, report, matching={"ID": "Bore"})["items"]] == [1]
    assert [each["piece"] for each in send(desk, "Feature,Actual\nBore,6.004\n")["items"]] == [2]
    assert [each["piece"] for each in send(desk, "Bore\n6.001\n6.002\n", piece=3)["items"]] == [3]


def test_a_preview_saves_nothing_and_a_correction_is_remembered_for_its_source(desk):
    desk.lot("A")
    file, before = "Piece,Bore,ID\n1,6.001,6.035\n", desk.get("/ledger/checkpoint")
    seen = send(desk, file, path="/preview")
    assert [(each["key"], each["taken_for"]) for each in seen["columns"]] == [
        ("Piece", "piece"),
        ("Bore", "Bore"),
        ("ID", ""),
    ]
    assert "'ID', holds 6.035" in seen["problem"]
    seen = send(desk, file, path="/preview", matching={"ID": "Bore"})
    assert (seen["summary"], seen["rows"][0][4], seen["problem"]) == ("It gives 1 fail.", "fail", "")
    assert desk.get("/ledger/checkpoint") == before

    send(desk, file, matching={"ID": "bore"})
    assert send(desk, "Piece,ID\n2,6.004\n")["items"][0]["characteristic"] == "Bore"
    other = desk.post(
        "/measurements/sheet/preview", lot="A", gauge="G-2", file=file_of("Piece,ID\n3,6.004\n")
    )
    assert "no value of this part" in other["problem"]
    send(desk, "Piece,Bore,ID\n3,6.004,12.5\n", matching={"ID": ""})
    assert "no value of this part" in send(desk, "Piece,ID\n3,6.004\n", path="/preview")["problem"]


@pytest.mark.parametrize(
    "matching", [{"ID": "nothing"}, {"ID": "date"}, {"Bore": "nothing"}, {"Result": "mold"}]
)
def test_only_an_engineer_leaves_a_value_out(desk, matching):
    desk.lot("A")
    operator = desk.site.with_token(desk.plant.token("operator"))
    sent = {"lot": "A", "gauge": "G-1", "file": file_of("Piece,Bore,ID,Result\n1,6.001,6.035,NG\n")}
    assert operator.post("/api/v1/measurements/sheet", json=sent | {"matching": matching}).status_code == 403
    assert desk.get("/measurements")["items"] == []
    reply = operator.post("/api/v1/measurements/sheet", json=sent | {"matching": {"ID": "Bore"}})
    assert reply.json["items"][0]["verdict"] == "fail"


def test_a_gear_that_was_measured_hot_does_not_count_because_its_file_came_late(desk):
    desk.plant.part(BORED | {"revision": "C", "mold": {"cavities": 4, "wait_hours": 24}})
    molded = desk.plant.store.clock() - timedelta(days=3)
    desk.lot("A", molded_at=molded.isoformat())
    rows = "".join(
        f"{n},{(molded + timedelta(hours=hours)).isoformat()},6.00{n}\n" for n, hours in ((1, 2), (2, 30))
    )
    assert [each["aside"] for each in send(desk, f"Piece,Date,Bore\n{rows}")["items"]] == [
        "provisional",
        None,
    ]


def from_a_tester(*totals):
    return TESTER + "".join(
        f"{n},{n},{total},1{n},15.97,{15.97 + total / 1000:.3f}\n" for n, total in enumerate(totals, 1)
    )


def test_another_testers_results_decide_a_lot_and_every_report_says_that_there_is_no_trace(site):
    desk = Desk(site)
    lot, bad = desk.lot("A"), desk.lot("B")
    rolls = send(desk, from_a_tester(51, 52, 53))["rolls"]
    assert [each["total_composite"]["value"] for each in rolls] == approx([0.051, 0.052, 0.053])
    assert "No trace stands behind them" in desk.page(f"/inspections/{rolls[0]['id']}")
    desk.release(lot)
    revision, shipment = desk.plant.revision.id, desk.ship("S-1", "A")
    subjects = {
        "inspection": rolls[0]["id"],
        "capability": str(revision),
        "toolroom": str(revision),
        "shipment": shipment,
    }
    for kind, subject in (subjects | dict.fromkeys(("lot", "certificate", "first_article"), lot)).items():
        assert "No trace stands behind them" in desk.issue(subject, kind), kind
    assert "no_trace" in desk.get("/export").decode()
    send(desk, from_a_tester(51, 91, 54), "B")
    assert desk.get(f"/lots/{bad}")["state"] == "failed"
    assert {
        each["aside"] for each in send(desk, from_a_tester(51, 52, 53), desk.lot("C") and "C")["rolls"]
    } == {"duplicate"}
    assert verify_ledger(desk.plant.store).problem is None


@pytest.mark.parametrize(
    ("columns", "row", "verdict"),
    [
        ("Total composite,Tooth-to-tooth", "0.05,0.01", "invalid"),
        ("Total composite,Testing radius", "0.05,16.0", "invalid"),
        ("Tooth-to-tooth,Testing radius", "0.01,16.0", "invalid"),
        ("Total composite,Tooth-to-tooth,Testing radius", "0,0,16.0", "invalid"),
        ("Total composite,Tooth-to-tooth,Testing radius", "0.05,0.01,16.0", "pass"),
        ("Total composite,Tooth-to-tooth,Testing radius", "0.05,0.01,16.05", "invalid"),
        ("Total composite,Tooth-to-tooth,Testing radius", "0.05,0.01,16.07", "fail"),
        ("Total composite,Tooth-to-tooth,Testing radius low", "0.05,0.01,16.04", "invalid"),
        ("Total composite", "0.09", "fail"),
    ],
)
def test_a_tester_passes_no_gear_on_less_than_the_drawing_limits(site, columns, row, verdict):
    desk = Desk(site)
    desk.lot("A")
    assert send(desk, f"Piece,{columns}\n1,{row}\n")["rolls"][0]["verdict"] == verdict


def test_a_reopened_lot_takes_uploads(desk):
    lot = desk.lot("A", GOOD)
    send(desk, calypso((1, 6.001), (2, 6.002), (3, 6.003)))
    desk.release(lot)
    assert "Upload traces" not in desk.page(f"/lots/{lot}")
    desk.post(f"/lots/{lot}/reopen", reason="The pin gauge was worn.")
    assert "Upload traces" in desk.page(f"/lots/{lot}")
    for path in ("/measurements/upload", "/inspections/upload", "/inspections/upload/many"):
        assert '<option value="A"' in desk.web.get(path).text
    assert send(desk, calypso((2, 6.03)))["items"][0]["piece"] == 2
    assert desk.get(f"/lots/{lot}")["state"] == "failed"
