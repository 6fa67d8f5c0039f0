"""What shipments tell a lot."""

from uuid import UUID

from inspect_svc.features.lots.hooks import SHIPPED, ShippedPieces
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.shipments.models import Shipped
from inspect_svc.features.shipments.queries import shipments_of
from inspect_svc.ledger.entries import Reader
from inspect_svc.ledger.triggers import before_append

before_append(Shipped)(signed_lot)


@SHIPPED.answer
def _shipped(view: Reader, lot_id: UUID) -> list[ShippedPieces]:
    return [
        ShippedPieces(each.named, each.doc.customer, each.doc.on, each.doc.lots[lot_id])
        for each in shipments_of(view, lot_id)
    ]
