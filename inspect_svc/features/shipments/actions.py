"""A shipment: a quantity from one or more released lots, never more than they hold."""

from datetime import timedelta
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.actions import LotSize
from inspect_svc.features.lots.quantities import pieces_left
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.lots.signed import SignedLot, signed_lot
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.plant.queries import today, zone_of
from inspect_svc.features.shipments.models import Shipment, ShipmentHead, Shipped
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.models import Withdrawal
from tolerances.errors import InputError
from tolerances.model import Model, Name
from tolerances.names import as_printed, print_key

MOST_LOTS = 20
_FARTHEST_AHEAD = timedelta(days=31)


class ShipmentLine(Model):
    lot: Name
    quantity: LotSize


class ShipmentForm(ShipmentHead):
    lots: tuple[ShipmentLine, ...] = Field(min_length=1, max_length=MOST_LOTS)


def _require_free_number(view: Reader, number: str) -> None:
    for label in view.labels(Shipment):
        taken = view.labeled(Shipment, label) if print_key(label) == print_key(number) else []
        if any(not view.last(Withdrawal, each.id) for each in taken):
            raise Conflict(f"Shipment {number} is already on record. Give this one another number.")


def signed_lots(view: Reader, form: ShipmentForm) -> list[tuple[SignedLot, int]]:
    """Give each lot with its quantity. Called before `ship`, it takes the long check out of the writers' lock."""
    return [(signed_lot(view, lot_numbered(view, line.lot).id), line.quantity) for line in form.lots]


def ship(tx: Writer, form: ShipmentForm) -> Entry[Shipment]:
    _require_free_number(tx, form.number)
    lots = signed_lots(tx, form)
    if len({lot.id for lot, _ in lots}) < len(lots):
        raise InputError("A lot is named twice. Give it once, with its whole quantity.")
    if len({lot.doc.revision_id for lot, _ in lots}) > 1:
        raise InputError("These lots are of different parts or revisions. Record a shipment for each.")
    opened = max(lot.at for lot, _ in lots).astimezone(zone_of(tx)).date()
    if form.on and not opened <= form.on <= today(tx) + _FARTHEST_AHEAD:
        raise InputError("That day is before a lot was opened, or more than a month ahead. Check the date.")
    for lot, quantity in lots:
        if why := standing_of_lot(tx, lot).why_no_certificate:
            raise Conflict(f"Lot {lot.doc.number} cannot be shipped under a certificate. {why}")
        if quantity > (left := max(0, pieces_left(tx, lot))):
            raise Conflict(
                f"Lot {lot.doc.number} has only {left:,} pieces left. Ship fewer, or add another lot."
            )
    shipment = Shipment(
        **form.model_dump(exclude={"number", "on", "lots"}),
        number=as_printed(form.number),
        part=lots[0][0].doc.part,
        on=form.on or today(tx),
        lots={lot.id: quantity for lot, quantity in lots},
    )
    entry = tx.append(shipment)
    for lot, _ in lots:
        tx.append(Shipped(shipment_id=entry.id), lot.id)
    return entry


def withdraw_shipment(tx: Writer, form: ReasonForm, shipment_id: UUID) -> Entry[Shipment]:
    """Withdraw a shipment that was entered wrongly, or came back. Its pieces and its number are free again."""
    shipment = tx.get(Shipment, shipment_id)
    if tx.last(Withdrawal, shipment_id):
        raise Conflict("This shipment is already withdrawn.")
    tx.append(Withdrawal(), shipment_id, form.reason)
    return shipment
