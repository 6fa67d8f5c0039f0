"""Where a lot's parts went."""

from uuid import UUID

from inspect_svc.features.documents.models import CERTIFICATES, Report
from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.nonconformances.queries import sorted_out
from inspect_svc.features.shipments.models import Shipment, Shipped
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import Withdrawal


def good_pieces(view: Reader, lot: Entry[Lot]) -> int:
    """Less those that failed in its sample, or that a sort found bad."""
    return lot.doc.plan.lot_size - max(lot_tally(view, lot).failed, sorted_out(view, lot.id))


def shipments_of(view: Reader, lot_id: UUID) -> list[Entry[Shipment]]:
    """Oldest first, without those that were withdrawn."""
    ids = (line.doc.shipment_id for line in view.about(Shipped, lot_id))
    return [view.get(Shipment, each) for each in ids if not view.last(Withdrawal, each)]


def certificates_of(view: Reader, lot_id: UUID) -> list[Entry[Report]]:
    """Its own, and those of its shipments."""
    subjects = [lot_id, *(each.id for each in shipments_of(view, lot_id))]
    reports = (report for subject in subjects for report in view.about(Report, subject))
    return [report for report in reports if report.doc.kind in CERTIFICATES]


def quantity_shipped(view: Reader, lot_id: UUID) -> int:
    return sum(each.doc.lots[lot_id] for each in shipments_of(view, lot_id))


def reached_text(view: Reader, lot_id: UUID) -> str:
    """Empty if none of it was shipped."""
    found = [
        f"{each.doc.lots[lot_id]:,} to {each.doc.customer} in shipment {each.doc.number} of {each.doc.on}"
        for each in shipments_of(view, lot_id)
    ]
    return f"It was shipped: {'; '.join(found)}." if found else ""
