"""Whether an issued report still says what is so."""

from dataclasses import dataclass
from uuid import UUID

from inspect_svc.features.documents.basis import EXAMINE, Basis
from inspect_svc.features.documents.kinds import EVERYTHING, report_kind, report_kinds
from inspect_svc.features.documents.models import Report
from inspect_svc.features.documents.queries import issued
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.quality.selection import Selection


@dataclass(frozen=True)
class ReportStanding:
    doubts: tuple[str, ...]  # what has become of its basis
    corrected_by: str | None  # the number of the report that is in force in its place

    @property
    def reasons(self) -> tuple[str, ...]:
        """Give every reason why it no longer holds."""
        corrected = [f"It was corrected by report {self.corrected_by}."] if self.corrected_by else []
        return (*corrected, *self.doubts)

    @property
    def holds(self) -> bool:
        return not self.reasons


def basis_as_issued(view: Reader, report: Entry[Report]) -> Basis:
    basis = report_kind(report.doc.kind, report.doc.asked).rests_on(view, report.subject)
    return basis.as_issued(report.seq, report.doc.records, report.doc.imports)


def standing_of_report(view: Reader, report: Entry[Report]) -> ReportStanding:
    found = EXAMINE(view, basis_as_issued(view, report))
    latest = issued(view, report.subject, report.doc.kind, report.doc.asked)[-1]
    corrected_by = None if latest.id == report.id else latest.doc.number
    doubts = list(found.faults)
    is_certificate = report_kinds()[report.doc.kind].is_certificate
    if doubts and is_certificate:
        return ReportStanding(("This certificate is suspended: it no longer holds.", *doubts), corrected_by)
    lots_moved = any(found.lot_states.get(lot) != state for lot, state in report.doc.lot_states.items())
    was_cleared = report.doc.in_doubt and not found.faults
    if lots_moved or was_cleared or found.last_change > report.seq:
        remedy = "" if corrected_by else " Issue a correction."
        doubts += [*found.lot_news, f"Its records have changed since this was issued.{remedy}"]
    return ReportStanding(tuple(doubts), corrected_by)


def report_doubt(view: Reader, report: Entry[Report]) -> str | None:
    """Say in one text what has become of a report's basis, or give None."""
    return " ".join(standing_of_report(view, report).doubts) or None


def faults_of_report(
    view: Reader, name: str, subject: UUID, asked: Selection = EVERYTHING
) -> tuple[str, ...]:
    """Say why a report of this kind could not be relied on, if it were made now."""
    return EXAMINE(view, report_kind(name, asked).rests_on(view, subject)).faults
