"""Find a lot's shipments."""

from uuid import UUID

from inspect_svc.features.shipments.models import Shipment, Shipped
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import Withdrawal


def shipments_of(view: Reader, lot_id: UUID) -> list[Entry[Shipment]]:
    """List a lot's shipments oldest first, without those that were withdrawn."""
    ids = (line.doc.shipment_id for line in view.about(Shipped, lot_id))
    return [view.get(Shipment, each) for each in ids if not view.last(Withdrawal, each)]
