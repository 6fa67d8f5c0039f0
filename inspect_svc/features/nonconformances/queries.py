"""Find nonconformance reports."""

from uuid import UUID

from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.ledger.entries import Entry, Reader


def nonconformances_of(view: Reader, subject: UUID) -> list[Entry[Nonconformance]]:
    """List the reports on a lot or a run, each in its latest version."""
    return list({entry.subject: entry for entry in view.labeled(Nonconformance, str(subject))}.values())


def supplier_of(view: Reader, report: Nonconformance) -> UUID:
    """Give the supplier that the report counts against. A lot's supplier may have been amended since."""
    lot = find_lot(view, UUID(report.of))
    return lot.doc.supplier.id if lot else report.supplier_id


def nonconformances_against(view: Reader, supplier_id: UUID) -> list[Entry[Nonconformance]]:
    found = (each for each in view.current(Nonconformance) if supplier_of(view, each.doc) == supplier_id)
    return [each for each in found if each.doc.state != "withdrawn"]
