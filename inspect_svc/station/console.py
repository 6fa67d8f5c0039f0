"""Hold one station's state for the threads that share it, and wake the screens when it changes."""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import UUID

from inspect_svc.errors import Conflict, StoreError
from inspect_svc.features.inspections.roll_setup import Job, subject_of
from inspect_svc.features.inspections.rolling import DialForm, judge
from inspect_svc.features.process.queries import drifts
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.working_state import WorkingState
from inspect_svc.station import states
from inspect_svc.station.conditions import LONGEST, Stated, conditions_of, was_not_at_20, without_conditions
from inspect_svc.station.ledger_changes import ledger_changes
from inspect_svc.station.next_piece import Next, lot_now, plan_next, run_now
from inspect_svc.station.recording import Judged, judge_roll
from tolerances.errors import InputError
from tolerances.plausibility import is_likely
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.trace import Trace

JOB: WorkingState[dict[str, Any]] = WorkingState("job", dict)

SOFTWARE_FAULT = "the bench software failed. See the log."

_A_LOOK_LASTS = 0.5  # s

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
        self.gauges: dict[str, str] = {}  # by characteristic, the one that was last used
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

    def attend(self, operator: Actor | None) -> None:
        """Record rolls in this operator's name from now on. With no operator, nothing is rolled."""
        self.apply(states.OperatorArrived(operator) if operator else states.OperatorLeft())
        if operator and self._stated and self._stated.by != operator.id:
            if self._stated.by:
                self.lapse()
            else:
                self._stated = replace(self._stated, by=operator.id)
        self.look_ahead()

    def lapse(self) -> None:
        """Put the job's conditions back to the usual. The screen says so, if that changes a temperature."""
        with self._changed:
            self._stated = None
            self.apply(states.ConditionsLapsed())

    def set_job(self, job: Job, stated_by: Actor | None = None) -> None:
        """Give the station a job. With `stated_by`, that person has just given or confirmed its conditions."""
        if job.stated:
            raise InputError(
                "How gears turn at a station is set by an admin, on the station. Leave it out of the job."
            )
        job = job.model_copy(update={"station": self.station.doc.name})
        with self._changed:
            old = self.state.job
            if states.is_other_work(old, job):
                if self.state.phase in states.GEAR_IN_HAND:
                    raise Conflict("A gear is being rolled. Wait for its verdict.")
                self._last_cavity = None
            if stated_by or conditions_of(job) != conditions_of(old):
                by = stated_by or self.state.operator
                stated = Stated(self.store.clock(), by.id if by else None)
                self._stated = stated if conditions_of(job) else None
            self.apply(states.JobSet(job, stated=stated_by is not None))
        self.look_ahead()
        # So that a restart finds the station's job, without what belongs to one gear.
        lasting = job.model_dump(mode="json", exclude={"cavity", "piece", "reason", "replaces", "serial"})
        with suppress(StoreError), self.store.write() as tx:
            JOB.set(tx, lasting, self.id)

    def look_ahead_if_stale(self) -> None:
        """Look ahead at most twice a second, however many screens ask."""
        if time.monotonic() > self._looked_at + _A_LOOK_LASTS:
            self.look_ahead()

    def look_ahead(self) -> None:
        """Look again at what is next: lots, calibrations and settings change under a station."""
        self._looked_at = time.monotonic()
        if self._stated and not self._stated.at <= self.store.clock() < self._stated.at + LONGEST:
            self.lapse()
        found = states.LookedAhead(self.state.job, self.state.due)
        try:
            # Step by step, so that the screen still shows the lot when its next piece is refused.
            with self.store.read() as view:
                due = tuple(each.run.doc.press for each in active_runs(view) if each.state == "due")
                found = replace(found, due=due)
                if found.job.subject:
                    self._follow_ledger(view)
                    job = self.state.job
                    found = replace(found, job=job)
                    found = replace(found, lot=lot_now(view, job), run=run_now(view, job))
                    found = replace(found, has_further=bool(subject_of(view, job)[0].part.further))
                    found = replace(found, next=plan_next(view, job, self._last_cavity))
        except (InputError, StoreError) as error:
            found = replace(found, obstacle=str(error))
        self.apply(found)

    def _follow_ledger(self, view: Reader) -> None:
        for event in ledger_changes(view, self.state):
            self.apply(event)
            if isinstance(event, states.LotReplaced):
                self.lapse()

    def measured(self) -> None:
        """Take the last roll's verdict down after a further measurement: the piece's bore may have failed."""
        self.apply(states.VerdictOutdated())
        self.look_ahead()

    def finish(self, armed: Next, operator: Actor, trace: Trace, roll: Roll, vouched: bool) -> None:
        """Judge a roll, save it, and only then show it. A failed save is kept for `save_again`.

        With `vouched`, the operator has said that the gear was turned one way.
        """
        # The cavity may have been touched in mid-roll.
        coming = self.state.next or armed
        coming = coming if coming.setup.feature == armed.setup.feature else armed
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
                record = judged.save(self.store)
            # Whatever went wrong, the roll is kept and the screen says that it is not saved.
            except Exception as error:
                self._report_failed_save(error)
                return False
            self._unsaved = None
            self._show(states.RollSaved(record, roll))
            return True

    def enter_dial(self, operator: Actor, dial: DialForm) -> None:
        """Judge typed dial readings, save them, and only then show the verdict."""
        with self._saving:
            self.look_ahead()
            coming = self.state.next
            if coming is None:
                raise Conflict(self.state.obstacle or "Scan or choose a lot or a part.")
            if not dial.confirmed and not is_likely(judge(coming.setup, coming.job, operator, dial, "hand")):
                raise Unlikely(
                    "These readings are far beyond the limits. Check the decimal point and the unit."
                )
            judged = judge_roll(self.store, self.station.doc, coming, operator, dial)
            try:
                record = judged.save(self.store)
            except StoreError as error:
                self._report_failed_save(error)
                # The readings are still in the form, and a retry beside it would make two pieces of one gear.
                self.apply(states.DialEntryReturned())
                raise StoreError(str(error)) from error
            self._show(states.DialEntrySaved(record))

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
                found = drifts(view, record.revision_id, record.judged_feature())
                self.apply(states.DriftsFound(tuple(found)))
