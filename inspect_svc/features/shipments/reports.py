"""A shipment's certificate."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.documents.models import Report
from inspect_svc.features.lots.certificates import certified_lot
from inspect_svc.features.lots.doubts import CHANGED, lot_changed_since
from inspect_svc.features.lots.queries import lot_of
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


def _make_shipment(view: Reader, subject: UUID, heading: Heading) -> bytes:
    shipment = require_shippable(view, subject)
    return certificate_pdf(shipment_certificate(view, shipment), heading)


def _doubt(view: Reader, report: Entry[Report]) -> str | None:
    shipment = view.get(Shipment, report.subject)
    if why := why_no_certificate(view, shipment):
        return f"This certificate no longer holds. {why}"
    lots = (lot_of(view, each) for each in shipment.doc.lots)
    return CHANGED if any(lot_changed_since(view, report, lot) for lot in lots) else None


declare_report(
    ReportKind(
        "shipment",
        "Certificate for the shipment",
        "COC",
        _make_shipment,
        page="shipments.show",
        is_certificate=True,
        require_issuable=require_shippable,
        doubt=_doubt,
    )
)
