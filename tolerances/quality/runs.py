"""A run's checks, what people did on it, its holds and where it stands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal
from uuid import UUID

from tolerances.rolling.evaluation import Verdict

RunState = Literal["first_shot", "running", "due", "held", "ended"]
UNDER_WAY = ("first_shot", "running", "due", "held")
RunEventKind = Literal["signed_off", "adjusted", "sorted", "resin", "note", "ended", "resumed", "retracted"]
MoldEventKind = Literal["added", "blocked", "opened", "repair", "maintenance"]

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
    unheard: bool = False  # its station had not heard of an earlier fail, so it lifts no hold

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


def last_of(events: Sequence[Happening], kind: str) -> datetime | None:
    return max((each.at for each in events if each.kind == kind), default=None)


def ended_at(events: Sequence[Happening]) -> datetime | None:
    """Give when the run ended, unless it was resumed. Its events must come oldest first."""
    return last_of([each for each in events if each.kind in ("ended", "resumed")][-1:], "ended")
