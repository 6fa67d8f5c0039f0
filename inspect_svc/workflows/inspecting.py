"""Inspect one gear: judge its roll, and save the record before anyone sees the verdict."""

from dataclasses import replace
from typing import Any
from uuid import UUID, uuid4

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.store.counting import lot_tally, twins_in_lots
from inspect_svc.store.documents import Lot, Void
from inspect_svc.store.indexes import append_inspection, append_void
from inspect_svc.store.ledger import Actor, Entry, Reader, Writer
from inspect_svc.store.lots import decision_in_force, find_lot
from inspect_svc.store.store import Store
from inspect_svc.workflows.attachments import Upload
from inspect_svc.workflows.jobs import Job, Setup, check_wanted, prepare
from inspect_svc.workflows.plant import ReasonForm
from inspect_svc.workflows.recording import new_record
from instruments.files.traces import Columns, parse_trace
from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.record import Flag, Named, Origin, Record
from tolerances.rolling.conditions import DialReadings
from tolerances.rolling.judging.plausibility import is_possible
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
    """The record of a roll, not yet saved."""
    if isinstance(measured, DialForm) and not measured.step and setup.gauge and setup.gauge.doc.step:
        measured = measured.model_copy(update={"step": from_mm(setup.gauge.doc.step, setup.feature.units)})
    return new_record(
        setup.revision.part,
        setup.feature,
        measured if isinstance(measured, Trace) else measured.in_mm(setup.feature.units),
        setup.conditions,
        origin,
        revision_id=setup.revision.id,
        setting=setup.setting,
        operator=Named(id=actor.id, name=actor.name),
        piece=job.piece if setup.lot else None,
        cavity=job.cavity,
        serial=job.serial,
        study=job.study,
        replaces=job.replaces,
        note=job.reason,
        **{
            name: entry.named
            for name in ("lot", "station", "master", "gauge")
            if (entry := getattr(setup, name))
        },
        **fields,
    )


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
        setup = prepare(view, job)
        try:
            check_wanted(view, job, setup)
        except InputError:
            # A repeat is answered even though its first sending completed the sample.
            if not (record_id and view.has(record_id)):
                raise
    record = judge(setup, job, actor, measured, origin, id=record_id or uuid4(), at=view.now, source=source)
    if isinstance(measured, DialForm) and not measured.confirmed and not is_possible(record):
        raise InputError(
            "These readings would put the gear out of mesh. Check the decimal point and the unit. "
            "If they are right, send them as confirmed."
        )
    packed = pack(measured) if isinstance(measured, Trace) else None
    with store.write(actor) as tx:
        return file_record(tx, record, packed)


def inspect_file(
    store: Store, actor: Actor, job: Job, file: Upload, columns: Columns, record_id: UUID | None = None
) -> Entry[Record]:
    """The same for a trace file."""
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


def file_record(
    tx: Writer, record: Record, packed: bytes | None, shown_as: int | None = None
) -> Entry[Record]:
    """Save a record once, however often it is sent. `shown_as` is the piece that its station called it."""
    if tx.has(record.id):
        earlier = tx.find(Record, record.id)
        if earlier is None or _essence(earlier.doc) != _essence(record):
            raise Conflict("This key was already used for another roll. Give each roll its own.")
        return earlier
    lot = find_lot(tx, record.lot.id) if record.lot else None
    return append_inspection(tx, _placed(tx, lot, record, shown_as) if lot else record, packed)


def _essence(record: Record) -> tuple[object, ...]:
    return record.readings_sha256, record.dial, record.part.number, record.feature, record.lot, record.serial


def _same_readings(view: Reader, lot: Entry[Lot], record: Record) -> str | None:
    """The gear that is already on record with these very readings."""
    for twin in twins_in_lots(view, record) if record.evaluation.verdict != "invalid" else ():
        gear = f"piece {twin.piece}" if twin.piece else "a roll"
        if twin.lot_id != lot.id:
            other = view.find(Lot, twin.lot_id)
            return f"{gear} of lot {other.doc.number}" if other else f"{gear} of another lot"
        # A piece may be judged again on its readings, to mend a typo. But a hot gear's readings stay a hot gear's.
        if (twin.piece, twin.feature) != (record.piece, record.feature) or twin.aside:
            return gear
    return None


def _placed(tx: Writer, lot: Entry[Lot], record: Record, shown_as: int | None) -> Record:
    """The record with its piece. That is settled here, under the writers' lock, so no two stations overrun a lot."""
    sample = lot_tally(tx, lot)

    def flagged(code: Any, message: str, piece: int | None) -> Record:
        return record.model_copy(
            update={"flags": (*record.flags, Flag(code=code, message=message)), "piece": piece}
        )

    if twin := _same_readings(tx, lot, record):
        return flagged("duplicate", f"These are the readings of {twin}, so they do not count again.", None)
    if decision_in_force(tx, lot.id):
        return flagged(
            "late", "This roll arrived after its lot was decided, and is no part of the sample.", record.piece
        )
    if record.piece:
        counted = sample.counted.get((record.piece, record.feature))
        if counted is None:
            return record.model_copy(update={"replaces": None})
        return record.model_copy(update={"replaces": counted.id, "cavity": record.cavity or counted.cavity})
    piece = sample.next_piece(record.feature)
    if shown_as and shown_as <= sample.plan.sample_size and (shown_as, record.feature) not in sample.counted:
        piece = shown_as
    if piece is None:
        return flagged("surplus", "The sample was already complete, so this roll is no part of it.", None)
    if shown_as not in (None, piece):
        return flagged(
            "renumbered", f"Its station called it piece {shown_as}, which another had taken.", piece
        )
    return record.model_copy(update={"piece": piece})


def void(tx: Writer, form: ReasonForm, record_id: UUID) -> Entry[Void]:
    """The record stays, marked as void, and counts for nothing."""
    record = tx.get(Record, record_id)
    if tx.last(Void, record_id):
        raise Conflict("This record is already void.")
    return append_void(tx, record, form.reason)
