"""What any template may use of this feature."""

from collections.abc import Iterable
from uuid import UUID

from inspect_svc.features.lots.models import Lot, origin_of
from inspect_svc.features.lots.queries import listed_lot
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.entries import Entry
from inspect_svc.web.access import view
from reports import lots as lot_words


def _origins(lots: Iterable[Entry[Lot]]) -> dict[UUID, tuple[str, str]]:
    makers = {each.subject: each.doc for each in view().current(Supplier)}
    return {lot.id: origin_of(lot.doc, makers[lot.doc.supplier.id]) for lot in lots}


GLOBALS = {
    "origins": _origins,
    "lot_words": lot_words,
    "with_rows": lambda lots: [(lot, listed_lot(view(), lot.id)) for lot in lots],
}
