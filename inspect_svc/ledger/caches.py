"""The tables that only make the ledger quick to search, and the one way in which they follow from it."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import sqlalchemy as sa

from inspect_svc.features.lots.caches import lot_row
from inspect_svc.features.lots.counting import uncounted_rows
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import amended
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.records.caches import inspection_row
from inspect_svc.features.records.tables import inspections, uncounted
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import run_row, standing_of_run
from inspect_svc.features.runs.shots import shot_rows
from inspect_svc.features.runs.tables import runs, shots
from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.entries import D, Entry, Reader, Writer, entry_of, kind_names
from inspect_svc.ledger.models import Upgrade
from inspect_svc.ledger.raw import raw
from inspect_svc.ledger.tables import entries
from tolerances.quality.standing import LET_GO
from tolerances.record import PieceRecord

# Raise it with any change to what these tables hold. The next start then rebuilds them, and verify does not take
# the old rows for tampering.
CACHE_VERSION = 4
Rows = Iterator[dict[str, Any]]


def all_entries(view: Reader, model: type[D]) -> Iterator[Entry[D]]:
    query = entries.select().where(entries.c.kind.in_(kind_names(model))).order_by(entries.c.seq)
    return (entry_of(model, row) for row in streamed(view.connection, query))


def _lot_rows(view: Reader) -> Rows:
    for lot in (amended(view, each) for each in all_entries(view, Lot)):
        yield lot_row(view, lot, standing_of_lot(view, lot))


# In order of seq. A table's rows may be worked out from the tables above it, and a lot's from the lots before it.
CACHES: dict[sa.Table, Callable[[Reader], Rows]] = {
    inspections: lambda view: map(inspection_row, all_entries(view, PieceRecord)),
    uncounted: uncounted_rows,
    shots: shot_rows,
    runs: lambda view: (run_row(run, standing_of_run(view, run)) for run in all_entries(view, Run)),
    lots: _lot_rows,
}


def cache_version(view: Reader) -> int:
    """That of the stored rows."""
    upgrades = view.every(Upgrade)
    return upgrades[-1].doc.caches if upgrades else 1


def rebuild(tx: Writer, advance: Callable[[int, int], None]) -> list[str]:
    """Make every cache anew. Gives a sentence for each lot whose standing that changed."""
    before = {row.seq: row for row in tx.connection.execute(raw(lots))}
    last = tx.began_at.seq if tx.began_at else 0
    for done, (table, rows_of) in enumerate(CACHES.items()):
        tx.connection.execute(table.delete())
        rows = rows_of(tx)
        while batch := list(islice(rows, 1 if table is lots else 200)):
            tx.connection.execute(table.insert(), batch)
            advance(done * last + batch[-1]["seq"], len(CACHES) * last)
    changes = []
    for now in tx.connection.execute(raw(lots).order_by(lots.c.seq)).all():
        was = before.get(now.seq)
        said = _standing(was) if was else "not listed"
        if said != _standing(now):
            changes.append(
                f"Lot {tx.by_seq(Lot, [now.seq])[0].doc.number} was {said}, and is {_standing(now)}."
            )
    return changes


def _standing(row: sa.Row[Any]) -> str:
    doubt = " but no longer holds" if row.state in LET_GO and row.holds == 0 else ""
    first = row.first_result or "undecided"
    return f"{row.state}{doubt} ({row.done} inspected, {row.failed} failed; at first {first})"
