"""What a run's failed checks make suspect, and what lifts their holds."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from operator import attrgetter

from tolerances.quality.runs import (
    Check,
    Happening,
    Hold,
    Span,
    ended_at,
    last_of,
)

_BEGAN = attrgetter("began")
REMEDIES = ("adjusted", "sorted", "blocked", "repair", "maintenance", "resin")


def _blocked(cavities: frozenset[int], events: Sequence[Happening], before: datetime) -> Iterator[Span]:
    """The spans in which all these cavities were blocked, cut off at `before`."""
    blocked: set[int | None] = set()
    began = None
    for event in (each for each in events if each.at < before and each.kind in ("blocked", "opened")):
        blocked = blocked | {event.cavity} if event.kind == "blocked" else blocked - {event.cavity}
        if cavities and cavities <= blocked:
            began = began or event.at
        elif began:
            yield began, event.at
            began = None
    if began:
        yield began, before


def _hold_of(
    check: Check, start: datetime, good: Sequence[Check], events: Sequence[Happening], earlier: Sequence[Hold]
) -> Hold:
    """The hold of one failed check. `good` are the good checks before its pieces were molded."""
    assert check.failed_at
    latest = good[-1].began if good else start

    def since(cavity: int, name: str) -> datetime:
        found = next((each.began for each in reversed(good) if each.gave(cavity, name)), start)
        # A cavity that failed and was blocked has had no good check since. That hold answers for its parts.
        same = (hold for hold in earlier if cavity in hold.cavities and name in hold.failed_on)
        found = max(
            [
                found,
                *(hold.until for hold in same if hold.until and hold.since <= found and hold.until <= latest),
            ]
        )
        spans = _blocked(frozenset([cavity]), events, latest)
        return next((end for began, end in spans if began <= found < end), found)

    cavities = frozenset(cavity for cavity, verdict in check.by_cavity.items() if verdict == "fail")
    return Hold(
        since=min((since(*fail) for fail in check.fails), default=latest),
        failed_at=check.failed_at,
        cavities=cavities,
        failed_on=frozenset(check.failed_on),
        cold=check.failed_cold,
        idle=tuple(_blocked(cavities, events, latest)),
    )


def _joined(first: Hold, second: Hold) -> Hold:
    both = ((max(a, c), min(b, d)) for a, b in first.idle for c, d in second.idle)
    return Hold(
        since=min(first.since, second.since),
        failed_at=second.failed_at,
        cavities=first.cavities | second.cavities,
        failed_on=first.failed_on | second.failed_on,
        cold=first.cold or second.cold,
        idle=tuple((began, end) for began, end in both if began < end),
    )


def _borne_out_at(hold: Hold, answer: Check, checks: Sequence[Check]) -> datetime | None:
    """Give when a good check showed the fault to be gone. Hot pieces cannot show that of a cold fail."""
    if not (hold.cold and answer.provisional):
        return answer.at
    cold = (each for each in checks if each.rechecks == answer.id and not each.provisional)
    good = (each for each in cold if each.outcome == "pass" and hold.failed_on.isdisjoint(each.sampled))
    return min((each.at for each in good if each.by_cavity.keys() >= answer.by_cavity.keys()), default=None)


def _answered(
    hold: Hold, checks: Sequence[Check], good: Sequence[Check], events: Sequence[Happening]
) -> Hold:
    """The hold, with what has been done about it."""
    done = [each for each in events if each.at > hold.failed_at and each.kind in REMEDIES]
    after = good[bisect_left(good, done[0].at, key=_BEGAN) :] if done else ()
    answers = [each for each in after if hold.failed_on.isdisjoint(each.sampled) and not each.unheard]
    hold = replace(hold, sorted_at=last_of(done, "sorted"))
    for answer in answers:
        if lifted_at := _borne_out_at(hold, answer, checks):
            remedy_at = max(each.at for each in done if each.at <= answer.began)
            return replace(hold, remedy_at=remedy_at, lifted_at=lifted_at, until=remedy_at)
    return replace(
        hold,
        remedy_at=done[-1].at if done else None,
        until=ended_at(events),
        hot_answers=tuple(each.id for each in answers),
    )


def holds_of(
    start: datetime, checks: Sequence[Check], good: Sequence[Check], events: Sequence[Happening]
) -> list[Hold]:
    """Oldest first. Give `good` and `events` oldest first, with the mold's from before the run."""
    holds: list[Hold] = []
    for check in sorted(
        (each for each in checks if each.failed_at), key=lambda each: each.failed_at or start
    ):
        molded = (
            next((each.began for each in checks if each.id == check.rechecks), start)
            if check.rechecks
            else check.began
        )
        hold = _hold_of(check, start, good[: bisect_left(good, molded, key=_BEGAN)], events, holds)
        if holds and (holds[-1].lifted_at is None or holds[-1].lifted_at > hold.failed_at):
            hold = _joined(holds.pop(), hold)
        holds.append(_answered(hold, checks, good, [each for each in events if each.at >= start]))
    return holds
