"""Every view of a lot says the same, and no certificate stands for a lot that should not have one."""

import csv
import io
import re
from uuid import uuid4

import pytest
from pytest import approx

from inspect_svc.features.lots.models import Lot
from inspect_svc.features.records.actions import append_inspection
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.desk import readings
from tests.support.lots import BAD, GOOD, assert_no_longer_holds
from tests.support.plant import PART
from tolerances import Record


@pytest.mark.slow
def test_a_void_after_the_release(desk):
    lot = desk.certified("A")
    assert desk.get(f"/lots/{lot}")["holds"] is True
    desk.post(f"/inspections/{desk.get('/inspections')['items'][0]['id']}/void", reason="Wrong gear.")
    assert_no_longer_holds(desk, lot, "Only 2 of the 3 pieces")


def test_an_open_look_back_and_its_end(desk):
    lot = desk.certified("A")
    found = desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    assert_no_longer_holds(desk, lot, "Decide its look-back")
    desk.post(f"/look-backs/{found}/decisions", lot_id=lot, action="no_effect", reason="Within 1 µm.")
    assert desk.get(f"/lots/{lot}")["holds"] is True
    assert "Suspended" not in desk.page("/")


@pytest.mark.slow
@pytest.mark.parametrize("ago", [9, 5, 3, 0])
@pytest.mark.parametrize("recalled", [True, False])
def test_no_later_calibration_takes_a_lot_out_of_a_look_back(desk, ago, recalled):
    desk.plant.later(days=10)
    desk.web = desk.site.signed_in("admin")
    lot = desk.certified("A")
    found = desk.calibrate(desk.plant.gauge, "out_of_tolerance", ago=5)
    if recalled:
        desk.post(f"/look-backs/{found}/decisions", lot_id=lot, action="recalled", reason="Reads low.")
    desk.calibrate(desk.plant.gauge, ago=ago)
    assert_no_longer_holds(desk, lot, "recalled the lot" if recalled else "Decide its look-back")


def test_a_recalled_lot_is_not_released_even_if_the_finding_is_voided(desk):
    lot = desk.lot("A", [GOOD] * 3)
    found = desk.calibrate(desk.plant.gauge, "out_and_adjusted")
    desk.post(f"/look-backs/{found}/decisions", lot_id=lot, action="recalled", reason="Reads low.")
    assert "recalled" in desk.refusal(f"/lots/{lot}/decision", ruling="released")
    desk.post(f"/calibrations/{found}/void", reason="It was another gauge.")
    assert "recalled" in desk.refusal(f"/lots/{lot}/decision", ruling="released")
    desk.post(f"/look-backs/{found}/decisions", lot_id=lot, action="no_effect", reason="Never wrong.")
    assert desk.release(lot)["holds"] is True


def test_a_lot_that_is_used_as_is_no_longer_holds_in_a_look_back(desk):
    lot = desk.lot("A", [GOOD, BAD, GOOD])
    assert desk.post(f"/lots/{lot}/decision", ruling="use_as_is", reason="Fits.")["holds"] is True
    desk.calibrate(desk.plant.master, "out_and_adjusted")
    assert "The use-as-is decision is suspended" in desk.page("/")


def test_the_same_readings_certify_one_lot_until_they_are_voided_there(desk):
    first, second, trace = desk.lot("A", sample_size=1), desk.lot("B", sample_size=1), readings()
    wrong, again = desk.roll("A", trace=trace), desk.roll("B", trace=trace)
    assert again["aside"] == "duplicate"
    assert "piece 1 of lot A" in again["flags"][0]["message"]
    assert "Finish the sample" in desk.refusal(f"/lots/{second}/decision", ruling="released")
    desk.post(f"/inspections/{wrong['id']}/void", reason="Sent to the wrong lot.")
    assert desk.roll("B", trace=trace)["counts"]
    assert [desk.get(f"/lots/{lot}")["done"] for lot in (first, second)] == [0, 1]


def as_release_1_0_filed(desk, number, like, with_rolls=False):
    """A lot, and a roll in it, saved without today's checks."""
    with desk.plant.store.write() as tx:
        lot = tx.append(tx.labeled(Lot, like)[0].doc.model_copy(update={"number": number}))
        for entry in tx.every(Record) if with_rolls else ():
            append_inspection(tx, entry.doc.model_copy(update={"id": uuid4(), "lot": lot.named}), None)
    return lot.id


def test_readings_that_an_older_release_let_into_two_lots_count_in_the_first(desk):
    first = desk.lot("A", [GOOD] * 3)
    second = as_release_1_0_filed(desk, "B", "A", with_rolls=True)
    assert [desk.get(f"/lots/{lot}")["done"] for lot in (first, second)] == [3, 0]


def test_a_namesake_of_a_rejected_lot_that_an_older_release_opened_is_not_released(desk):
    desk.post(f"/lots/{desk.lot('L 7', [BAD])}/decision", ruling="rejected", reason="Runout.")
    twin = as_release_1_0_filed(desk, "L  7", "L 7")
    for _ in range(3):
        desk.roll("L  7")
    assert "prints the same" in desk.refusal(f"/lots/{twin}/decision", ruling="released")


@pytest.mark.parametrize(
    "number",
    ["A-7  B", "a-7 b", "A-7\u00a0B", "A\u200b-7 B", "A\u20137 B", "\uff21-7 B", "\u0410-7 \u0392", "A-7\tB"],
)
def test_numbers_that_print_alike_are_one(desk, number):
    lot = desk.lot("A-7 B")
    assert "already on record" in desk.refusal("/lots", number=number, part="T-1", size=9, supplier="Acme")
    desk.roll(number)
    assert desk.get(f"/lots/{lot}")["done"] == 1


def test_so_are_the_names_of_parts_suppliers_and_equipment(desk):
    assert "prints the same" in desk.refusal("/parts", **PART | {"number": "T\u20131"})
    assert "already in use" in desk.refusal("/suppliers", name="\u0410cme")
    assert "already in use" in desk.refusal("/equipment", kind="gauge", name="G\u200b-1")


def test_a_fail_is_replaced_only_by_its_own_gear_and_whoever_releases_sees_it(desk):
    lot = desk.lot("A", [BAD, BAD, GOOD])
    assert "its own cavity" in desk.refusal(
        "/inspections", **desk.job("A", piece=1, cavity=3, reason="Dirt.")
    )
    assert desk.roll("A", piece=1, reason="Dirt on a tooth.")["cavity"] == 1
    second = desk.get("/inspections", cavity=2)["items"][0]["id"]
    desk.post(f"/inspections/{second}/void", reason="Dropped on the floor.")
    desk.roll("A", cavity=2)
    page = desk.page(f"/lots/{lot}/decide")
    assert "Piece 1, cavity 1 (fail) was rolled again by admin token (pass). Dirt on a tooth." in page
    assert "Piece 2, cavity 2 (fail) was voided by admin token: Dropped on the floor." in page
    desk.release(lot)
    certificate = desk.issue(lot)
    assert "1 replaced" in certificate
    assert "1 voided" in certificate
    assert "replaced, voided or not counted: 2." in certificate


def test_a_decision_is_refused_if_the_lot_changed_after_it_was_looked_at(desk):
    lot = desk.lot("A", [GOOD] * 3)
    seen = desk.get(f"/lots/{lot}")["changed"]
    desk.roll("A", BAD, piece=1)
    desk.roll("A", piece=1, reason="Dirt.")
    assert "changed since" in desk.refusal(f"/lots/{lot}/decision", ruling="released", seen=seen)


def test_small_samples_rotate_over_the_cavities_and_reports_name_them(desk):
    desk.plant.part(PART | {"revision": "B", "mold": {"cavities": 8}})
    station, sampled = desk.plant.station(port=None), []
    for number in "ABC":
        lot = desk.lot(number)
        desk.lot(f"{number} of another mold", mold="M-2")
        for _ in range(3):
            cavity = desk.api.put(f"/api/v1/stations/{station}/job", json={"lot": number}).json["cavity"]
            sampled.append(desk.roll(number, cavity=cavity)["cavity"])
    assert set(sampled) == set(range(1, 9))
    desk.plant.part(PART | {"revision": "C"})
    decision_page = desk.page(f"/lots/{lot}/decide")
    desk.release(lot)
    for text in (decision_page, desk.issue(lot), desk.issue(lot, "lot")):
        assert "3, 5, 8 (3 of 8)" in text
        assert "superseded by T-1 rev. C" in text


def test_only_inspected_z14_lots_move_the_switching_rules(desk):
    z14 = {"scheme": "z1.4", "size": 2, "aql": "0.1", "sample_size": None}

    def severity(number):
        return desk.get(f"/lots/{desk.lot(number, **z14)}")["document"]["plan"]["severity"]

    for number, totals, plan in (("A", [], z14), ("B", [], z14), ("C", [BAD], {}), ("D", [BAD], {})):
        desk.post(f"/lots/{desk.lot(number, totals, **plan)}/decision", ruling="rejected", reason="No.")
    assert severity("E") == "normal"
    for number in "FG":
        desk.lot(number, **z14)
    for number in "HIJKL":  # opened on normal, before the two bad ones were inspected
        desk.lot(number, [GOOD] * 2, **z14)
    for number in "FG":
        desk.roll(number, BAD)
    for number in "MNOPQ":
        desk.lot(number, [GOOD], sample_size=1)
    assert severity("R") == "tightened"
    for number in "STUVW":
        desk.lot(number, [GOOD] * 2, **z14)
    assert severity("X") == "normal"


def test_charts_and_exports_hold_each_gear_once(desk):
    desk.lot("A", [0.030, 0.090])
    desk.roll("A", 0.032, piece=2, reason="Dirt.")
    trace = readings(0.034)
    desk.roll(None, trace=trace)
    desk.roll("A", trace=trace)
    desk.lot("B")
    desk.roll("B", trace=trace)
    desk.post(f"/inspections/{desk.roll(None, 0.070)['id']}/void", reason="A trial.")
    desk.roll(None, 0.036, replaces=desk.roll(None, 0.060)["id"], reason="Wrong file.")
    twice = readings(0.038)
    for _ in range(2):
        desk.roll(None, trace=twice)
    canceled = desk.lot("C", [0.050])
    desk.post(f"/lots/{canceled}/cancel", reason="Opened twice.")
    planted = approx([0.030, 0.032, 0.034, 0.036, 0.038], abs=2e-4)
    assert desk.charted() == planted
    q_das = desk.get("/export", format="dfq").decode()
    assert [float(value) for value in re.findall(r"K0001/1 (\S+)", q_das)] == planted
    assert re.findall(r"K0014/1 (\S+)", q_das) == ["1", "2", "3"]
    rows = list(csv.DictReader(io.StringIO(desk.get("/export", format="csv").decode("utf-8-sig"))))
    assert [float(row["total_composite"]) for row in rows if row["counts"] == "yes"] == planted
    assert len(rows) == 12
    assert verify_ledger(desk.plant.store).problem is None


def test_lots_stay_apart_in_q_das(desk):
    for number in ("LOT-2026-12-21-A1", "LOT-2026-12-21-B2", "批次七", "批次八", "Né", "Ne"):
        desk.lot(number, [GOOD])
    q_das = desk.get("/export", format="dfq").decode()
    batches = set(re.findall(r"K0006/1 #(.*)\r", q_das))
    assert len(batches) == 6
    assert max(map(len, batches)) <= 14
    assert "K0009/1 Lot LOT-2026-12-21-B2" in q_das


def test_charts_go_on_over_revisions_of_the_same_gear(desk):
    desk.roll(None, 0.030)
    same = desk.plant.part(PART | {"revision": "B", "quality": PART["quality"] | {"total_composite": 0.07}})
    desk.roll(None, 0.040)
    assert desk.charted(same.id) == approx([0.03, 0.04], abs=2e-4)
    other = desk.plant.part(PART | {"revision": "C", "gear": PART["gear"] | {"teeth": 33}})
    assert desk.charted(other.id) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "reason",
    [
        "\n".join(f"box {n} ok" for n in range(170)),
        "x\n" * 990 + "box 169 ok",
        "箱" * 1980 + " box 169 ok",
        pytest.param("箱" * 1980 + " box 169 ok", marks=pytest.mark.needs("a CJK font"), id="in its font"),
    ],
    ids=len,
)
def test_a_long_reason_prints_in_every_document(desk, reason):
    lot = desk.lot("A", [BAD, GOOD, GOOD])
    failed = desk.get("/inspections", verdict="fail")["items"][0]["id"]
    again = desk.roll("A", piece=1, reason=reason)["id"]
    desk.post(f"/inspections/{failed}/void", reason=reason)
    desk.release(lot, reason=reason)
    for subject, kind in ((lot, "lot"), (lot, "certificate"), (failed, "inspection"), (again, "inspection")):
        # A customer's certificate holds no internal note, but says why it was corrected.
        assert ("box 169 ok" in desk.issue(subject, kind)) is (kind != "certificate")
        assert "box 169 ok" in desk.issue(subject, kind, reason=reason)
