"""What shipments tell a lot."""

from uuid import UUID

from inspect_svc.features.documents.models import Report
from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.hooks import CHECKING_SIGNED, SHIPMENTS, ShippedPieces
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.shipments.models import Shipment, Shipped
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.models import Withdrawal
from inspect_svc.ledger.triggers import after_append, before_append

before_append(Shipped)(signed_lot)


@SHIPMENTS.answer
def _shipments(view: Reader, lot_id: UUID) -> list[ShippedPieces]:
    """A page asks this many times, and a lot may have hundreds."""
    known = view.remembered
    if (key := ("shipments", lot_id)) not in known:
        ids = [line.doc.shipment_id for line in view.about(Shipped, lot_id)]
        withdrawn = {each.subject: each.seq for each in view.about_any(Withdrawal, ids)}
        certified = {each.subject for each in view.about_any(Report, ids)}
        known[key] = [
            ShippedPieces(
                shipment=each.named,
                customer=each.doc.customer,
                order=each.doc.order,
                on=each.doc.on,
                quantity=each.doc.lots[lot_id],
                seq=each.seq,
                withdrawn=withdrawn.get(each.id),
                certified=each.id in certified,
            )
            for each in view.about_any(Shipment, ids)
        ]
    return list(known[key])


@CHECKING_SIGNED.listen
def _require_signed(view: Reader, lot_id: UUID) -> None:
    for line in view.signed(Shipped, lot_id):
        view.signed(Shipment, line.doc.shipment_id)
        view.signed(Withdrawal, line.doc.shipment_id)


@after_append(Shipped)
def _follow_shipment(tx: Writer, line: Entry[Shipped]) -> None:
    refresh_lot(tx, line.subject)


@after_append(Withdrawal)
def _follow_withdrawal(tx: Writer, withdrawal: Entry[Withdrawal]) -> None:
    if shipment := tx.find(Shipment, withdrawal.subject):
        for lot_id in shipment.doc.lots:
            refresh_lot(tx, lot_id)
