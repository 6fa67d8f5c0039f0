"""Where a lot's parts went."""

from uuid import UUID

from inspect_svc.store.documents import Shipment, Shipped, Withdrawal
from inspect_svc.store.ledger import Entry, Reader


def shipments_of(view: Reader, lot_id: UUID) -> list[Entry[Shipment]]:
    """Oldest first, without those that were withdrawn."""
    ids = (line.doc.shipment_id for line in view.about(Shipped, lot_id))
    return [view.get(Shipment, each) for each in ids if not view.last(Withdrawal, each)]


def quantity_shipped(view: Reader, lot_id: UUID) -> int:
    return sum(each.doc.lots[lot_id] for each in shipments_of(view, lot_id))


def reached_text(view: Reader, lot_id: UUID) -> str:
    """Empty if none of it was shipped."""
    found = [
        f"{each.doc.lots[lot_id]:,} to {each.doc.customer} in shipment {each.doc.number} of {each.doc.on}"
        for each in shipments_of(view, lot_id)
    ]
    return f"It was shipped: {'; '.join(found)}." if found else ""
