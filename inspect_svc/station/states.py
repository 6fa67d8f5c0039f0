"""Declare a station's state, its events and the table of its phases. Nothing here does I/O or locks."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from typing import Literal, NamedTuple, TypeVar, assert_never, get_args
from uuid import UUID

from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.ledger.entries import Actor
from inspect_svc.station.conditions import conditions_of, was_not_at_20, without_conditions
from inspect_svc.station.next_piece import LotNow, Next, RunNow
from inspect_svc.station.pieces import PieceNow
from tolerances.record import Record
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.progress import Progress

T = TypeVar("T")

Phase = Literal["no_gauge", "idle", "ready", "rolling", "asking", "unload", "unsaved"]

PHASES: tuple[Phase, ...] = get_args(Phase)
GEAR_IN_HAND: tuple[Phase, ...] = ("rolling", "asking")
BETWEEN_GEARS: tuple[Phase, ...] = ("no_gauge", "idle", "ready", "unload")
WITHOUT_VERDICT: tuple[Phase, ...] = ("no_gauge", "rolling", "asking", "unsaved")

_LIVE_FIELDS = {"reading", "progress", "gauge_warnings"}  # a change of these alone is not news
_RECENT_KEPT = 8
OF_ONE_GEAR = {"cavity": None, "piece": None, "reason": "", "serial": "", "replaces": None}  # of a job


@dataclass(frozen=True)
class Redo:
    """The next record is to replace an earlier one of this piece."""

    piece: int
    reason: str
    asked_at: datetime
    characteristic: str = ""  # that is to be measured; empty for the roll


@dataclass(frozen=True)
class State:
    """A state is a station at one moment. `result` is set only once its record is saved."""

    job: Job
    version: int = 0
    news: int = 0  # the last version in which more changed than the live reading and trace
    phase: Phase = "idle"
    fault: str = ""  # of the gauge, or of a save
    operator: Actor | None = None
    away: bool = False  # the operator's browser is not showing the screen, so no verdict would be seen
    redo: Redo | None = None
    redo_lapsed: bool = False
    next: Next | None = None
    obstacle: str = ""  # why nothing is next
    lot: LotNow | None = None
    run: RunNow | None = None
    due: tuple[str, ...] = ()  # the presses whose checks are due, oldest first
    has_further: bool = False  # characteristics, besides those of the roll
    lapsed: bool = False  # conditions were given, and no longer hold
    progress: Progress = field(default_factory=Progress)
    marks: int = 0
    reading: float | None = None  # mm, just now
    gauge_warnings: tuple[str, ...] = ()
    result: Record | None = None
    roll: Roll | None = None  # the result's
    recent: tuple[Record, ...] = ()
    pieces: Mapping[UUID, PieceNow] = field(default_factory=dict)  # of the recent records, by their ids
    drifts: tuple[tuple[str, int], ...] = ()

    @property
    def roll_redo(self) -> Redo | None:
        return self.redo if self.redo and not self.redo.characteristic else None

    @property
    def measurement_redo(self) -> Redo | None:
        return self.redo if self.redo and self.redo.characteristic else None

    @property
    def subject(self) -> str:
        """Say what a gear that was judged now would be saved as: a piece of this job, or a redo of one."""
        return f"{self.job.subject} redo {self.roll_redo.piece}" if self.roll_redo else self.job.subject

    @property
    def wanted(self) -> Job:
        """The job, with the piece of a roll that is to be redone."""
        redo = self.roll_redo
        return self.job.model_copy(update={"piece": redo.piece, "reason": redo.reason}) if redo else self.job

    @property
    def last(self) -> UUID | None:
        return self.recent[0].id if self.recent else None

    @property
    def may_roll(self) -> bool:
        return bool(self.next and self.operator) and not self.away and self.phase != "unsaved"


# The events that move the phase. Each has a row in MOVES.


@dataclass(frozen=True)
class BenchStarted:
    """The station has a cabled gauge, which has not answered yet."""


@dataclass(frozen=True)
class GaugeLost:
    """The gauge failed, or could not be reached."""

    fault: str


@dataclass(frozen=True)
class ZeroLossNotSaved:
    """The gauge failed, and the end of its bench setting could not be saved."""

    fault: str


@dataclass(frozen=True)
class WentIdle:
    """The gauge answers, and the bench is not waiting for a gear to turn or to come off."""


@dataclass(frozen=True)
class GearStillMounted:
    """The gauge answers, and the gear that was last rolled has not been taken off."""


@dataclass(frozen=True)
class Armed:
    """The bench is waiting for the next gear to turn."""


@dataclass(frozen=True)
class GearTurned:
    """The gear has begun to turn, or has turned further."""

    progress: Progress
    marks: int


@dataclass(frozen=True)
class QuestionAsked:
    """The roll is over, and the operator is asked whether the gear went one way."""


@dataclass(frozen=True)
class RollSaved:
    """The record of a roll that came by cable is on disk."""

    record: Record
    roll: Roll | None
    piece: PieceNow | None = None


@dataclass(frozen=True)
class DialEntrySaved:
    """The record of typed dial readings is on disk."""

    record: Record
    piece: PieceNow | None = None


@dataclass(frozen=True)
class SaveFailed:
    """A record could not be written."""

    fault: str


@dataclass(frozen=True)
class DialEntryReturned:
    """Dial readings that could not be saved are left in their form, for the operator to send again."""


# The events that leave the phase as it is, but must wait for a gear's verdict. Each has a row in MOVES.


@dataclass(frozen=True)
class WorkChosen:
    """The station has a job that rolls something else."""

    job: Job


@dataclass(frozen=True)
class ScreenLeft:
    """The operator's browser shows another page, or has stopped asking for news."""


@dataclass(frozen=True)
class RedoAsked:
    """The operator wants to inspect a piece again."""

    redo: Redo


@dataclass(frozen=True)
class RedoEnded:
    """The redo was canceled, or its measurement was saved. With `lapsed`, nobody came back to it."""

    lapsed: bool = False


# The events that can come in any phase, and leave it as it is.


@dataclass(frozen=True)
class ReadingArrived:
    """The gauge shows a new value, in mm."""

    reading: float


@dataclass(frozen=True)
class WarningsChanged:
    """The gauge's warnings are now these."""

    warnings: tuple[str, ...]


@dataclass(frozen=True)
class OperatorArrived:
    """Rolls are this operator's from now on."""

    operator: Actor


@dataclass(frozen=True)
class OperatorLeft:
    """Nobody attends the station, so nothing is rolled."""


@dataclass(frozen=True)
class ScreenShown:
    """The operator can see the screen."""


@dataclass(frozen=True)
class JobSet:
    """The job has changed, and is still the same work. With `stated`, someone has just confirmed its conditions."""

    job: Job
    stated: bool = False


@dataclass(frozen=True)
class ConditionsLapsed:
    """What was said about the room and the parts no longer holds."""


@dataclass(frozen=True)
class LookedAhead:
    """The ledger was asked what comes next in `job` and its `redo`, and this is its answer."""

    job: Job
    redo: Redo | None = None
    due: tuple[str, ...] = ()
    next: Next | None = None
    obstacle: str = ""
    lot: LotNow | None = None
    run: RunNow | None = None
    has_further: bool = False
    pieces: Mapping[UUID, PieceNow] = field(default_factory=dict)
    last: UUID | None = None  # the station's latest record when it asked


@dataclass(frozen=True)
class DriftsFound:
    """These characteristics are drifting, each with its direction."""

    drifts: tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class VerdictOutdated:
    """The last verdict would now seem to be about another gear, or about more than its roll."""


@dataclass(frozen=True)
class LotReplaced:
    """The job's lot was canceled, and another has taken its number."""


@dataclass(frozen=True)
class RollsVoided:
    """These recent records were voided."""

    ids: frozenset[UUID]


@dataclass(frozen=True)
class PiecesRenumbered:
    """The server has numbered a floor PC's pieces. `pieces` gives each record's number by its id."""

    pieces: Mapping[UUID, int | None]


Event = (
    BenchStarted
    | GaugeLost
    | ZeroLossNotSaved
    | WentIdle
    | GearStillMounted
    | Armed
    | GearTurned
    | QuestionAsked
    | RollSaved
    | DialEntrySaved
    | SaveFailed
    | DialEntryReturned
    | WorkChosen
    | ScreenLeft
    | RedoAsked
    | RedoEnded
    | ScreenShown
    | ReadingArrived
    | WarningsChanged
    | OperatorArrived
    | OperatorLeft
    | JobSet
    | ConditionsLapsed
    | LookedAhead
    | DriftsFound
    | VerdictOutdated
    | LotReplaced
    | RollsVoided
    | PiecesRenumbered
)


class Move(NamedTuple):
    """A move names the phases in which an event can come, and the phase that it leads to, if another."""

    sources: tuple[Phase, ...]
    target: Phase | None = None


MOVES: Mapping[type[Event], Move] = {
    BenchStarted: Move(("idle",), "no_gauge"),
    # Not from unsaved: the screen asks the operator to keep the gear apart until its record is saved.
    GaugeLost: Move(("no_gauge", "idle", "ready", "rolling", "asking", "unload"), "no_gauge"),
    ZeroLossNotSaved: Move(("no_gauge", "idle", "ready", "rolling", "asking", "unload"), "no_gauge"),
    WentIdle: Move(("no_gauge", "idle", "ready", "unload"), "idle"),
    GearStillMounted: Move(("no_gauge", "unload"), "unload"),
    Armed: Move(("no_gauge", "idle", "ready", "unload"), "ready"),
    GearTurned: Move(("ready", "rolling"), "rolling"),
    QuestionAsked: Move(("rolling",), "asking"),
    RollSaved: Move(("rolling", "asking", "unsaved"), "unload"),
    DialEntrySaved: Move(("idle",), "idle"),
    # Never refused, since only the phase unsaved stops the next roll from taking the record's place.
    SaveFailed: Move(PHASES, "unsaved"),
    DialEntryReturned: Move(("unsaved",), "idle"),
    WorkChosen: Move(BETWEEN_GEARS),
    ScreenLeft: Move(BETWEEN_GEARS),
    RedoAsked: Move(BETWEEN_GEARS),
    RedoEnded: Move(BETWEEN_GEARS),
}


def is_expected(phase: Phase, event: Event) -> bool:
    """Tell whether the table allows this event in this phase."""
    move = MOVES.get(type(event))
    return move is None or phase in move.sources


def is_other_work(old: Job, new: Job) -> bool:
    """Tell whether two jobs roll different things, so that one's verdict says nothing of the other's."""
    return (new.subject, new.study, new.feature) != (old.subject, old.study, old.feature)


def after(state: State, event: Event) -> State:
    """Give the state that follows an event: the very same object, if the event changed nothing.

    An event that the table does not allow takes the verdict down, and changes nothing else.
    """
    if not is_expected(state.phase, event):
        return _versioned(state, _without_verdict(state))
    move = MOVES.get(type(event))
    changed = replace(_with_effects(state, event), phase=(move and move.target) or state.phase)
    if changed.phase in WITHOUT_VERDICT:
        changed = _without_verdict(changed)
    return _versioned(state, changed)


def _with_effects(state: State, event: Event) -> State:
    """Change all that an event changes, except the phase."""
    match event:
        case BenchStarted() | QuestionAsked():
            return state
        case GaugeLost(fault):
            # The bench tries again twice a second, and the same fault again is not news.
            if state.phase == "no_gauge" and state.fault == fault:
                return state
            return replace(state, fault=fault, progress=Progress(), marks=0, reading=None)
        case ZeroLossNotSaved(fault) | SaveFailed(fault):
            return replace(state, fault=fault)
        case WentIdle() | GearStillMounted() | Armed() | DialEntryReturned():
            return replace(state, fault="")
        case GearTurned(progress, marks):
            return replace(state, progress=progress, marks=marks)
        case RollSaved(record, roll, piece):
            return _with_verdict(state, record, roll, piece)
        case DialEntrySaved(record, piece):
            return _with_verdict(state, record, None, piece)
        case ScreenLeft():
            return replace(_without_verdict(state), away=True)
        case ScreenShown():
            # A measurement is redone on another page, which the operator has left.
            return replace(state, away=False, redo=state.roll_redo)
        case RedoAsked(redo):
            return replace(_without_the_gear(state), redo=redo)
        case RedoEnded(lapsed):
            return replace(_without_the_gear(state), redo_lapsed=lapsed)
        case ReadingArrived(reading):
            return replace(state, reading=reading)
        case WarningsChanged(warnings):
            return replace(state, gauge_warnings=_keep_if_equal(state.gauge_warnings, warnings))
        case OperatorArrived(operator):
            if state.operator and state.operator.id != operator.id:
                state = _without_the_gear(state)
            return replace(state, operator=_keep_if_equal(state.operator, operator))
        case OperatorLeft():
            return (
                replace(_without_the_gear(state), operator=None)
                if state.operator
                else _without_verdict(state)
            )
        case WorkChosen(job):
            return _with_work(state, job)
        case JobSet(job, stated):
            return replace(state, job=job, lapsed=state.lapsed and not stated)
        case ConditionsLapsed():
            if not conditions_of(state.job):
                return state
            return replace(state, job=without_conditions(state.job), lapsed=was_not_at_20(state.job))
        case LookedAhead():
            return _with_outlook(state, event)
        case DriftsFound(drifts):
            return replace(state, drifts=drifts)
        case VerdictOutdated():
            return _without_verdict(state)
        case LotReplaced():
            return replace(_without_the_gear(state), recent=(), lot=None)
        case RollsVoided(ids):
            if state.result and state.result.id in ids:
                state = _without_verdict(state)
            return replace(state, recent=tuple(each for each in state.recent if each.id not in ids))
        case PiecesRenumbered(pieces):
            return _with_pieces(state, pieces)
        case _:
            assert_never(event)


def _without_verdict(state: State) -> State:
    return replace(state, result=None, roll=None)


def _without_the_gear(state: State) -> State:
    """Forget the last verdict, and all that was said about the next gear. What is next must be asked again."""
    job = _keep_if_equal(state.job, state.job.model_copy(update=OF_ONE_GEAR))
    return replace(_without_verdict(state), job=job, redo=None, redo_lapsed=False, next=None)


def _with_verdict(state: State, record: Record, roll: Roll | None, piece: PieceNow | None) -> State:
    # After an invalid roll, the same piece is rolled again.
    if record.evaluation.verdict != "invalid":
        state = replace(state, job=state.job.model_copy(update=OF_ONE_GEAR), redo=None, redo_lapsed=False)
    return replace(
        state,
        fault="",
        result=record,
        roll=roll,
        recent=(record, *state.recent)[:_RECENT_KEPT],
        pieces={**state.pieces, record.id: piece} if piece else state.pieces,
        progress=Progress(),
        marks=0,
    )


def _with_work(state: State, job: Job) -> State:
    old = state.job
    if (job.subject, job.study) != (old.subject, old.study):
        lapsed = was_not_at_20(old) and not conditions_of(job)
        state = replace(state, recent=(), lot=None, run=None, lapsed=lapsed)
    return replace(_without_the_gear(state), job=job, drifts=(), obstacle="")


def _with_outlook(state: State, found: LookedAhead) -> State:
    # Another thread may have changed the job, or saved a record, while the ledger was being read.
    if found.job is not state.job or found.redo is not state.redo or found.last != state.last:
        return state
    return replace(
        state,
        due=_keep_if_equal(state.due, found.due),
        next=_keep_if_equal(state.next, found.next),
        obstacle=_keep_if_equal(state.obstacle, found.obstacle),
        lot=_keep_if_equal(state.lot, found.lot),
        run=_keep_if_equal(state.run, found.run),
        has_further=found.has_further,
        pieces=_keep_if_equal(state.pieces, found.pieces),
    )


def _with_pieces(state: State, pieces: Mapping[UUID, int | None]) -> State:
    def renumbered(record: Record) -> Record:
        return record.model_copy(update={"piece": pieces.get(record.id, record.piece)})

    recent = tuple(map(renumbered, state.recent))
    if recent == state.recent:
        return state
    return replace(state, recent=recent, result=state.result and renumbered(state.result))


def _keep_if_equal(old: T, new: T) -> T:
    """Keep the old object in place of an equal one, so that the version does not count it as a change."""
    return old if old == new else new


def _versioned(old: State, new: State) -> State:
    # By identity, since a trace holds arrays, which are slow to compare and give no single answer.
    changed = {each.name for each in fields(State) if getattr(old, each.name) is not getattr(new, each.name)}
    if not changed:
        return old
    version = old.version + 1
    return replace(new, version=version, news=old.news if changed <= _LIVE_FIELDS else version)
