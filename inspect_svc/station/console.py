"""One station's job and results, as its screen shows them."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal
from uuid import UUID

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.accounts.actions import is_disabled
from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.inspections.roll_setup import Job, prepare, subject_of
from inspect_svc.features.inspections.rolling import DialForm, judge
from inspect_svc.features.lots.counting import lot_rolls
from inspect_svc.features.process.queries import drifts
from inspect_svc.features.records.models import Void
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.working_state import WorkingState
from inspect_svc.station.conditions import LONGEST, Stated, conditions_of, without_conditions
from inspect_svc.station.next_piece import LotNow, Next, RunNow, lot_now, plan_next, run_now
from tolerances.errors import InputError
from tolerances.plausibility import is_likely
from tolerances.record import Record
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.packing import pack
from tolerances.rolling.progress import Progress
from tolerances.rolling.trace import Trace
from tolerances.temperature import REFERENCE, fahrenheit

JOB: WorkingState[dict[str, Any]] = WorkingState("job", dict)

Phase = Literal["no_gauge", "idle", "ready", "rolling", "asking", "unload", "unsaved"]

_A_LOOK_LASTS = 0.5  # s

log = logging.getLogger("gearqc.station")


class Unlikely(InputError):
    """Nothing was saved. The same entry is taken if it is sent again as confirmed."""


@dataclass(frozen=True)
class State:
    """One moment. `result` is set only once its record is saved."""

    job: Job
    version: int = 0
    news: int = 0  # the last version in which more changed than the live reading and trace
    phase: Phase = "idle"
    fault: str = ""  # of the gauge, or of a save
    operator: Actor | None = None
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
    drifts: tuple[tuple[str, int], ...] = ()


def _was_not_at_20(job: Job) -> bool:
    usual = (None, REFERENCE if job.temperature_unit == "C" else fahrenheit(REFERENCE))
    return job.part_temperature not in usual or job.room_temperature not in usual


class Console:
    """Safe to use from any thread."""

    def __init__(self, store: Store, station: Entry[Station]) -> None:
        self.store = store
        self.station = station
        with store.read() as view:
            job = JOB.get(view, station.subject) or {}
        kept = Job.model_validate(job | {"station": station.doc.name})
        self.state = State(without_conditions(kept), lapsed=_was_not_at_20(kept))
        self.gauges: dict[str, str] = {}  # by characteristic, the one that was last used
        self._stated: Stated | None = None
        self._changed = threading.Condition()
        self._last_cavity: int | None = None
        self._looked_at = 0.0
        self._unsaved: Callable[[], None] | None = None

    @property
    def id(self) -> UUID:
        return self.station.subject

    def update(self, **changes: Any) -> None:
        with self._changed:
            before = self.state
            version = self.state.version + 1
            if changed := {name for name, value in changes.items() if getattr(before, name) is not value}:
                news = before.news if changed <= {"reading", "progress", "gauge_warnings"} else version
                self.state = replace(before, version=version, news=news, **changes)
                self._changed.notify_all()

    def wait(self, version: int, seconds: float) -> State:
        """The state, as soon as it is not the one of this `version`."""
        with self._changed:
            self._changed.wait_for(lambda: self.state.version != version, seconds)
            return self.state

    def attend(self, operator: Actor | None) -> None:
        """Rolls are this operator's from now on. With none, nothing is rolled."""
        if operator is None:
            self.update(operator=None, result=None, roll=None)
        elif operator != self.state.operator:
            self.update(operator=operator)
        if operator and self._stated and self._stated.by != operator.id:
            if self._stated.by:
                self.lapse()
            else:
                self._stated = replace(self._stated, by=operator.id)
        self.look_ahead()

    def lapse(self) -> None:
        """The conditions go back to the usual. The screen says so, if that changes a temperature."""
        with self._changed:
            self._stated = None
            job = self.state.job
            if conditions_of(job):
                self.update(job=without_conditions(job), lapsed=_was_not_at_20(job))

    def set_job(self, job: Job, stated_by: Actor | None = None) -> None:
        """With `stated_by`, that person has just given or confirmed the job's conditions."""
        if job.stated:
            raise InputError(
                "How gears turn at a station is set by an admin, on the station. Leave it out of the job."
            )
        job = job.model_copy(update={"station": self.station.doc.name})
        old = self.state.job
        changes: dict[str, Any] = {"job": job}
        if (job.subject, job.study, job.feature) != (old.subject, old.study, old.feature):
            if self.state.phase in ("rolling", "asking"):
                raise Conflict("A gear is being rolled. Wait for its verdict.")
            changes |= {"result": None, "roll": None, "drifts": (), "next": None}
            self._last_cavity = None
        if (job.subject, job.study) != (old.subject, old.study):
            changes |= {
                "recent": (),
                "lot": None,
                "run": None,
                "lapsed": _was_not_at_20(old) and not conditions_of(job),
            }
        if stated_by or conditions_of(job) != conditions_of(old):
            by = stated_by or self.state.operator
            self._stated = Stated(self.store.clock(), by.id if by else None) if conditions_of(job) else None
        if stated_by:
            changes["lapsed"] = False
        self.update(**changes)
        self.look_ahead()
        # So that a restart finds the station's job, without what belongs to one gear.
        lasting = job.model_dump(mode="json", exclude={"cavity", "piece", "reason", "replaces", "serial"})
        with suppress(StoreError), self.store.write() as tx:
            JOB.set(tx, lasting, self.id)

    def look_ahead_if_stale(self) -> None:
        """However many screens ask."""
        if time.monotonic() > self._looked_at + _A_LOOK_LASTS:
            self.look_ahead()

    def look_ahead(self) -> None:
        """Look again at what is next: lots, calibrations and settings change under a station."""
        self._looked_at = time.monotonic()
        if self._stated and not self._stated.at <= self.store.clock() < self._stated.at + LONGEST:
            self.lapse()
        job = self.state.job
        found: dict[str, Any] = {"next": None, "obstacle": "", "lot": None, "run": None, "has_further": False}
        try:
            with self.store.read() as view:
                found["due"] = tuple(each.run.doc.press for each in active_runs(view) if each.state == "due")
                if job.subject:
                    self._follow_changes(view)
                    job = self.state.job
                    found |= {"lot": lot_now(view, job), "run": run_now(view, job)}
                    found["has_further"] = bool(subject_of(view, job)[0].part.further)
                    found["next"] = plan_next(view, job, self._last_cavity)
        except (InputError, StoreError) as error:
            found["obstacle"] = str(error)
        with self._changed:
            if self.state.job is job:
                self.update(
                    **{name: value for name, value in found.items() if getattr(self.state, name) != value}
                )

    def _follow_changes(self, view: Reader) -> None:
        """An operator may have been disabled, a roll voided, or a floor PC's pieces renumbered by the server."""
        state = self.state
        if state.lot and (lot := lot_now(view, state.job)) and lot.id != state.lot.id:
            # It was canceled, and another has taken its number.
            self.update(recent=(), result=None, roll=None, lot=None)
            self.lapse()
        if state.operator and is_disabled(view, state.operator):
            self.update(operator=None, result=None, roll=None)
        if voided := {each.id for each in state.recent if view.last(Void, each.id)}:
            with self._changed:
                self.update(recent=tuple(each for each in self.state.recent if each.id not in voided))
                if self.state.result and self.state.result.id in voided:
                    self.update(result=None, roll=None)
        if view.replica and state.recent and (named := state.recent[0].lot):
            pieces = {roll.id: roll.piece for roll in lot_rolls(view, named.id)}
            with self._changed:
                recent = self.state.recent
                now = tuple(
                    each.model_copy(update={"piece": pieces.get(each.id, each.piece)}) for each in recent
                )
                if now != recent:
                    self.update(recent=now, result=self.state.result and now[0])

    def finish(
        self,
        armed: Next,
        operator: Actor,
        measured: Trace | DialForm,
        roll: Roll | None = None,
        vouched: bool = False,
    ) -> None:
        """Judge a roll, save it, and only then show it. A failed save is kept for `save_again`.

        With `vouched`, the operator has said that the gear was turned one way.
        """
        # The cavity may have been touched in mid-roll, and a setting or a calibration may have run out.
        coming = self.state.next or armed
        coming = coming if coming.setup.feature == armed.setup.feature else armed
        setup = coming.setup
        connection = self.station.doc.connection
        with suppress(InputError, StoreError), self.store.read() as view:
            fresh = prepare(view, coming.job)
            setup = fresh if fresh.feature == setup.feature else setup
        if vouched:
            setup = replace(setup, conditions=setup.conditions.model_copy(update={"one_way": True}))
        trace = measured if isinstance(measured, Trace) else None
        source = connection.protocol if connection and trace is not None else ""
        record = judge(
            setup,
            coming.job,
            operator,
            measured,
            "hand" if trace is None else "gauge",
            at=self.store.clock(),
            source=source,
        )
        packed = None if trace is None else pack(trace)

        def save() -> None:
            with self.store.write(operator) as tx:
                saved = file_record(tx, record, packed, coming.piece).doc
            self._unsaved = None
            self._show(saved, roll)

        self._unsaved = save
        self.save_again()

    def save_again(self) -> bool:
        """Whether nothing is left unsaved."""
        try:
            if self._unsaved:
                self._unsaved()
        except StoreError as error:
            if self.state.phase != "unsaved":
                log.error("a record could not be saved", exc_info=True)
            self.update(phase="unsaved", fault=str(error), result=None, roll=None)
        return self._unsaved is None

    def _show(self, record: Record, roll: Roll | None) -> None:
        job = self.state.job
        verdict = record.evaluation.verdict
        if verdict != "invalid":
            self._last_cavity = record.cavity
            job = job.model_copy(update={"cavity": None, "piece": None, "reason": "", "serial": ""})
        phase = "idle" if record.dial else "unload"
        recent = (record, *self.state.recent[:7])
        self.update(
            phase=phase,
            fault="",
            result=record,
            roll=roll,
            job=job,
            recent=recent,
            progress=Progress(),
            marks=0,
        )
        log.info(
            "inspected",
            extra={"fields": {"record": record.id, "part": record.part.number, "verdict": verdict}},
        )
        self.look_ahead()
        if record.revision_id and not record.study:
            with suppress(StoreError), self.store.read() as view:
                self.update(drifts=tuple(drifts(view, record.revision_id, record.judged_feature())))

    def measured(self) -> None:
        """A piece's roll may have passed and its bore failed, so the last roll's verdict goes."""
        self.update(result=None, roll=None)
        self.look_ahead()

    def enter_dial(self, operator: Actor, dial: DialForm) -> None:
        self.look_ahead()
        if self.state.next is None:
            raise Conflict(self.state.obstacle or "Scan or choose a lot or a part.")
        coming = self.state.next
        if not dial.confirmed and not is_likely(judge(coming.setup, coming.job, operator, dial, "hand")):
            raise Unlikely("These readings are far beyond the limits. Check the decimal point and the unit.")
        self.finish(coming, operator, dial)
        if self._unsaved:
            # The readings are still in the form, and a retry beside it would make two pieces of one gear.
            fault = self.state.fault
            self._unsaved = None
            self.update(phase="idle", fault="")
            raise StoreError(fault)
