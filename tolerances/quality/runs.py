"""Where a run stands, from its checks and what people did. Only their times order them, since stations work apart."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Literal
from uuid import UUID

from tolerances.rolling.evaluation import Verdict

RunState = Literal["first_shot", "running", "due", "held", "ended"]
RunEventKind = Literal["signed_off", "adjusted", "sorted", "resin", "note", "ended", "resumed", "retracted"]
MoldEventKind = Literal["added", "blocked", "opened", "repair", "maintenance"]
_REMEDIES = ("adjusted", "sorted", "blocked", "repair", "maintenance", "resin")
_NEEDS_A_CHECK = ("opened", "repair", "resumed")

Intervals = Mapping[str, float | None]  # hours between checks, by feature or characteristic
Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class Check:
    """One shot. Its `outcome` is "invalid" while nothing has failed and pieces are missing."""

    id: UUID
    began: datetime
    at: datetime  # of its last record
    outcome: Verdict
    complete: bool
    failed_at: datetime | None = None
    provisional: bool = False
    rechecks: UUID | None = None  # the hot shot whose pieces these are
    by_cavity: Mapping[int, Verdict] = field(default_factory=dict)
    records: int = 0
    failed_on: tuple[str, ...] = ()  # features and characteristics
    sampled: tuple[str, ...] = ()  # those that not every open cavity gave
    redone: int = 0  # fails that were rolled or measured again
    whole: bool = True  # it took every open cavity and the whole drawing
    left_out: tuple[str, ...] = ()  # features and characteristics that were not due
    gaps: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # its cavities that did not give each
    fails: tuple[tuple[int, str], ...] = ()  # each by its cavity, and its feature or characteristic
    failed_cold: bool = False  # a piece failed after the wait was over

    def gave(self, cavity: int, name: str) -> bool:
        return cavity in self.by_cavity and cavity not in self.gaps.get(name, ())


@dataclass(frozen=True)
class LotFail:
    """A failed piece of one of the run's lots."""

    id: UUID  # of its record
    at: datetime
    lot_id: UUID
    lot: str
    cavity: int | None
    name: str  # of the feature or the characteristic
    stands: bool = True  # it was neither voided nor redone


@dataclass(frozen=True)
class Happening:
    at: datetime
    kind: RunEventKind | MoldEventKind
    cavity: int | None = None


@dataclass(frozen=True)
class Hold:
    """What was molded from `since` to `until` is suspect."""

    since: datetime
    failed_at: datetime  # the last fail of it
    cavities: frozenset[int]
    failed_on: frozenset[str]
    remedy_at: datetime | None = None  # the last thing done since then
    lifted_at: datetime | None = None
    until: datetime | None = None  # the remedy that a good check bore out, or else the run's end
    sorted_at: datetime | None = None  # a sort covers only what had been molded by then
    in_set_up: bool = False  # it was over before the first shot was signed off
    cold: bool = False  # a piece failed cold, so hot pieces cannot lift it
    hot_answers: tuple[UUID, ...] = ()  # good hot checks, any of which lifts it if it is good cold too
    idle: tuple[Span, ...] = ()  # when its cavities were all blocked, and made nothing

    @property
    def is_sorted(self) -> bool:
        return bool(self.until and self.sorted_at and self.until <= self.sorted_at)

    @property
    def is_settled(self) -> bool:
        return self.is_sorted or self.in_set_up

    def takes_in(self, opened: datetime, molded_from: datetime, molded_until: datetime | None) -> bool:
        """Whether a lot may hold suspect parts that nobody has sorted."""
        if self.is_sorted or (molded_until and molded_until <= (self.sorted_at or self.since)):
            return False
        if molded_until and any(began <= molded_from and molded_until <= end for began, end in self.idle):
            return False
        if self.in_set_up:
            # Set-up scrap is thrown away, so a lot that came after it has none.
            molded_from = min(opened, molded_until or opened)
        return self.until is None or molded_from < self.until


@dataclass(frozen=True)
class RunStanding:
    signed_off: bool
    holds: tuple[Hold, ...]
    good: tuple[Check, ...]  # oldest first
    due_at: datetime | None
    may_sign_off: bool
    ended_at: datetime | None
    sorted_at: datetime | None
    falls_due: Mapping[str, datetime]  # by feature or characteristic, if it has an interval
    changed: bool  # no whole shot has followed a repair, an opened cavity or a resumption
    lot_fails: tuple[LotFail, ...]  # that no good check of every cavity has followed

    @property
    def to_answer(self) -> frozenset[str]:
        """What has failed, and must be good in every open cavity."""
        return frozenset(
            (*(self.hold.failed_on if self.hold else ()), *(each.name for each in self.lot_fails))
        )

    @property
    def needs_whole_shot(self) -> bool:
        return self.changed or not self.signed_off

    @property
    def awaits_cold_check(self) -> bool:
        return bool(self.hold and self.hold.hot_answers)

    @property
    def next_due_at(self) -> datetime | None:
        """An ended run keeps `due_at`, which tells whether its last parts went unchecked."""
        return None if self.ended else self.due_at

    def vouches_for(self, molded_until: datetime | None) -> bool:
        """Without a good first shot, only a sort can speak for a lot."""
        return self.signed_off or bool(molded_until and self.sorted_at and molded_until <= self.sorted_at)

    @property
    def ended(self) -> bool:
        return self.ended_at is not None

    @property
    def hold(self) -> Hold | None:
        """The one in force."""
        return self.holds[-1] if self.holds and self.holds[-1].lifted_at is None else None

    @property
    def settled_state(self) -> RunState:
        """The state, but for the clock."""
        if self.ended:
            return "ended"
        if self.hold:
            return "held"
        return "running" if self.signed_off else "first_shot"


def state_at(settled: RunState, due_at: datetime | None, now: datetime) -> RunState:
    return "due" if settled == "running" and due_at and due_at <= now else settled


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
    """When a good check showed the hold's fault to be gone. Hot pieces cannot show that of a cold fail."""
    if not (hold.cold and answer.provisional):
        return answer.at
    cold = (each for each in checks if each.rechecks == answer.id and not each.provisional)
    good = (each for each in cold if each.outcome == "pass" and hold.failed_on.isdisjoint(each.sampled))
    return min((each.at for each in good if each.by_cavity.keys() >= answer.by_cavity.keys()), default=None)


def _answered(
    hold: Hold, checks: Sequence[Check], good: Sequence[Check], events: Sequence[Happening]
) -> Hold:
    """The hold, with what has been done about it."""
    done = [each for each in events if each.at >= hold.failed_at and each.kind in _REMEDIES]
    after = (each for each in good if done and each.began >= done[0].at)
    answers = [each for each in after if hold.failed_on.isdisjoint(each.sampled)]
    hold = replace(hold, sorted_at=_last(done, "sorted"))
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


def _holds(
    start: datetime, checks: Sequence[Check], good: Sequence[Check], events: Sequence[Happening]
) -> list[Hold]:
    began = {check.id: check.began for check in checks}
    holds: list[Hold] = []
    for check in sorted(
        (each for each in checks if each.failed_at), key=lambda each: each.failed_at or start
    ):
        molded = began.get(check.rechecks, start) if check.rechecks else check.began
        hold = _hold_of(check, start, [each for each in good if each.began < molded], events, holds)
        if holds and (holds[-1].lifted_at is None or holds[-1].lifted_at > hold.failed_at):
            hold = _joined(holds.pop(), hold)
        holds.append(_answered(hold, checks, good, [each for each in events if each.at >= start]))
    return holds


def _last(events: Sequence[Happening], kind: str) -> datetime | None:
    return max((each.at for each in events if each.kind == kind), default=None)


def ended_at(events: Sequence[Happening]) -> datetime | None:
    """When the run ended, unless it was resumed. Give its events oldest first."""
    return _last([each for each in events if each.kind in ("ended", "resumed")][-1:], "ended")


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


def run_standing(
    start: datetime,
    plans: Sequence[tuple[datetime, Intervals]],
    checks: Sequence[Check],
    events: Sequence[Happening],
    lot_fails: Sequence[LotFail] = (),
) -> RunStanding:
    """A failed check holds the run until something is done and a check of every cavity after that is good.

    `plans` are the intervals that the run has had, oldest first, each with when it came in force.
    """
    all_events = sorted(events, key=lambda each: each.at)
    events = [each for each in all_events if each.at >= start]
    failed_cold = {check.rechecks for check in checks if check.outcome == "fail"}
    # A good cold re-check says nothing about what the press makes now.
    fresh = (check for check in checks if check.rechecks is None and check.id not in failed_cold)
    good = sorted((check for check in fresh if check.outcome == "pass"), key=lambda check: check.began)
    sign_offs = [each.at for each in events if each.kind == "signed_off"]
    # A sign-off falls with its shot, if a record of that is voided.
    signed_off = any(check.whole and check.at <= at for check in good for at in sign_offs)
    holds = [
        replace(hold, in_set_up=bool(hold.lifted_at and not (sign_offs and sign_offs[0] < hold.lifted_at)))
        for hold in _holds(start, checks, good, all_events)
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
    ended, held = ended_at(events), bool(holds and holds[-1].lifted_at is None)
    return RunStanding(
        signed_off=signed_off,
        holds=tuple(holds),
        good=tuple(good),
        due_at=min([*at_once, *falls_due.values()], default=None) if good else None,
        may_sign_off=bool(good) and good[-1].whole and not (signed_off or ended or held or at_once),
        ended_at=ended,
        sorted_at=_last(events, "sorted"),
        falls_due=falls_due,
        changed=bool(changes),
        lot_fails=tuple(unanswered),
    )
