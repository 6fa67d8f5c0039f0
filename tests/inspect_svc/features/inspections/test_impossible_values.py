"""A value that no gear can have is bad input. The gear has module 1, so its teeth engage by 2 mm."""

import io

import pytest

from reports.exports.tables import trace_csv
from tests.support.desk import file_of
from tests.support.plant import BORE, PART, trace_that


@pytest.mark.parametrize(
    ("slip", "told"),
    [
        ({"zero": 4.0}, "comes to -20.0"),
        ({"zero": 400}, "comes to 376.0"),
        ({"zero": 40 / 25.4}, "unit of the zero"),
        ({"size": 2.1}, "comes to 18.1"),
        ({"size": -2.1}, "comes to 13.9"),
        ({"total": 2.1}, "they span 2.1"),
        ({"total": 40}, "the unit"),
    ],
)
def test_an_impossible_roll_is_refused_and_not_saved(desk, slip, told):
    lot = desk.lot("A")
    assert told in desk.refusal("/inspections", **desk.job("A", **slip))
    assert desk.get(f"/lots/{lot}")["failed"] == 0
    assert desk.get("/inspections")["items"] == []


@pytest.mark.parametrize("fault", [{"size": 1.9}, {"size": -1.9}, {"total": 1.9}])
def test_a_very_bad_gear_is_still_saved_as_a_fail(desk, fault):
    lot = desk.lot("A")
    assert desk.roll("A", **fault)["verdict"] == "fail"
    assert desk.get(f"/lots/{lot}")["failed"] == 1


def test_confirming_dial_readings_does_not_mend_the_zero(desk):
    dial = {"lowest": -0.02, "highest": 0.02, "tooth_swing": 0.01}
    for confirmed in (False, True):
        told = desk.refusal("/inspections", part="T-1", zero=4, dial=dial | {"confirmed": confirmed})
        assert "the zero" in told
        assert "confirmed" not in told


def test_a_mistyped_bench_setting_is_named(desk):
    desk.plant.set_bench(desk.plant.station(port=None), readings=(5, 5.5))
    assert "bench setting" in desk.refusal("/inspections", **desk.job("", station="Bench 1", zero=None))


def test_the_upload_and_the_trial_refuse_a_mistyped_zero(desk):
    for url in ("/inspections/upload", f"/parts/{desk.plant.revision.id}/try"):
        file = io.BytesIO(b"".join(trace_csv(trace_that("pass")))), "roll.csv"
        reply = desk.site.post(desk.web, url, url, part="T-1", zero="4", file=file)
        assert reply.status_code == 422
        assert "out of mesh" in reply.text
    assert desk.get("/inspections")["items"] == []


@pytest.fixture
def one_cavity(desk):
    desk.plant.part(PART | {"revision": "B", "mold": {"cavities": 1}, "characteristic": [BORE]})
    return desk


def test_a_one_cavity_part_has_no_seventh_cavity(one_cavity):
    desk = one_cavity
    desk.lot("A")
    measured = {"lot": "A", "gauge": "G-1"}
    sheet = file_of("Piece,Cavity,Bore\n1,7,6.01\n")
    for told in (
        desk.refusal("/inspections", **desk.job("A", cavity=7)),
        desk.refusal("/inspections", **desk.job("", cavity=2)),
        desk.refusal("/measurements", **measured, characteristic="Bore", value=6.01, cavity=7),
        desk.refusal("/measurements/sheet", **measured, file=sheet),
    ):
        assert "The mold has one cavity" in told
    assert desk.roll("A", cavity=1)["verdict"] == "pass"


def test_a_mold_may_have_more_cavities_than_its_part_says(one_cavity):
    desk = one_cavity
    desk.lot("EARLY", mold="Big")
    desk.post("/molds/events", part="T-1", mold="Big", kind="added", cavities=8)
    desk.lot("UNNAMED")
    desk.lot("SMALL", mold="Small")
    for lot in ("EARLY", "UNNAMED", ""):
        assert desk.roll(lot, cavity=8)["verdict"] == "pass"
        assert "has 8 cavities" in desk.refusal("/inspections", **desk.job(lot, cavity=9))
    assert "one cavity" in desk.refusal("/inspections", **desk.job("SMALL", cavity=8))
