"""The tables that only make the ledger quick to search, and the one way in which they follow from it."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import Damaged
from inspect_svc.store.database import streamed
from inspect_svc.store.documents import (
    KINDS,
    Calibration,
    Decision,
    Equipment,
    LookBackDecision,
    Lot,
    Upgrade,
    Void,
)
from inspect_svc.store.indexes import inspection_row, lot_row
from inspect_svc.store.ledger import D, Entry, Reader, Writer, entry_of
from inspect_svc.store.raw import as_stored, raw
from inspect_svc.store.tables import entries, inspections, lots
from tolerances.record import Record

# Raise it with any change to what these tables hold. The next start then rebuilds them, and verify does not take
# the old rows for tampering.
CACHE_VERSION = 1

Rows = Iterator[dict[str, Any]]
_STANDING = ("state", "first_result", "done", "failed")


def _all(view: Reader, model: type[D]) -> Iterator[Entry[D]]:
    query = entries.select().where(entries.c.kind == KINDS[model][0]).order_by(entries.c.seq)
    return (entry_of(model, row) for row in streamed(view.connection, query))


# In order of seq. A table's rows may be worked out from the tables above it.
CACHES: dict[sa.Table, Callable[[Reader], Rows]] = {
    inspections: lambda view: (inspection_row(entry.seq, entry.doc) for entry in _all(view, Record)),
    lots: lambda view: (lot_row(view, lot) for lot in _all(view, Lot)),
}


def cache_version(view: Reader) -> int:
    """That of the stored rows."""
    upgrades = view.every(Upgrade)
    return upgrades[-1].doc.caches if upgrades else 1


def rebuild(tx: Writer) -> list[str]:
    """Make every cache anew. Gives a sentence for each lot whose standing that changed."""
    before = {row.seq: row for row in tx.connection.execute(raw(lots))}
    for table, rows_of in CACHES.items():
        tx.connection.execute(table.delete())
        rows = rows_of(tx)
        while batch := list(islice(rows, 200)):
            tx.connection.execute(table.insert(), batch)
    changes = []
    for now in tx.connection.execute(raw(lots).order_by(lots.c.seq)).all():
        was = before.get(now.seq)
        if was is None or any(getattr(was, name) != getattr(now, name) for name in _STANDING):
            number = tx.by_seq(Lot, [now.seq])[0].doc.number
            changes.append(
                f"Lot {number} was {_standing(was) if was else 'not listed'}, and is {_standing(now)}."
            )
    return changes


def _standing(row: sa.Row[Any]) -> str:
    return (
        f"{row.state} ({row.done} inspected, {row.failed} failed; at first {row.first_result or 'undecided'})"
    )


def require_signed_lot(view: Reader, lot_id: UUID) -> None:
    """That all which decides this lot is as it was signed, with nothing hidden and nothing added."""
    for model in (Lot, Decision):
        view.signed(model, lot_id)
    for shared in (Equipment, Calibration, LookBackDecision):
        view.signed(shared)
    rolls = view.signed(Record, lot_id)
    stored = view.connection.execute(
        raw(inspections).where(inspections.c.lot_id == lot_id).order_by(inspections.c.seq)
    )
    if [row._asdict() for row in stored] != [as_stored(inspection_row(roll.seq, roll.doc)) for roll in rolls]:
        raise Damaged(
            "The list of this lot's rolls does not follow from the ledger. Run gearqc verify, then reindex."
        )
    for roll in rolls:
        view.signed(Void, roll.id)
