"""What a shipment rests on."""

from uuid import UUID

from inspect_svc.features.claims.examining import faults_of
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.queries import issued
from inspect_svc.features.lots.quantities import pieces_left
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import Withdrawal
from tolerances.names import print_key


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


def shipment_warnings(view: Reader, shipment: Entry[Shipment]) -> list[str]:
    """Say which of its lots were meant for another customer, and which certificates fall for that."""
    warnings = []
    for lot in (lot_of(view, lot_id) for lot_id in shipment.doc.lots):
        own = lot.doc.customer
        if print_key(own) not in ("", print_key(shipment.doc.customer)) and not view.last(
            Withdrawal, shipment.id
        ):
            warning = f"Lot {lot.doc.number} is for {own}, and this shipment goes to {shipment.doc.customer}."
            if certificates := issued(view, lot.id, "certificate"):
                warning += (
                    f" So the lot's certificate {certificates[-1].doc.number} is suspended. Tell {own}."
                )
            warnings.append(warning)
    return warnings
