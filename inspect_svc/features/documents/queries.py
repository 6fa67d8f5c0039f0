"""Find issued reports."""

from uuid import UUID

from inspect_svc.errors import NotFound
from inspect_svc.features.documents.models import Report
from inspect_svc.ledger.entries import Entry, Reader


def issued(view: Reader, subject: UUID, kind: str | None = None) -> list[Entry[Report]]:
    return [entry for entry in view.about(Report, subject) if kind in (None, entry.doc.kind)]


def report_numbered(view: Reader, number: str) -> Entry[Report]:
    found = view.labeled(Report, number.replace("\0", ""))
    if not found:
        raise NotFound("No report has this number. Check it.")
    return found[0]
