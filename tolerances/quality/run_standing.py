"""Where a run stands, from its checks and what people did. Only their times order them, since stations work apart."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from operator import attrgetter

from tolerances.quality.holds import holds_of
from tolerances.quality.runs import (
    Check,
    Happening,
    Intervals,
    LotFail,
    RunStanding,
    Span,
    ended_at,
    last_of,
)

_NEEDS_A_CHECK = ("opened", "repair", "resumed")
GRACE = timedelta(minutes=15)  # after it falls due, in which a check is not yet late


def _is_answered(change: Happening, good: Sequence[Check], events: Sequence[Happening]) -> bool:
    """A station that was offline may have checked without knowing that a cavity was opened."""
    later = [check for check in good if check.whole and check.began >= change.at]
    if change.kind != "opened":
        return bool(later)
    blocked = (each.cavity for each in events if each.kind == "blocked" and each.at >= change.at)
    return change.cavity in blocked or any(change.cavity in check.by_cavity for check in later)


def _falls_due(name: str, last: datetime, plans: Sequence[tuple[datetime, Intervals]]) -> datetime | None:
    """A shorter interval makes a check due at once, but does not make it late before the plan said so."""
    due = None
    for since, intervals in plans:
        hours = intervals[name]
        due = max(last + timedelta(hours=hours), min(due or since, since)) if hours else None
    return due


def late_checks(
    plans: Sequence[tuple[datetime, Intervals]],
    checks: Sequence[Check],
    events: Sequence[Happening],
    now: datetime,
) -> Iterator[Span]:
    """Give each time from when a check fell due until one began, the run ended, or now.

    A run that is on hold or has ended is due no check.
    """
    fresh = sorted(
        (each for each in checks if each.rechecks is None and each.outcome != "invalid"),
        key=lambda each: each.began,
    )
    ends = sorted(each.at for each in events if each.kind == "ended")
    last: dict[str, datetime] = {}
    for check, until in zip(fresh, [*(each.began for each in fresh[1:]), now], strict=False):
        if check.outcome == "pass":
            last |= {name: check.began for name in plans[-1][1] if name not in check.left_out}
            until = min([until, *(at for at in ends if at >= check.began)])
            in_force = [each for each in plans if each[0] <= until]
            dues = [due for name, at in last.items() if (due := _falls_due(name, at, in_force))]
            if dues and (first := max(min(dues), check.began)) + GRACE < until:
                yield first, until


def run_standing(
    start: datetime,
    plans: Sequence[tuple[datetime, Intervals]],
    checks: Sequence[Check],
    events: Sequence[Happening],
    lot_fails: Sequence[LotFail] = (),
    clock_steps: Sequence[datetime] = (),
) -> RunStanding:
    """A failed check holds the run until something is done and a check of every cavity after that is good.

    `plans` are the intervals that the run has had, oldest first, each with when it came in force. After
    any of the `clock_steps`, nobody knows how old the last check is, so another is due.
    """
    all_events = sorted(events, key=lambda each: each.at)
    events = [each for each in all_events if each.at >= start]
    failed_cold = {check.rechecks for check in checks if check.outcome == "fail" and check.rechecks}
    # A good cold re-check says nothing about what the press makes now.
    good = [check for check in checks if check.outcome == "pass" and check.rechecks is None]
    good = sorted(
        (check for check in good if check.id not in failed_cold) if failed_cold else good,
        key=attrgetter("began"),
    )
    sign_offs = [each.at for each in events if each.kind == "signed_off"]
    # A sign-off falls with its shot, if a record of that is voided.
    signed_off = any(check.whole and check.at <= at for check in good for at in sign_offs)
    holds = [
        replace(hold, in_set_up=bool(hold.lifted_at and not (sign_offs and sign_offs[0] < hold.lifted_at)))
        for hold in holds_of(start, checks, good, all_events)
    ]
    changes = [
        each for each in events if each.kind in _NEEDS_A_CHECK and not _is_answered(each, good, events)
    ]
    unanswered = [
        fail
        for fail in lot_fails
        if fail.stands
        and not any(each.began >= fail.at and fail.name not in each.sampled for each in good[::-1])
    ]
    falls_due = {}
    for name in plans[-1][1] if good else ():
        last = next((check.began for check in reversed(good) if name not in check.left_out), start)
        if due := _falls_due(name, last, plans):
            falls_due[name] = due
    at_once = [each.at for each in changes] + [each.at for each in unanswered]
    at_once += [at for at in clock_steps if signed_off and good[-1].began <= at]
    ended = ended_at(events)
    held = bool(holds and holds[-1].lifted_at is None)
    return RunStanding(
        signed_off=signed_off,
        holds=tuple(holds),
        good=tuple(good),
        due_at=min([*at_once, *falls_due.values()], default=None) if good else None,
        may_sign_off=bool(good) and good[-1].whole and not (signed_off or ended or held or at_once),
        ended_at=ended,
        sorted_at=last_of(events, "sorted"),
        falls_due=falls_due,
        changed=bool(changes),
        lot_fails=tuple(unanswered),
    )
