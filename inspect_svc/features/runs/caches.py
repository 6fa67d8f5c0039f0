"""Keep the rows of runs and of their checks up to date with the ledger."""

from typing import Any
from uuid import UUID

from inspect_svc.features.parts.control_plans import plan_id
from inspect_svc.features.parts.models import ControlVersion
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.hooks import RUN_REFRESHED
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent, RunPurpose
from inspect_svc.features.runs.queries import active_runs, run_row, runs_of_mold, standing_of_run
from inspect_svc.features.runs.shots import refresh_shot, shot_rows
from inspect_svc.features.runs.tables import runs, shots
from inspect_svc.ledger.caches import Cache, Rows, all_entries, declare_cache, save_row
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.models import ClockStep
from inspect_svc.ledger.triggers import after_append
from tolerances.measurement import Measurement
from tolerances.record import PieceRecord, Record


def refresh_run(tx: Writer, run_id: UUID) -> None:
    # A restored server may be sent the checks of a run that it has lost.
    if run := tx.find(Run, run_id):
        standing = standing_of_run(tx, run)
        save_row(tx, runs, run_row(tx, run, standing))
        RUN_REFRESHED(tx, run, standing)


def follow_floor_subject(tx: Writer, subject: UUID) -> None:
    """Refresh a run, or all the runs of a mold."""
    for run_id in (subject, *runs_of_mold(tx, subject)):
        refresh_run(tx, run_id)


@after_append(Run, RunEvent, RunPurpose, MoldEvent)
def _follow_event(tx: Writer, entry: Entry[Any]) -> None:
    follow_floor_subject(tx, entry.subject)


@after_append(ClockStep)
def _follow_the_clock(tx: Writer, entry: Entry[ClockStep]) -> None:
    for each in active_runs(tx):
        refresh_run(tx, each.run.id)


def follow_plan(tx: Writer, subject: UUID) -> None:
    """Refresh the runs that follow this control plan."""
    for each in active_runs(tx):
        if plan_id(each.run.doc.part) == subject:
            refresh_run(tx, each.run.id)


@after_append(ControlVersion)
def _follow_version(tx: Writer, entry: Entry[ControlVersion]) -> None:
    follow_plan(tx, entry.subject)


@after_append(Record, Measurement, Void)
def _follow_record(tx: Writer, entry: Entry[Any]) -> None:
    record = tx.get(PieceRecord, entry.subject) if entry.model is Void else entry
    if shot := record.doc.shot:
        refresh_shot(tx, shot.id)
        refresh_run(tx, shot.run.id)


def run_rows(view: Reader) -> Rows:
    return (run_row(view, run, standing_of_run(view, run)) for run in all_entries(view, Run))


declare_cache(Cache(shots, shot_rows, reads=(inspections,)))
# That of `runs` reads the lots' too, so the lots declare it.
