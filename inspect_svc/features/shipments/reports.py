"""A shipment's certificate."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.certificates import certified_lot
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.shipments.actions import why_no_certificate
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.ledger.entries import Entry, Reader
from reports.pdf.certificate import Certificate, certificate_pdf
from reports.pdf.document import Heading
from reports.wording import given


def shipment_certificate(view: Reader, shipment: Entry[Shipment]) -> Certificate:
    doc = shipment.doc
    head = [("Customer", doc.customer), ("Order", doc.order), ("Shipment", f"{doc.number}, of {doc.on}")]
    return Certificate(
        given(head), [certified_lot(view, signed_lot(view, each), count) for each, count in doc.lots.items()]
    )


def require_shippable(view: Reader, shipment_id: UUID) -> Entry[Shipment]:
    shipment = view.get(Shipment, shipment_id)
    for lot_id in shipment.doc.lots:
        signed_lot(view, lot_id)
    if obstacle := why_no_certificate(view, shipment):
        raise Conflict(f"This shipment cannot be certified. {obstacle}")
    return shipment


def make_shipment_report(view: Reader, subject: UUID, heading: Heading) -> bytes:
    shipment = require_shippable(view, subject)
    return certificate_pdf(shipment_certificate(view, shipment), heading)
