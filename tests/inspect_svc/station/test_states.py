"""Walk the station's table of phases. What is expected is written out here, not read from the table."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import get_args
from uuid import uuid4

import pytest

from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.ledger.entries import Actor
from inspect_svc.station import states
from inspect_svc.station.states import State, after, is_expected
from tolerances.rolling.progress import Progress

PHASES = ("no_gauge", "idle", "ready", "rolling", "asking", "unload", "unsaved")
JOB = Job(part="T-1")
REDO = states.Redo(2, "Dirt.", datetime(2024, 1, 1, tzinfo=UTC))
ROLL = object()  # a state only carries it

# For each phase, where each event leads. A moving event that is not listed there is refused.
LOST = {"GaugeLost": "no_gauge", "ZeroLossNotSaved": "no_gauge", "SaveFailed": "unsaved"}
BETWEEN_GEARS = LOST | {"WentIdle": "idle", "Armed": "ready"}
NEED_A_FREE_BENCH = ("WorkChosen", "ScreenLeft", "RedoAsked", "RedoEnded")
EXPECTED = {
    "no_gauge": BETWEEN_GEARS | {"GearStillMounted": "unload"},
    "idle": BETWEEN_GEARS | {"BenchStarted": "no_gauge", "DialEntrySaved": "idle"},
    "ready": BETWEEN_GEARS | {"GearTurned": "rolling"},
    "rolling": LOST | {"GearTurned": "rolling", "QuestionAsked": "asking", "RollSaved": "unload"},
    "asking": LOST | {"RollSaved": "unload"},
    "unload": BETWEEN_GEARS | {"GearStillMounted": "unload"},
    "unsaved": {"SaveFailed": "unsaved", "RollSaved": "unload", "DialEntryReturned": "idle"},
}
for phase in ("no_gauge", "idle", "ready", "unload"):
    EXPECTED[phase] |= dict.fromkeys(NEED_A_FREE_BENCH, phase)
MOVING = {event for moves in EXPECTED.values() for event in moves}


def name(event):
    return type(event).__name__


@pytest.fixture
def passed(small_plant):
    return small_plant.roll("pass")


@pytest.fixture
def events(passed):
    """One event of each kind."""
    return [
        states.BenchStarted(),
        states.GaugeLost("The cable is out."),
        states.ZeroLossNotSaved("The disk is full."),
        states.WentIdle(),
        states.GearStillMounted(),
        states.Armed(),
        states.GearTurned(Progress(teeth=4), 0),
        states.QuestionAsked(),
        states.RollSaved(passed, ROLL),
        states.DialEntrySaved(passed),
        states.SaveFailed("The disk is full."),
        states.DialEntryReturned(),
        states.ReadingArrived(0.25),
        states.WarningsChanged(("The battery is low.",)),
        states.OperatorArrived(Actor(uuid4(), "Test operator", "operator")),
        states.OperatorLeft(),
        states.WorkChosen(Job(part="T-2")),
        states.JobSet(Job(part="T-1", cavity=2)),
        states.ScreenLeft(),
        states.ScreenShown(),
        states.RedoAsked(REDO),
        states.RedoEnded(),
        states.ConditionsLapsed(),
        states.LookedAhead(JOB, obstacle="The sample is complete."),
        states.DriftsFound((("total_composite", 1),)),
        states.VerdictOutdated(),
        states.LotReplaced(),
        states.RollsVoided(frozenset({passed.id})),
        states.PiecesRenumbered({passed.id: 7}),
    ]


@pytest.fixture
def steps(events):
    """Every (state, event, next state) from a new station on, taking states that look alike once."""
    found = []
    seen = set()
    waiting = [State(JOB)]
    while waiting:
        state = waiting.pop()
        look = (state.phase, bool(state.result), bool(state.recent), bool(state.operator), state.job.part)
        if look not in seen:
            seen.add(look)
            following = [(state, event, after(state, event)) for event in events]
            found += following
            waiting += [new for _, _, new in following]
    return found


def showing(record, phase="unload"):
    return State(JOB, phase=phase, result=record, roll=ROLL, recent=(record,))


def test_the_walk_has_every_phase_and_every_event(events):
    assert set(PHASES) == set(get_args(states.Phase))
    assert {type(event) for event in events} == set(get_args(states.Event))


def test_each_event_leads_where_it_should_and_is_refused_elsewhere(steps):
    for old, event, new in steps:
        allowed = name(event) in EXPECTED[old.phase] or name(event) not in MOVING
        assert is_expected(old.phase, event) == allowed, (old.phase, name(event))
        assert new.phase == EXPECTED[old.phase].get(name(event), old.phase), (old.phase, name(event))


def test_every_phase_can_be_reached_from_every_other(steps):
    for start in PHASES:
        reached = {start}
        for _ in PHASES:
            reached |= {new.phase for old, _, new in steps if old.phase in reached}
        assert reached == set(PHASES), start


def test_a_verdict_appears_only_when_a_record_is_saved(steps):
    causes = {name(event) for old, event, new in steps if new.result and not old.result}
    assert causes == {"RollSaved", "DialEntrySaved"}


def test_no_verdict_shows_without_a_gauge_with_a_gear_in_hand_or_with_a_record_unsaved(steps):
    assert {new.phase for _, _, new in steps if new.result or new.roll} == {"idle", "ready", "unload"}


def test_a_verdict_stays_until_something_takes_it_down(steps):
    causes = {
        name(event)
        for old, event, new in steps
        if old.result and not new.result and is_expected(old.phase, event)
    }
    moves = {"BenchStarted", "GaugeLost", "ZeroLossNotSaved", "GearTurned", "SaveFailed", *NEED_A_FREE_BENCH}
    assert causes == moves | {"OperatorLeft", "VerdictOutdated", "LotReplaced", "RollsVoided"}


def test_a_failed_save_always_shows_until_it_is_saved_or_handed_back(steps):
    assert {new.phase for _, event, new in steps if name(event) == "SaveFailed"} == {"unsaved"}
    ways_out = {name(event) for old, event, new in steps if old.phase == "unsaved" != new.phase}
    assert ways_out == {"RollSaved", "DialEntryReturned"}
    assert {new.fault for _, _, new in steps if new.phase == "unsaved"} == {"The disk is full."}


def test_a_refused_event_takes_the_verdict_down_and_changes_nothing_else(steps):
    refused = [(old, new) for old, event, new in steps if not is_expected(old.phase, event)]
    assert any(old.result for old, _ in refused)
    for old, new in refused:
        assert new == replace(old, result=None, roll=None, version=new.version, news=new.news)


def test_the_version_rises_by_one_with_any_change(steps):
    for old, _, new in steps:
        assert new is old or new.version == old.version + 1


def test_the_live_reading_and_trace_are_not_news():
    state = after(State(JOB, phase="ready"), states.GearTurned(Progress(teeth=3), 0))
    assert (state.version, state.news) == (1, 1)
    state = after(state, states.GearTurned(Progress(teeth=4), 0))
    state = after(state, states.ReadingArrived(0.1))
    state = after(state, states.WarningsChanged(("The battery is low.",)))
    assert (state.version, state.news) == (4, 1)
    state = after(state, states.GearTurned(Progress(teeth=5), 1))
    assert (state.version, state.news) == (5, 5)


@pytest.mark.parametrize(
    "make",
    [
        states.WentIdle,
        states.Armed,
        states.OperatorLeft,
        states.ConditionsLapsed,
        lambda: states.GaugeLost(" ".join(["The cable", "is out."])),
        lambda: states.LookedAhead(JOB, due=tuple("AB"), obstacle=" ".join(["No", "lot."])),
    ],
)
def test_the_same_event_again_wakes_no_screen(make):
    once = after(State(JOB), make())
    assert after(once, make()) is once


def test_what_was_found_for_an_earlier_job_is_dropped():
    state = after(State(JOB), states.WorkChosen(Job(part="T-2")))
    assert after(state, states.LookedAhead(JOB, obstacle="The sample is complete.")) is state


def test_choosing_a_cavity_leaves_the_verdict_up(passed):
    assert after(showing(passed), states.JobSet(Job(part="T-1", cavity=2))).result is passed


def test_voiding_an_earlier_roll_leaves_the_verdict_up(small_plant, passed):
    earlier = small_plant.roll("fail")
    state = replace(showing(passed), recent=(passed, earlier))
    state = after(state, states.RollsVoided(frozenset({earlier.id})))
    assert state.result is passed
    assert state.recent == (passed,)


@pytest.mark.parametrize(("verdict", "piece"), [("pass", None), ("fail", None), ("invalid", 3)])
def test_only_an_invalid_roll_keeps_its_piece_for_the_next(small_plant, verdict, piece):
    state = State(Job(lot="L-1", piece=3), phase="rolling")
    assert after(state, states.RollSaved(small_plant.roll(verdict), ROLL)).job.piece == piece


@pytest.mark.parametrize(
    "event",
    [
        states.OperatorLeft(),
        states.OperatorArrived(Actor(uuid4(), "Next shift", "operator")),
        states.WorkChosen(Job(lot="L-2")),
        states.RedoEnded(lapsed=True),
    ],
)
def test_a_redo_ends_with_its_operator_its_job_and_its_time(event):
    state = State(Job(lot="L-1", cavity=3), operator=Actor(uuid4(), "First shift", "operator"))
    state = after(state, states.RedoAsked(REDO))
    assert (state.wanted.piece, state.wanted.reason) == (2, "Dirt.")
    wanted = after(state, event).wanted
    assert (wanted.piece, wanted.reason, wanted.cavity) == (None, "", None)
