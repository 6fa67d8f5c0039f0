"""A shipment's certificate."""

from uuid import UUID

from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.lots.certificates import certified_lot
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.features.shipments.queries import basis_of_shipment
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


def _make_shipment(view: Reader, subject: UUID, heading: Heading) -> bytes:
    shipment = view.get(Shipment, subject)
    return certificate_pdf(shipment_certificate(view, shipment), heading)


declare_report(
    ReportKind(
        "shipment",
        "Certificate for the shipment",
        "COC",
        _make_shipment,
        page="shipments.show",
        rests_on=basis_of_shipment,
        is_certificate=True,
    )
)
