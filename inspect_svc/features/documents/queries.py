"""Find issued reports."""

from collections.abc import Mapping
from uuid import UUID

from inspect_svc.errors import NotFound
from inspect_svc.features.documents.models import Report
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.names import print_key
from tolerances.quality.selection import Selection


def issued(
    view: Reader, subject: UUID, kind: str | None = None, asked: Selection | None = None
) -> list[Entry[Report]]:
    """List a subject's reports. With `asked`, those on that selection alone: one of them corrects the one before."""

    def key(selection: Mapping[str, object]) -> dict[str, str]:
        return {name: print_key(str(value)) for name, value in selection.items()}

    found = [entry for entry in view.about(Report, subject) if kind in (None, entry.doc.kind)]
    return found if asked is None else [each for each in found if key(each.doc.selection) == key(asked.asked)]


def report_numbered(view: Reader, number: str) -> Entry[Report]:
    found = view.labeled(Report, number.replace("\0", ""))
    if not found:
        raise NotFound("No report has this number. Check it.")
    return found[0]
