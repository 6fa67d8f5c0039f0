"""Inspect one gear: judge its roll, and save the record before anyone sees the verdict."""

from dataclasses import replace
from typing import Any
from uuid import UUID, uuid4

from pydantic import Field

from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.inspections.roll_setup import (
    Job,
    Setup,
    check_wanted,
    place_in_shot,
    prepare,
    shot_for,
)
from inspect_svc.features.records.new_records import new_record
from inspect_svc.features.runs.models import RunEvent
from inspect_svc.ledger.entries import Actor, Entry, Writer
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload
from instruments.files.traces import Columns, parse_trace
from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.plausibility import require_possible, why_impossible
from tolerances.record import Named, Origin, PieceRecord, Record
from tolerances.rolling.conditions import DialReadings
from tolerances.rolling.packing import pack
from tolerances.rolling.trace import Trace
from tolerances.units import Unit, from_mm, to_mm


class DialForm(Model):
    """What a plain dial indicator showed over one revolution, in the part's unit."""

    lowest: float = Field(ge=-300, le=300)
    highest: float = Field(ge=-300, le=300)
    tooth_swing: float = Field(ge=0, le=300)
    step: float | None = Field(None, gt=0, le=0.3, description="The dial's graduation.")
    confirmed: bool = Field(False, description="They were checked, after a refusal as too far out to be so.")

    def in_mm(self, units: Unit) -> DialReadings:
        lengths = self.model_dump(exclude={"confirmed"}, exclude_none=True)
        return DialReadings(**{name: to_mm(value, units) for name, value in lengths.items()})


def judge(
    setup: Setup, job: Job, actor: Actor, measured: Trace | DialForm, origin: Origin, **fields: Any
) -> Record:
    """Make the record of a roll, not yet saved."""
    if isinstance(measured, DialForm) and not measured.step and setup.gauge and setup.gauge.doc.step:
        measured = measured.model_copy(update={"step": from_mm(setup.gauge.doc.step, setup.feature.units)})
    piece = job.piece if setup.lot else None
    cavity = job.cavity
    if setup.shot:
        cavity = setup.shot.cavity_for(setup.feature.name, job.cavity, job.piece)
        piece = setup.shot.piece_of(cavity)
        fields["shot"] = setup.shot.shot
    return new_record(
        setup.revision.part,
        setup.feature,
        measured if isinstance(measured, Trace) else measured.in_mm(setup.feature.units),
        setup.conditions,
        origin,
        revision_id=setup.revision.id,
        setting=setup.setting,
        operator=Named(id=actor.id, name=actor.name),
        piece=piece,
        cavity=cavity,
        serial=job.serial,
        study=setup.bench.step
        if setup.bench
        else job.study and job.study.model_copy(update={"kind": None, "within": None}),
        returned=setup.returned,
        replaces=job.replaces,
        note=job.reason,
        **{
            name: entry.named
            for name in ("lot", "station", "master", "gauge")
            if (entry := getattr(setup, name))
        },
        **fields,
    )


def _in_the_shot_of_now(tx: Writer, job: Job, record: Record, seen: int) -> Record:
    """Place a run's piece again if its run has moved on since entry `seen`, as when another server began the check."""
    if record.shot is None or job.shot or tx.has(record.id):
        return record
    run_id, placed = record.shot.run.id, {}
    news = (tx.last(PieceRecord, run_id), tx.last(RunEvent, run_id))
    if any(each and each.seq > seen for each in news) and (
        shot := shot_for(tx, job, record.part, record.feature)
    ):
        piece, cavity = place_in_shot(shot, record.feature, job)
        placed = {"shot": shot.shot, "piece": piece, "cavity": cavity}
    return record.model_copy(update={"at": tx.now, **placed})


def inspect(
    store: Store,
    actor: Actor,
    job: Job,
    measured: Trace | DialForm,
    origin: Origin,
    source: str = "",
    record_id: UUID | None = None,
) -> Entry[Record]:
    """Judge and save. The same `record_id` sent again gives the first record back."""
    with store.read() as view:
        # A repeat is answered as it was, though its first sending may have completed a check.
        if job.run and record_id and (earlier := view.find(Record, record_id)) and earlier.doc.shot:
            job = job.model_copy(update={"shot": None, "cavity": earlier.doc.cavity})
        setup, seen = prepare(view, job), view.last_seq
        try:
            check_wanted(view, job, setup)
        except InputError:
            # A repeat is answered even though its first sending completed the sample.
            if not (record_id and view.has(record_id)):
                raise
    record = judge(setup, job, actor, measured, origin, id=record_id or uuid4(), at=view.now, source=source)
    # What confirming could not mend is refused first, so that nobody is told to confirm it.
    require_possible(record, confirmed=isinstance(measured, DialForm))
    if isinstance(measured, DialForm) and not measured.confirmed and (why := why_impossible(record)):
        raise InputError(f"{why} If they are right, send them as confirmed.")
    packed = pack(measured) if isinstance(measured, Trace) else None
    with store.write(actor) as tx:
        return file_record(tx, _in_the_shot_of_now(tx, job, record, seen), packed)


def inspect_file(
    store: Store, actor: Actor, job: Job, file: Upload, columns: Columns, record_id: UUID | None = None
) -> Entry[Record]:
    """Judge and save the roll in a trace file."""
    if columns.index:
        if job.has_angles:
            raise InputError("Give an index column, or turns, a period or an encoder. Remove one.")
        job = job.model_copy(update={"index_pulse": True})
    with store.read() as view:
        setup = prepare(view, job)
    columns = replace(columns, counts=setup.conditions.counts_per_turn is not None)
    trace = parse_trace(
        file.content, file.name, columns, {"step": setup.gauge.doc.step if setup.gauge else None}
    )
    return inspect(store, actor, job, trace, "file", file.name, record_id)
