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


@dataclass(frozen=True)
class Happening:
    at: datetime
    kind: RunEventKind | MoldEventKind


@dataclass(frozen=True)
class Hold:
    """What was molded from `since` until the remedy is suspect."""

    since: datetime
    failed_at: datetime  # the last fail of it
    cavities: frozenset[int]
    remedy_at: datetime | None = None  # the last thing done since then
    lifted_at: datetime | None = None
    sorted_at: datetime | None = None
    in_set_up: bool = False  # it was over before the first shot was signed off, so it spoiled no lot

    def takes_in(self, molded_from: datetime, molded_until: datetime | None) -> bool:
        """Whether a lot may hold suspect parts that nobody has sorted."""
        if self.in_set_up or (molded_until and molded_until <= self.since):
            return False
        if self.lifted_at and self.remedy_at and molded_from >= self.remedy_at:
            return False
        all_were_made = self.lifted_at or (molded_until and self.sorted_at and molded_until <= self.sorted_at)
        return not (self.sorted_at and all_were_made)


@dataclass(frozen=True)
class RunStanding:
    signed_off: bool
    ended: bool
    holds: tuple[Hold, ...]
    last_good: Check | None
    due_at: datetime | None
    may_sign_off: bool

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
        if holds and (holds[-1].lifted_at is None or holds[-1].lifted_at > failed_at):
            earlier = holds.pop()
            since, cavities = min(since, earlier.since), cavities | earlier.cavities
        done = [each for each in events if each.at >= failed_at and each.kind in _REMEDIES]
        lifting = next((each for each in good if done and each.began >= done[0].at), None)
        holds.append(
            Hold(
                since,
                failed_at,
                cavities,
                remedy_at=max(
                    (each.at for each in done if not lifting or each.at <= lifting.began), default=None
                ),
                lifted_at=lifting.at if lifting else None,
                sorted_at=max((each.at for each in done if each.kind == "sorted"), default=None),
            )
        )
    return holds


def run_standing(
    start: datetime, check_hours: float | None, checks: Sequence[Check], events: Sequence[Happening]
) -> RunStanding:
    """A failed check holds the run until something is done and a whole check after that is good."""
    events = sorted((each for each in events if each.at >= start), key=lambda each: each.at)
    failed_cold = {check.rechecks for check in checks if check.outcome == "fail"}
    # A good cold re-check says nothing about what the press makes now.
    fresh = (check for check in checks if check.rechecks is None and check.id not in failed_cold)
    good = sorted((check for check in fresh if check.outcome == "pass"), key=lambda check: check.began)
    # A sign-off falls with its shot, if a record of that is voided.
    sign_offs = [each.at for each in events if each.kind == "signed_off" and good and good[0].at <= each.at]
    holds = [
        replace(hold, in_set_up=bool(hold.lifted_at and not (sign_offs and sign_offs[0] < hold.lifted_at)))
        for hold in _holds(start, checks, good, events)
    ]
    last_good = good[-1] if good else None
    dues = [
        each.at for each in events if each.kind in _NEEDS_A_CHECK and last_good and each.at > last_good.began
    ]
    unchanged = last_good is not None and not dues
    if last_good and check_hours:
        dues.append(last_good.began + timedelta(hours=check_hours))
    ends = [each.kind for each in events if each.kind in ("ended", "resumed")]
    ended, held = ends[-1:] == ["ended"], bool(holds and holds[-1].lifted_at is None)
    return RunStanding(
        signed_off=bool(sign_offs),
        ended=ended,
        holds=tuple(holds),
        last_good=last_good,
        due_at=min(dues, default=None),
        may_sign_off=unchanged and not (sign_offs or ended or held),
    )
