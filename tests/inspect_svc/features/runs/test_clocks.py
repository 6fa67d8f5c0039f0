"""The order of a run's checks and remedies, when the server's clock jumps."""

import pytest

from inspect_svc.jobs.backups import resume
from inspect_svc.ledger.verifying import verify_ledger
from tests.support.plant import PART
from tests.support.press import BAD, CONTROL, Press


@pytest.fixture
def run(desk):
    desk.plant.part(PART | {"revision": "B", "control": CONTROL})
    return Press(desk).going()


@pytest.mark.parametrize("minutes", [0.5, 5, 60, 60 * 24 * 20])
def test_a_fail_holds_its_run_and_its_lots_after_the_clock_is_set_back(desk, run, minutes):
    desk.plant.later(minutes=minutes)
    run.shot(BAD)
    for kind in ("adjusted", None, "sorted"):
        run.did(kind) if kind else run.shot()
    desk.plant.later(minutes=-minutes)
    lot = run.lot("L")
    run.shot(BAD)
    assert run.state == "held"
    assert "suspect" in desk.refusal(f"/lots/{lot}/decision", ruling="released", reason="Go.")
    run.did("adjusted")
    run.shot()
    assert run.state == "running"
    assert verify_ledger(desk.plant.store).problem is None


def test_a_check_that_is_dated_ahead_neither_puts_off_the_next_nor_answers_a_later_remedy(desk, run):
    desk.plant.later(days=3)
    run.shot()
    desk.plant.later(days=-3)
    assert (run.state, desk.get("/runs")["items"][0]["state"]) == ("due", "due")
    assert "The server's clock went back" in desk.page("/")
    run.shot(BAD)
    run.did("note")
    desk.plant.later(days=3)
    for cavity in (2, 3, 4, 1):
        run.shot(0.04, cavity=cavity)
    desk.plant.later(days=-3)
    run.did("adjusted")
    assert run.state == "held"


def test_a_long_gap_is_warned_of(desk, run):
    desk.plant.later(days=45)
    run.did("note")
    assert "clock went ahead" in desk.site.signed_in("admin").get("/").text


def test_a_clock_that_is_years_back_saves_nothing_until_someone_says_that_it_is_right(desk, run):
    desk.plant.later(days=-3000)
    reply = desk.send(f"/runs/{run.id}/events", kind="note", reason="So.")
    assert (reply.status_code, "Set the clock" in reply.text) == (503, True)
    resume(desk.plant.store, "The first date was a typo.")
    run.did("note")
