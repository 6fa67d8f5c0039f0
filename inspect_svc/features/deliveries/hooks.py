"""What held deliveries tell a lot."""

from typing import Any
from uuid import UUID

from inspect_svc.features.deliveries.models import HeldDelivery, Settlement
from inspect_svc.features.deliveries.queries import unsettled
from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.hooks import CHECKING_SIGNED, HELD_DELIVERIES
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import lots_of_run
from inspect_svc.features.lots.queries import namesakes
from inspect_svc.features.runs.queries import runs_numbered
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.triggers import after_append


@HELD_DELIVERIES.answer
def _of_a_lot(view: Reader, lot: Entry[Lot]) -> list[str]:
    """They go by number, since a lot that a restore lost is opened again under another id."""
    numbers = filter(None, (lot.doc.number, lot.doc.run.name if lot.doc.run else ""))
    return [each.doc.what for number in numbers for each in unsettled(view, number)]


@CHECKING_SIGNED.listen
def _require_signed(view: Reader, lot_id: UUID) -> None:
    view.signed(HeldDelivery)
    view.signed(Settlement)


@after_append(HeldDelivery, Settlement)
def _follow(tx: Writer, entry: Entry[Any]) -> None:
    if number := tx.get(HeldDelivery, entry.subject).doc.number:
        of_runs = (lot for run_id in runs_numbered(tx, number) for lot in lots_of_run(tx, run_id))
        for lot in (*namesakes(tx, number, ()), *of_runs):
            refresh_lot(tx, lot.id)
