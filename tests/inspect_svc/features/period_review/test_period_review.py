"""The review of a period, against what was planted."""

from datetime import timedelta

import pytest

from inspect_svc.features.plant.queries import zone_of
from tests.support.paperwork import sheet_of
from tests.support.plant import PART
from tests.support.press import BAD, CONTROL, GOOD, Press
from tests.support.reference import pages_of


def test_a_review_sorts_yields_and_lists_what_is_late_or_open(desk):
    desk.plant.part(PART | {"revision": "B", "control": CONTROL | {"ppk": 1.33}})
    began = desk.plant.store.clock().astimezone(desk.plant.see(zone_of))
    early, late = (f"{began + timedelta(hours=hours):%H:%M}" for hours in (-1, 5))
    assert desk.put("/plant/shifts", shifts=f"Early {early}; Late {late}").status_code == 200
    Press(desk, "TRY", press="Press 9", trial=True).shot(BAD)
    run = Press(desk).going()
    desk.plant.later(hours=4.1)
    run.shot()
    desk.plant.later(hours=6)
    run.shot(GOOD, GOOD, GOOD, BAD)
    lot = desk.lot("A", [GOOD, BAD], reason="A small one.")
    desk.post(f"/inspections/{desk.roll('A', BAD)['id']}/void", reason="Dirt.")
    desk.post(
        "/nonconformances",
        of=lot,
        problem="Runout",
        action="Sort.",
        owner="Buyer",
        due=str(began.date() - timedelta(3)),
    )
    period = {"since": str(began.date()), "until": str(began.date() + timedelta(1))}
    found = desk.get("/review", **period)
    assert {
        kind: [(each["name"], each["passed"], each["pieces"]) for each in own]
        for kind, own in found["yields"].items()
    } == {
        "part": [("T-1", 12, 14)],
        "press": [("Press 4", 11, 12)],
        "mold": [("T-1, M-1", 11, 12)],
        "shift": [("Late", 3, 4), ("Early", 8, 8)],
        "supplier": [("Acme", 1, 2)],
    }
    assert [(each["source"], each["target"], each["failed"] == 1) for each in found["indices"]] == [
        ("M-1", 1.33, True),
        ("Acme", 1.33, True),
    ]
    assert [(each["source"], each["overdue"]) for each in found["actions"]] == [("Lot A", True)]
    page = desk.page(f"/review?since={period['since']}&until={period['until']}")
    [pdf] = pages_of(desk.get("/review/file", **period))
    for text in (page, " ".join(pdf.split())):
        assert "85.7 %: 12 of 14 pieces" in text
        assert text.count("R-1 Press 4") == text.count(" 2.0 h") == 1
    rows = sheet_of(desk.get("/review/file", format="xlsx", **period))
    assert (rows[0]["Yield, %"], rows[-2]["Hours late"]) == (85.7, pytest.approx(2, abs=0.02))
    assert desk.get("/review", month="2020-02")["selection"] == "From 2020-02-01, until 2020-02-29"


@pytest.mark.parametrize(
    ("shifts", "words"), [("Day", "no name with a start"), ("A 6:00; B 06:00", "same time")]
)
def test_unclear_shifts_are_refused(desk, shifts, words):
    assert words in desk.put("/plant/shifts", shifts=shifts).text


def test_a_later_revision_does_not_judge_an_earlier_period(desk):
    desk.lot("A", [0.04, 0.041, 0.042, 0.043, 0.044], sample_size=5)
    before = desk.get("/review")["indices"]
    desk.plant.part(PART | {"revision": "B", "quality": {"total_composite": 0.03}})
    assert (desk.get("/review")["indices"], before[0]["part"]) == (before, "T-1 rev. A")
