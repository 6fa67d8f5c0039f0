"""Save many records of one lot at once. They are judged and placed first, so that stations hardly wait."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.inspections.actions import placed
from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.lots.standing import last_own_entry
from inspect_svc.features.records.queries import digest_of, digests_outside_lots, recount_outside_lots
from inspect_svc.ledger.entries import Actor, Encoded, Entry, Reader, Writer
from inspect_svc.ledger.store import Store
from tolerances.quality.lots import PieceRoll
from tolerances.record import Flag, PieceRecord

Judged = Sequence[tuple[PieceRecord, bytes | None]]  # each with its packed readings
_TRIES = 4


@dataclass(frozen=True)
class _Batch:
    lot: Entry[Lot]
    seen: int  # the lot's last entry
    ids: list[UUID]  # of all, in order
    earlier: dict[UUID, Entry[PieceRecord]]  # those that were saved before
    new: list[Encoded[PieceRecord]]
    readings: dict[UUID, bytes]


def _batch(view: Reader, number: str, judged: Judged) -> _Batch:
    lot = lot_numbered(view, number)
    earlier = {record.id: found for record, _ in judged if (found := view.find(PieceRecord, record.id))}
    fresh = [record for record, _ in judged if record.id not in earlier]
    before = running_tally(view, lot)
    first_with: dict[str | None, PieceRecord] = {}
    twins = {
        record.id: first
        for record in fresh
        if record.verdict != "invalid" and digest_of(record)
        if (first := first_with.setdefault(digest_of(record), record)) is not record
    }
    # A record that has no piece must not be given one that another of the batch has.
    taken = (
        PieceRoll(each.id, each.piece, each.feature, "pass", each.cavity, True)
        for each in fresh
        if each.piece and each.id not in twins
    )
    after, new = before.plus(taken), []
    for record in fresh:
        if twin := twins.get(record.id):
            gear = f"piece {twin.piece}" if twin.piece else "a roll"
            flag = Flag(
                code="duplicate", message=f"These are the readings of {gear}, so they do not count again."
            )
            record = record.model_copy(update={"flags": (*record.flags, flag), "piece": None})
        else:
            record = placed(view, lot, before if record.piece else after, record, None)
        new.append(Encoded.of(record))
    readings = {record.id: packed for record, packed in judged if packed}
    return _Batch(lot, last_own_entry(view, lot), [record.id for record, _ in judged], earlier, new, readings)


def _save(tx: Writer, batch: _Batch, reason: str) -> list[Entry[PieceRecord]]:
    added = tx.append_all([(each, each.document.id) for each in batch.new], batch.lot.id, reason)
    loose = digests_outside_lots(tx, batch.lot.id)
    for entry in added:
        if entry.id in batch.readings:
            tx.keep_readings(entry.seq, batch.readings[entry.id])
        if digest_of(entry.doc) in loose:
            recount_outside_lots(tx, entry, in_a_lot=True)
    if added:
        refresh_lot(tx, batch.lot.id)
    saved = batch.earlier | {entry.id: entry for entry in added}
    return [saved[each] for each in batch.ids]


def file_records(
    store: Store,
    actor: Actor,
    number: str,
    reason: str,
    judge: Callable[[Reader], Judged],
    also: Callable[[Writer], object] = lambda tx: None,
) -> list[Entry[PieceRecord]]:
    """Save all that `judge` gives for the lot of this number, or none. It is asked again if the lot changes first."""
    for _ in range(_TRIES):
        with store.read() as view:
            batch = _batch(view, number, judge(view))
        with store.write(actor) as tx:
            if last_own_entry(tx, batch.lot) == batch.seen:
                saved = _save(tx, batch, reason)
                also(tx)
                return saved
    raise Conflict(f"Lot {number} is being inspected elsewhere just now. Nothing was saved. Send this again.")
