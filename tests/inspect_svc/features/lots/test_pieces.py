"""A lot is counted and listed by whole pieces."""

import re

import pytest

from tests.support.lots import BAD, GOOD
from tests.support.plant import BORE, PART
from tests.support.press import Press


def released_with_a_fail(desk):
    lot = desk.lot("L", [BAD, GOOD, GOOD], size=1000, accept=1)
    desk.release(lot)
    return lot


# Only a sort of all 1,000 can have found the sample's failed piece again.
@pytest.mark.parametrize(("looked_at", "good"), [(200, 949), (997, 949), (999, 949), (1000, 950)])
def test_the_samples_fails_and_a_sorts_are_both_taken_out(desk, looked_at, good):
    lot = released_with_a_fail(desk)
    desk.post("/nonconformances", of=lot, problem="Runout.", sorted=looked_at, found_bad=50)
    assert f"these {good} parts conform" in desk.issue(lot)


def test_a_withdrawn_sort_that_was_replaced_cannot_count_again(desk):
    lot = released_with_a_fail(desk)
    sort = {"problem": "Runout.", "sorted": 999, "found_bad": 50}
    first = f"/nonconformances/{desk.post('/nonconformances', of=lot, **sort)['id']}"
    desk.put(first, **sort, state="withdrawn", reason="A typo.")
    second = f"/nonconformances/{desk.post('/nonconformances', of=lot, **sort)['id']}"
    assert "taken this one's place" in desk.put(first, **sort, reason="Oops.").json["error"]["message"]
    assert "these 949 parts" in desk.issue(lot)
    assert desk.put(second, **sort, cause="A worn pin.").status_code == 200
    assert desk.standing() == ""
    desk.put(second, **sort, state="withdrawn", reason="The first was right.")
    assert desk.put(first, **sort, reason="It was right.").status_code == 200
    assert desk.put(second, **sort, reason="So was this.").status_code == 409
    assert "these 949 parts" in desk.issue(lot, reason="Again.")


def test_a_piece_that_failed_its_bore_passes_in_no_table(desk):
    desk.plant.part(PART | {"revision": "B", "characteristic": [BORE]})
    lot = desk.lot("L", [GOOD] * 3, accept=1)
    desk.measure("L", "Bore", 6.02)
    desk.measure("L", "Bore", 6.07)
    for text in (desk.page(f"/lots/{lot}"), desk.issue(lot, "lot")):
        by_cavity, _, rolls = text.partition("Every piece")
        assert re.findall(r"pass so far|pass|fail, Bore|fail", rolls)[:3] == [
            "pass",
            "fail, Bore",
            "pass so far",
        ]
        assert re.search(r"Failed Worst.* 1 1 0 .* 2 1 1 .* 3 1 0 .*further", by_cavity)


def test_a_first_article_does_not_approve_a_blocked_cavity(desk):
    press = Press(desk)
    desk.post("/molds/events", part="T-1", mold="M-1", kind="blocked", cavity=3, reason="A broken pin.")
    press.shot(GOOD, GOOD, GOOD)
    press.did("signed_off")
    for subject in (press.id, press.lot("L")):
        text = desk.issue(subject, "first_article")
        assert "NOT COMPLETE Cavity 3 was blocked" in text
        assert "3 blocked not measured" in text
