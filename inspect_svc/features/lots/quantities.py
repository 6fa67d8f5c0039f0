"""How many of a lot's pieces are good, and where they went."""

from uuid import UUID

from inspect_svc.features.documents.kinds import report_kinds
from inspect_svc.features.documents.models import Report
from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.hooks import SHIPMENTS, SORTS, ShippedPieces
from inspect_svc.features.lots.models import Lot
from inspect_svc.ledger.entries import Entry, Reader


def sorted_out(view: Reader, lot_id: UUID) -> int:
    return sum(each.taken_out for each in SORTS(view, lot_id))


def sort_text(view: Reader, lot_id: UUID) -> str:
    """Say what sorts took off the lot. The text is empty if they took nothing."""
    bad = sorted_out(view, lot_id)
    if any(each.at_most for each in SORTS(view, lot_id)):
        return (
            f"A sort of its run took out up to {bad:,} nonconforming pieces of it, which are not certified."
        )
    return f"A sort took out {bad:,} nonconforming pieces, which are not certified." if bad else ""


def good_pieces(view: Reader, lot: Entry[Lot]) -> int:
    """Count the lot's pieces, less those that failed in its sample and those that a sort found bad."""
    size = lot.doc.plan.lot_size
    failed = lot_tally(view, lot).failed
    sorts = SORTS(view, lot.id)
    # Only a sort of more pieces than were left can have found the sample's failed ones again.
    found_twice = max((min(each.pieces - (size - failed), each.taken_out) for each in sorts), default=0)
    return max(0, size - failed - sorted_out(view, lot.id) + max(0, min(found_twice, failed)))


def shipped(view: Reader, lot_id: UUID) -> list[ShippedPieces]:
    """List the lot's shipments that stand, oldest first."""
    return [each for each in SHIPMENTS(view, lot_id) if not each.withdrawn]


def quantity_shipped(view: Reader, lot_id: UUID) -> int:
    return sum(each.quantity for each in shipped(view, lot_id))


def certificates_of(view: Reader, lot_id: UUID) -> list[Entry[Report]]:
    """List the lot's own certificates, and those of its shipments."""
    subjects = [lot_id, *(each.shipment.id for each in shipped(view, lot_id))]
    reports = (report for subject in subjects for report in view.about(Report, subject))
    return [report for report in reports if report_kinds()[report.doc.kind].is_certificate]


def reached_text(view: Reader, lot_id: UUID) -> str:
    """Say to whom the lot was shipped. The text is empty if none of it was."""
    found = [
        f"{each.quantity:,} to {each.customer} in shipment {each.shipment.name} of {each.on}"
        for each in shipped(view, lot_id)
    ]
    return f"It was shipped: {'; '.join(found)}." if found else ""


def pieces_left(view: Reader, lot: Entry[Lot]) -> int:
    """Count the good pieces that were not shipped. A later sort can make this negative."""
    return good_pieces(view, lot) - quantity_shipped(view, lot.id)


def consequences_text(view: Reader, lot_id: UUID) -> str:
    """Say what falls with the lot's release, for whoever is about to take that back."""
    numbers = [each.doc.number for each in certificates_of(view, lot_id)]
    falling = f"Its certificates will be suspended: {', '.join(numbers)}." if numbers else ""
    return f"{reached_text(view, lot_id)} {falling}".strip()
