"""A lot on hold is not released, certified or shipped, and nothing but a lift takes it out."""

import io
import zipfile

import pytest

from inspect_svc.ledger.verifying import verify_ledger
from tests.support.lots import assert_no_longer_holds
from tests.support.press import BAD, GOOD, Press
from tests.support.reference import pages_of

WHY = {"reason": "Wet resin."}


def held(desk):
    assert verify_ledger(desk.plant.store).problem is None
    return sorted(each["document"]["number"] for each in desk.get("/lots", state="quarantined")["items"])


def test_a_quarantine_suspends_a_release_until_it_is_lifted(desk):
    lot = desk.certified("A")
    certificate = desk.number
    desk.ship("S-1", "A")
    made = desk.post("/quarantines", lots=["a"], **WHY)
    assert (made["reach"]["customers"], made["reach"]["reports"]) == (["Motors"], [certificate])
    assert_no_longer_holds(desk, lot, "in quarantine: Wet resin.")
    assert "quarantine" in desk.refusal(
        "/shipments", number="S", customer="C", lots=[{"lot": "A", "quantity": 1}]
    )
    assert "HOLD" in pages_of(desk.get(f"/lots/{lot}/label"))[0]
    assert "Quarantine of lot A" in desk.page("/")

    desk.post(f"/quarantines/{made['id']}/lift", reason="It was dry.")
    assert (desk.standing(certificate), held(desk)) == ("", [])
    assert "changed since" in desk.standing(), "the lot's report said that it was on hold"
    assert "Needs attention" not in desk.page("/")
    assert "Quarantine lifted by admin token" in desk.page(f"/lots/{lot}")
    assert "already lifted" in desk.refusal(f"/quarantines/{made['id']}/lift", **WHY)


def test_an_undecided_lot_on_hold_can_only_be_turned_down(desk):
    lot = desk.lot("A", [GOOD] * 3)
    desk.post("/quarantines", lots=[lot], **WHY)
    for ruling in ("released", "use_as_is"):
        assert "quarantine" in desk.refusal(f"/lots/{lot}/decision", ruling=ruling, reason="Needed today.")
    assert "quarantine" in desk.refusal(f"/lots/{lot}/cancel", reason="Start again.")
    desk.post(f"/lots/{lot}/decision", ruling="sort", reason="Sort it.")
    desk.lot("A2", resubmits="A")
    assert held(desk) == ["A", "A2"]


def test_a_resin_lot_takes_in_blends_later_lots_and_lots_that_are_amended_either_way(desk):
    resins = {"A": "R-1", "B": "r-1, R-9", "C": "R-10", "D": "R-2", "E": "R-1"}
    lots = {number: desk.lot(number, resin_lot=resin) for number, resin in resins.items()}
    desk.post(f"/lots/{lots['E']}/amendments", resin_lot="R-3", reason="A typo, mended in time.")
    quarantine = desk.post("/quarantines", resin_lot="R-1", **WHY)["id"]
    assert held(desk) == ["A", "B"]
    desk.lot("F", resin_lot="R-1")
    desk.post(f"/lots/{lots['A']}/amendments", resin_lot="R-2", reason="To get it out.")
    desk.post(f"/lots/{lots['D']}/amendments", resin_lot="R-1", reason="A typo.")
    assert held(desk) == ["A", "B", "D", "F"]
    desk.post(f"/quarantines/{quarantine}/lift", reason="It was dry.")
    assert held(desk) == []
    assert desk.get(f"/lots/{desk.lot('G', resin_lot='R-1')}")["history"] == []


def test_a_run_takes_in_its_later_lots_and_a_lot_that_spans_a_resin_change_holds_both(desk):
    press = Press(desk).going()
    press.lot("OLD")
    desk.plant.later(minutes=30)
    press.did("resin", resin_lot="RL-2")
    desk.plant.later(minutes=30)
    press.lot("BOTH")
    desk.plant.later(minutes=30)
    press.lot("NEW")
    quarantine = desk.post("/quarantines", resin_lot="RL-1", **WHY)["id"]
    assert held(desk) == ["BOTH", "OLD"]
    desk.post(f"/quarantines/{quarantine}/lift", reason="It was dry.")
    desk.post("/quarantines", run="R-1", reason="The wrong program.")
    press.lot("NEXT")
    desk.lot("OTHER")
    assert held(desk) == ["BOTH", "NEW", "NEXT", "OLD"]


def test_a_lot_in_two_quarantines_needs_both_lifted(desk):
    desk.certified("A", resin_lot="R-1")
    first = desk.post("/quarantines", resin_lot="R-1", **WHY)["id"]
    desk.post("/quarantines", lots=["A"], reason="A complaint.")
    desk.post(f"/quarantines/{first}/lift", reason="It was dry.")
    assert "A complaint" in desk.standing()


@pytest.mark.parametrize(
    ("named", "message"),
    [
        ({}, "one of the three"),
        ({"lots": ["A"], "resin_lot": "R-1"}, "one of the three"),
        ({"lots": ["A", "Z"]}, "no lot Z"),
        ({"run": "R-7"}, "no run R-7"),
        ({"resin_lot": "R1"}, "No lot or run has resin lot R1"),
    ],
)
def test_a_slip_holds_nothing_and_says_so(desk, named, message):
    desk.lot("A", resin_lot="R-1")
    assert message in desk.refusal("/quarantines", **named, **WHY)
    assert desk.get("/quarantines")["items"] == []


def test_an_audit_pack_has_its_lots_quarantines_and_no_others(desk):
    desk.post("/suppliers", name="Other")
    desk.lot("A", [BAD])
    desk.lot("B", supplier="Other")
    ours = desk.post("/quarantines", lots=["A"], **WHY)["id"]
    desk.post(f"/quarantines/{ours}/lift", reason="It was dry.")
    desk.post("/quarantines", lots=["B"], reason="Their secret.")
    records = zipfile.ZipFile(io.BytesIO(desk.get("/pack", supplier="Acme"))).read("records.jsonl").decode()
    assert ("Wet resin." in records, "It was dry." in records, "Their secret." in records) == (
        True,
        True,
        False,
    )


def test_resubmitted_parts_are_held_under_every_number_that_they_have(desk):
    first = desk.lot("A", [GOOD] * 3, resin_lot="R-1")
    desk.post(f"/lots/{first}/decision", ruling="sort", reason="Flash.")
    again = desk.lot("A2", resubmits="A")
    desk.lot("B", resin_lot="R-1")
    desk.post("/quarantines", lots=["A2"], **WHY)
    desk.lot("A3", resubmits="A")
    assert held(desk) == ["A", "A2", "A3"]
    assert [each["name"] for each in desk.get(f"/lots/{again}/sisters")["lots"]] == ["A", "B", "A3"]


def test_taking_back_a_resin_change_takes_no_lot_out(desk):
    press = Press(desk).going()
    change = next(each for each in press.did("resin", resin_lot="RL-2")["history"] if "RL-2" in str(each))
    desk.post("/lots", number="A", run="R-1", size=8, resin_lot="RL-1")
    desk.post("/quarantines", resin_lot="RL-2", **WHY)
    desk.post(f"/run-events/{change['id']}/retract", reason="To get it out.")
    assert held(desk) == ["A"]


def test_a_slash_may_be_part_of_a_number_or_part_a_blend(desk):
    for number, resin in (("A", "2026/114"), ("B", "2026/377"), ("C", "R-1/R-2")):
        desk.lot(number, resin_lot=resin)
    assert "No lot or run" in desk.refusal("/quarantines", resin_lot="2026/999", **WHY)
    desk.post("/quarantines", resin_lot="2026/114", **WHY)
    desk.post("/quarantines", resin_lot="R-2", **WHY)
    assert held(desk) == ["A", "C"]
