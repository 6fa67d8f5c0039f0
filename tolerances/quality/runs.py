"""Where a run stands, from its checks and what people did. Only their times order them, since stations work apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Literal
from uuid import UUID

from tolerances.rolling.evaluation import Verdict

RunState = Literal["first_shot", "running", "due", "held", "ended"]
RunEventKind = Literal["signed_off", "adjusted", "sorted", "resin", "note", "ended", "resumed", "retracted"]
MoldEventKind = Literal["added", "blocked", "opened", "repair", "maintenance"]
_REMEDIES = ("adjusted", "sorted", "blocked", "repair", "maintenance")
_NEEDS_A_CHECK = ("opened", "repair", "resumed")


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
    sampled: tuple[str, ...] = ()  # characteristics that only some of its cavities gave
    redone: int = 0  # fails that were rolled or measured again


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
        if self.in_set_up:
            # Set-up scrap is thrown away, so a lot that came after it has none.
            molded_from = min(opened, molded_until or opened)
        return self.until is None or molded_from < self.until


@dataclass(frozen=True)
class RunStanding:
    signed_off: bool
    holds: tuple[Hold, ...]
    last_good: Check | None
    due_at: datetime | None
    may_sign_off: bool
    ended_at: datetime | None
    sorted_at: datetime | None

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


def _holds(
    start: datetime, checks: Sequence[Check], good: list[Check], events: Sequence[Happening]
) -> list[Hold]:
    began = {check.id: check.began for check in checks}
    fails = sorted(
        ((check.failed_at, check) for check in checks if check.failed_at), key=lambda fail: fail[0]
    )
    holds: list[Hold] = []
    for failed_at, check in fails:
        molded = began.get(check.rechecks, start) if check.rechecks else check.began
        since = max((each.began for each in good if each.began < molded), default=start)
        cavities = frozenset(cavity for cavity, verdict in check.by_cavity.items() if verdict == "fail")
        failed_on = frozenset(check.failed_on)
        if holds and (holds[-1].lifted_at is None or holds[-1].lifted_at > failed_at):
            earlier = holds.pop()
            since = min(since, earlier.since)
            cavities, failed_on = cavities | earlier.cavities, failed_on | earlier.failed_on
        done = [each for each in events if each.at >= failed_at and each.kind in _REMEDIES]
        after = (each for each in good if done and each.began >= done[0].at)
        lifting = next((each for each in after if failed_on.isdisjoint(each.sampled)), None)
        remedy_at = max((each.at for each in done if not lifting or each.at <= lifting.began), default=None)
        holds.append(
            Hold(
                since,
                failed_at,
                cavities,
                failed_on,
                remedy_at=remedy_at,
                lifted_at=lifting.at if lifting else None,
                until=remedy_at if lifting else _ended_at(events),
                sorted_at=_last(done, "sorted"),
            )
        )
    return holds


def _last(events: Sequence[Happening], kind: str) -> datetime | None:
    return max((each.at for each in events if each.kind == kind), default=None)


def _ended_at(events: Sequence[Happening]) -> datetime | None:
    return _last([each for each in events if each.kind in ("ended", "resumed")][-1:], "ended")


def _is_answered(change: Happening, good: Sequence[Check], events: Sequence[Happening]) -> bool:
    """A station that was offline may have checked without knowing that a cavity was opened."""
    later = [check for check in good if check.began >= change.at]
    if change.kind != "opened":
        return bool(later)
    blocked = (each.cavity for each in events if each.kind == "blocked" and each.at >= change.at)
    return change.cavity in blocked or any(change.cavity in check.by_cavity for check in later)


def run_standing(
    start: datetime, check_hours: float | None, checks: Sequence[Check], events: Sequence[Happening]
) -> RunStanding:
    """A failed check holds the run until something is done and a whole check after that is good."""
    events = sorted((each for each in events if each.at >= start), key=lambda each: each.at)
    failed_cold = {check.rechecks for check in checks if check.outcome == "fail"}
    # A good cold re-check says nothing about what the press makes now.
    fresh = (check for check in checks if check.rechecks is None and check.id not in failed_cold)
    good = sorted((check for check in fresh if check.outcome == "pass"), key=lambda check: check.began)
    sign_offs = [each.at for each in events if each.kind == "signed_off"]
    # A sign-off falls with its shot, if a record of that is voided.
    signed_off = bool(good) and any(good[0].at <= at for at in sign_offs)
    holds = [
        replace(hold, in_set_up=bool(hold.lifted_at and not (sign_offs and sign_offs[0] < hold.lifted_at)))
        for hold in _holds(start, checks, good, events)
    ]
    last_good = good[-1] if good else None
    changes = (each for each in events if each.kind in _NEEDS_A_CHECK and last_good)
    dues = [each.at for each in changes if not _is_answered(each, good, events)]
    unchanged = last_good is not None and not dues
    if last_good and check_hours:
        dues.append(last_good.began + timedelta(hours=check_hours))
    ended_at, held = _ended_at(events), bool(holds and holds[-1].lifted_at is None)
    return RunStanding(
        signed_off=signed_off,
        holds=tuple(holds),
        last_good=last_good,
        due_at=min(dues, default=None),
        may_sign_off=unchanged and not (signed_off or ended_at or held),
        ended_at=ended_at,
        sorted_at=_last(events, "sorted"),
    )
