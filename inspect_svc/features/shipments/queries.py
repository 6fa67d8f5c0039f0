"""Find a lot's shipments."""

from uuid import UUID

from inspect_svc.features.claims.examining import faults_of
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.lots.quantities import pieces_left
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.shipments.models import Shipment, Shipped
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import Withdrawal


def shipments_of(view: Reader, lot_id: UUID) -> list[Entry[Shipment]]:
    """List a lot's shipments oldest first, without those that were withdrawn."""
    ids = (line.doc.shipment_id for line in view.about(Shipped, lot_id))
    return [view.get(Shipment, each) for each in ids if not view.last(Withdrawal, each)]


def _own_faults(view: Reader, shipment: Entry[Shipment]) -> list[str]:
    if withdrawal := view.last(Withdrawal, shipment.id):
        return [f"The shipment was withdrawn by {withdrawal.who}: {withdrawal.why}"]
    lots = (lot_of(view, lot_id) for lot_id in shipment.doc.lots)
    return [
        f"More of lot {lot.doc.number} was shipped than it has good pieces. Withdraw a shipment."
        for lot in lots
        if pieces_left(view, lot) < 0
    ]


def basis_of_shipment(view: Reader, shipment_id: UUID) -> Basis:
    shipment = view.get(Shipment, shipment_id)
    return Basis(releases=list(shipment.doc.lots), own_faults=lambda: _own_faults(view, shipment))


def shipment_doubt(view: Reader, shipment_id: UUID) -> str | None:
    """Say why a shipment cannot be certified, or give None."""
    return " ".join(faults_of(view, basis_of_shipment(view, shipment_id))) or None
