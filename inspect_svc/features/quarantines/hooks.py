"""What quarantines tell a lot."""

from uuid import UUID

from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.hooks import CHECKING_SIGNED, QUARANTINES, Quarantined
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.quarantines.models import Lift, Quarantine
from inspect_svc.features.quarantines.queries import lots_in, quarantines_of
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.triggers import after_append


@QUARANTINES.answer
def _quarantines(view: Reader, lot: Entry[Lot]) -> list[Quarantined]:
    return [Quarantined(each, view.last(Lift, each.id)) for each in quarantines_of(view, lot)]


@CHECKING_SIGNED.listen
def _require_signed(view: Reader, lot_id: UUID) -> None:
    view.signed(Quarantine)
    view.signed(Lift)


@after_append(Quarantine, Lift)
def _follow(tx: Writer, entry: Entry[Quarantine | Lift]) -> None:
    for lot in lots_in(tx, tx.get(Quarantine, entry.subject)):
        refresh_lot(tx, lot.id)
