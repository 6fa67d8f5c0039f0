"""A shipment's certificate."""

from inspect_svc.features.lots.certificates import certified_lot
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.store.documents import Shipment
from reports.pdf.certificate import Certificate
from reports.wording import given


def shipment_certificate(view: Reader, shipment: Entry[Shipment]) -> Certificate:
    doc = shipment.doc
    head = [("Customer", doc.customer), ("Order", doc.order), ("Shipment", f"{doc.number}, of {doc.on}")]
    return Certificate(
        given(head), [certified_lot(view, lot_of(view, each), count) for each, count in doc.lots.items()]
    )
