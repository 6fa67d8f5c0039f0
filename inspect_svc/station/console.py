"""Hold one station's state for the threads that share it, and wake the screens when it changes."""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any
from uuid import UUID

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import DialForm, judge
from inspect_svc.features.process.drift import drifts, made_like
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.working_state import WorkingState
from inspect_svc.station import states
from inspect_svc.station.attendance import Attendance
from inspect_svc.station.conditions import LONGEST, Stated, conditions_of, was_not_at_20, without_conditions
from inspect_svc.station.ledger_changes import ledger_changes
from inspect_svc.station.next_piece import Next
from inspect_svc.station.outlook import outlook
from inspect_svc.station.recording import Judged, is_entered, judge_roll
from tolerances.errors import InputError
from tolerances.plausibility import is_likely
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.trace import Trace

JOB: WorkingState[dict[str, Any]] = WorkingState("job", dict)

SOFTWARE_FAULT = "the bench software failed. See the log."

_A_LOOK_LASTS = 0.5  # s
_REDO_LASTS = timedelta(minutes=5)

log = logging.getLogger("gearqc.station")


class Unlikely(InputError):
    """A value looks like a slip, so nothing was saved. It is taken if it is sent again as confirmed."""


class Console:
    """A console holds one station's job and results. Any thread may use it."""

    def __init__(self, store: Store, station: Entry[Station]) -> None:
        self.store = store
        self.station = station
        with store.read() as view:
            job = JOB.get(view, station.subject) or {}
        kept = Job.model_validate(job | {"station": station.doc.name})
        self._state = states.State(without_conditions(kept), lapsed=was_not_at_20(kept))
        self.attendance = Attendance(store, station.subject)
        self.screen_seen = time.monotonic()  # when the operator's browser last asked for news
        self.gauges: dict[str, str] = {}  # by characteristic, the one that was last used
        self.last_measured: UUID | None = None
        self._stated: Stated | None = None
        self._changed = threading.Condition()
        self._last_cavity: int | None = None
        self._looked_at = 0.0
        self._last_refused: tuple[states.Phase, str] | None = None
        # Requests retry a save too, and a record must be shown once. Take this before `_changed`, never after.
        self._saving = threading.RLock()
        self._unsaved: tuple[Judged, Roll | None] | None = None

    @property
    def id(self) -> UUID:
        return self.station.subject

    @property
    def state(self) -> states.State:
        return self._state

    def apply(self, event: states.Event) -> None:
        """Change the state by an event. An unexpected event is logged, never raised: the bench must go on."""
        with self._changed:
            before = self._state
            if not states.is_expected(before.phase, event):
                self._log_refusal(before.phase, type(event).__name__)
            self._state = states.after(before, event)
            if self._state is not before:
                self._changed.notify_all()

    def apply_if_expected(self, event: states.Event) -> bool:
        with self._changed:
            expected = states.is_expected(self._state.phase, event)
            if expected:
                self.apply(event)
            return expected

    def ask(self, event: states.Event) -> None:
        """Apply an event that a person asked for, or tell them why it must wait."""
        if not self.apply_if_expected(event):
            if self.state.phase == "unsaved":
                raise Conflict("The last gear's record is not saved yet. Wait for its verdict.")
            raise Conflict("A gear is being rolled. Wait for its verdict.")

    def begin_roll(self, operator: Actor, turned: states.GearTurned) -> bool:
        """Take a gear in hand, unless its operator has left the screen in this very moment."""
        with self._changed:
            if not self.state.may_roll or self.state.operator != operator:
                return False
            self.apply(turned)
            return True

    def _log_refusal(self, phase: states.Phase, event: str) -> None:
        # The bench repeats some events many times a second.
        if self._last_refused != (phase, event):
            self._last_refused = (phase, event)
            log.error("the station refused an event", extra={"fields": {"phase": phase, "refused": event}})

    def wait(self, version: int, seconds: float) -> states.State:
        """Give the state as soon as its version is not `version`, or after `seconds`."""
        with self._changed:
            self._changed.wait_for(lambda: self.state.version != version, seconds)
            return self.state

    def attend(self, operator: Actor, *, at_the_screen: bool = True) -> None:
        """Record in this operator's name from now on. Gears are rolled only while they are at the screen."""
        with self._changed:
            self.screen_seen = time.monotonic()
            self.ask(states.ScreenShown() if at_the_screen else states.ScreenLeft())
            self.apply(states.OperatorArrived(operator))
        if self._stated and self._stated.by != operator.id:
            if self._stated.by:
                self.lapse()
            else:
                self._stated = replace(self._stated, by=operator.id)
        self.look_ahead()

    def dismiss(self) -> None:
        """Record in nobody's name, so that nothing is rolled."""
        self.lapse()
        self.apply(states.OperatorLeft())
        self.look_ahead()

    def redo(self, piece: int, reason: str, characteristic: str = "") -> None:
        self.ask(states.RedoAsked(states.Redo(piece, reason, self.store.clock(), characteristic)))
        self.look_ahead()

    def end_redo(self) -> None:
        if self.state.redo:
            self.ask(states.RedoEnded())
            self.look_ahead()

    def lapse(self) -> None:
        """Put the job's conditions back to the usual. The screen says so, if that changes a temperature."""
        with self._changed:
            self._stated = None
            self.apply(states.ConditionsLapsed())

    def set_job(self, job: Job, stated_by: Actor | None = None, *, take_over: bool = False) -> None:
        """Give the station a job. With `stated_by`, that person has just given or confirmed its conditions.

        With `take_over`, they become its operator in the same step, so that a refused job changes nothing.
        """
        if job.stated:
            raise InputError(
                "How gears turn at a station is set by an admin, on the station. Leave it out of the job."
            )
        job = job.model_copy(update={"station": self.station.doc.name})
        with self._changed:
            old = self.state.job
            if states.is_other_work(old, job):
                self.ask(states.WorkChosen(job))
                self._last_cavity = self.last_measured = None
            if take_over and stated_by:
                self.apply(states.OperatorArrived(stated_by))
                self.apply(states.ScreenShown())
            self.apply(states.JobSet(job, stated=stated_by is not None))
            if stated_by or conditions_of(job) != conditions_of(old):
                by = stated_by or self.state.operator
                stated = Stated(self.store.clock(), by.id if by else None)
                self._stated = stated if conditions_of(job) else None
        self.look_ahead()
        # So that a restart finds the station's job, without what belongs to one gear.
        lasting = job.model_dump(mode="json", exclude=set(states.OF_ONE_GEAR))
        with suppress(StoreError), self.store.write() as tx:
            JOB.set(tx, lasting, self.id)

    def look_ahead_if_stale(self) -> None:
        """Look ahead at most twice a second, however many screens ask."""
        if time.monotonic() > self._looked_at + _A_LOOK_LASTS:
            self.look_ahead()

    def look_ahead(self) -> None:
        """Look again at what is next: lots, calibrations and settings change under a station."""
        self._looked_at = time.monotonic()
        state = self.state
        try:
            with self.store.read() as view:
                self._follow_the_clock(view)
                self._follow_ledger(view)
                state = self.state
                # A view that is older than the last record would not know its piece.
                if state.last is None or view.has(state.last):
                    self.apply(outlook(view, state, self._last_cavity))
        except (InputError, StoreError) as error:
            self.apply(
                states.LookedAhead(state.job, state.redo, state.due, obstacle=str(error), last=state.last)
            )

    def _follow_the_clock(self, view: Reader) -> None:
        """End what has run out: the conditions, a redo, and an idle operator's turn."""
        state = self.state
        if self._stated and not self._stated.at <= view.now < self._stated.at + LONGEST:
            self.lapse()
        if state.redo and abs(view.now - state.redo.asked_at) >= _REDO_LASTS:
            self.apply_if_expected(states.RedoEnded(lapsed=True))
        if self.attendance.is_of(state.operator) and self.is_locked(view):
            self.apply(states.OperatorLeft())

    def is_locked(self, view: Reader) -> bool:
        return self.state.phase not in states.GEAR_IN_HAND and self.attendance.is_locked(view)

    def _follow_ledger(self, view: Reader) -> None:
        for event in ledger_changes(view, self.state):
            self.apply(event)
            if isinstance(event, states.LotReplaced):
                self.lapse()

    def measured(self, record_id: UUID) -> None:
        """Go on after a further measurement was saved."""
        self.last_measured = record_id
        if self.state.measurement_redo:
            self.apply_if_expected(states.RedoEnded())
        self.look_ahead()

    def finish(self, armed: Next, operator: Actor, trace: Trace, roll: Roll, vouched: bool) -> None:
        """Judge a roll, save it, and only then show it. A failed save is kept for `save_again`.

        With `vouched`, the operator has said that the gear was turned one way.
        """
        # The cavity may have been touched in mid-roll.
        coming = self.state.next or armed
        if (coming.setup.feature, coming.job.piece) != (armed.setup.feature, armed.job.piece):
            coming = armed
        self.attendance.go_on(operator)
        judged = judge_roll(self.store, self.station.doc, coming, operator, trace, vouched)
        with self._saving:
            self._unsaved = (judged, roll)
            self.save_again()

    def save_again(self) -> bool:
        """Try to save the roll that is waiting, if there is one. Tell whether nothing is left unsaved."""
        with self._saving:
            if self._unsaved is None:
                return True
            judged, roll = self._unsaved
            try:
                record, piece = judged.save(self.store)
            # Whatever went wrong, the roll is kept and the screen says that it is not saved.
            except Exception as error:
                self._report_failed_save(error)
                return False
            self._unsaved = None
            self._show(states.RollSaved(record, roll, piece))
            return True

    def enter_dial(
        self, operator: Actor, dial: DialForm, record_id: UUID | None = None, shown: str | None = None
    ) -> None:
        """Judge typed dial readings, save them, and only then show the verdict.

        One `record_id` is saved once. `shown` is the subject that they were typed for.
        """
        with self._saving:
            with self.store.read() as view:
                if record_id and is_entered(view, record_id, dial):
                    return
            self.apply(states.VerdictOutdated())
            self.look_ahead()
            if shown not in (None, self.state.subject):
                raise Conflict("The station's job has changed. Nothing was saved.")
            coming = self.state.next
            if coming is None:
                raise Conflict(self.state.obstacle or "Scan or choose a lot or a part.")
            if not dial.confirmed and not is_likely(judge(coming.setup, coming.job, operator, dial, "hand")):
                raise Unlikely(
                    "These readings are far beyond the limits. Check the decimal point and the unit."
                )
            judged = judge_roll(self.store, self.station.doc, coming, operator, dial, record_id=record_id)
            try:
                record, piece = judged.save(self.store)
            except StoreError as error:
                self._report_failed_save(error)
                # The readings are still in the form, and a retry beside it would make two pieces of one gear.
                self.apply(states.DialEntryReturned())
                raise StoreError(str(error)) from error
            self._show(states.DialEntrySaved(record, piece))

    def _report_failed_save(self, error: Exception) -> None:
        if self.state.phase != "unsaved":
            log.error("a record could not be saved", exc_info=error)
        fault = str(error) if isinstance(error, InputError | StoreError) else SOFTWARE_FAULT
        self.apply(states.SaveFailed(fault))

    def _show(self, saved: states.RollSaved | states.DialEntrySaved) -> None:
        record = saved.record
        verdict = record.evaluation.verdict
        if verdict != "invalid":
            self._last_cavity = record.cavity
        self.apply(saved)
        log.info(
            "inspected",
            extra={"fields": {"record": record.id, "part": record.part.number, "verdict": verdict}},
        )
        self.look_ahead()
        if record.revision_id and not record.study:
            with suppress(StoreError), self.store.read() as view:
                found = drifts(view, record.revision_id, record.judged_feature(), made_like(view, record))
                self.apply(states.DriftsFound(tuple(found)))
