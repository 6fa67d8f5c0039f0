"""Save a roll or a measurement, give it its place in its lot, and void it."""

from typing import Any, cast
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.benches.work import file_bench_roll
from inspect_svc.features.lots.counting import running_tally, twins_in_lots
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import decision_in_force, find_lot
from inspect_svc.features.records.actions import append_inspection
from inspect_svc.features.records.models import R, Void
from inspect_svc.features.runs.shots import has_twin_in_a_run, shot_tally
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.measurement import Measurement
from tolerances.quality.lots import Tally
from tolerances.record import Flag, PieceRecord, Record, Shot


def file_record(tx: Writer, record: R, packed: bytes | None, shown_as: int | None = None) -> Entry[R]:
    """Save a record once, however often it is sent. `shown_as` is the piece that its station called it."""
    if tx.has(record.id):
        earlier = tx.find(type(record), record.id)
        if earlier is None or _essence(earlier.doc) != _essence(record):
            raise Conflict(
                "This form or key was already used for another record. Send this one with a new one."
            )
        return earlier
    if isinstance(record, Record) and record.study and record.study.kind:
        return cast(Entry[R], file_bench_roll(tx, record, record.study, packed))
    lot = find_lot(tx, record.lot.id) if record.lot else None
    with tx.remembering():
        if record.shot:
            return append_inspection(tx, _in_its_shot(tx, record, record.shot), packed)
        return append_inspection(
            tx, placed(tx, lot, running_tally(tx, lot), record, shown_as) if lot else record, packed
        )


def _in_its_shot(tx: Writer, record: R, shot: Shot) -> R:
    if record.verdict != "invalid" and has_twin_in_a_run(tx, record):
        flag = Flag(
            code="duplicate",
            message="These are the readings of an earlier piece, so they do not count again.",
        )
        return record.model_copy(update={"flags": (*record.flags, flag)})
    counted = shot_tally(tx, shot, record.part).counted.get((record.piece or 0, record.feature))
    may_replace = counted and (record.note or counted.verdict != "fail")
    return record.model_copy(update={"replaces": counted.id if counted and may_replace else None})


def _essence(record: PieceRecord) -> tuple[object, ...]:
    found: object = (record.dial or record.reported) if isinstance(record, Record) else None
    if isinstance(record, Measurement):
        found = record.observed.value, record.observed.good
    return record.fingerprint, found, record.part.number, record.feature, record.lot, record.serial


def same_readings(view: Reader, lot: Entry[Lot], record: PieceRecord) -> str | None:
    """Give the gear that is already on record with these very readings."""
    for twin in twins_in_lots(view, record) if record.verdict != "invalid" else ():
        gear = f"piece {twin.piece}" if twin.piece else "a roll"
        if twin.lot_id != lot.id:
            other = view.find(Lot, twin.lot_id)
            return f"{gear} of lot {other.doc.number}" if other else f"{gear} of another lot"
        # A piece may be judged again on its readings, to mend a typo. But a hot gear's readings stay a hot gear's.
        if (twin.piece, twin.feature) != (record.piece, record.feature) or twin.aside:
            return gear
    return None


def placed(view: Reader, lot: Entry[Lot], sample: Tally, record: R, shown_as: int | None) -> R:
    """Give the record with its piece.

    It must be saved before the lot changes, so that no two stations overrun a lot.
    """

    def flagged(code: Any, message: str, piece: int | None) -> R:
        return record.model_copy(
            update={"flags": (*record.flags, Flag(code=code, message=message)), "piece": piece}
        )

    if twin := same_readings(view, lot, record):
        return flagged("duplicate", f"These are the readings of {twin}, so they do not count again.", None)
    if decision_in_force(view, lot.id):
        return flagged(
            "late", "This roll arrived after its lot was decided, and is no part of the sample.", record.piece
        )
    if record.piece and not sample.may_be_from(record.piece, record.feature, record.cavity):
        return flagged(
            "surplus", f"Piece {record.piece} is from another cavity, so this is another gear.", None
        )
    if record.piece:
        counted = sample.counted.get((record.piece, record.feature))
        if counted is None:
            return record.model_copy(update={"replaces": None})
        return record.model_copy(update={"replaces": counted.id, "cavity": record.cavity or counted.cavity})
    piece = sample.piece_for(record.feature, record.cavity)
    is_free = (shown_as, record.feature) not in sample.counted and (shown_as or 0) <= sample.plan.sample_size
    if shown_as and is_free and sample.may_be_from(shown_as, record.feature, record.cavity):
        piece = shown_as
    if piece is None and sample.next_piece(record.feature):
        return flagged("surplus", "The pieces that the sample still needed are from other cavities.", None)
    if piece is None:
        return flagged("surplus", "The sample was already complete, so this roll is no part of it.", None)
    if shown_as not in (None, piece):
        return flagged(
            "renumbered", f"Its station called it piece {shown_as}, which another had taken.", piece
        )
    return record.model_copy(update={"piece": piece})


def void(tx: Writer, form: ReasonForm, record_id: UUID) -> Entry[Void]:
    """Void a record. It stays, marked as void, and counts for nothing."""
    record = tx.get(PieceRecord, record_id)
    if tx.last(Void, record_id):
        raise Conflict("This record is already void.")
    return tx.append(Void(), record.id, form.reason)
