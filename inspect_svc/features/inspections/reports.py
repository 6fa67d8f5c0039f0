"""The report on one roll."""

from dataclasses import replace
from uuid import UUID

from inspect_svc.features.documents.headings import heading_of
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.inspections.queries import basis_of_record
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import confirmation, revision_of
from inspect_svc.features.records.corrected import with_corrected_names
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.inspection import inspection_report
from tolerances.record import Record


def _make_inspection(view: Reader, subject: UUID, heading: Heading) -> bytes:
    entry = view.get(Record, subject)
    void = view.last(Void, subject)
    voided = f"Voided by {void.who}: {void.why}" if void else ""
    record = with_corrected_names(view, entry.doc)
    known = record.revision_id and view.last(Revision, record.revision_id)
    confirmed = confirmation(revision_of(view, known.subject), heading.zone) if known else ""
    return inspection_report(
        record, view.trace(entry.seq), heading, voided, exclusion_of(view, entry.seq), confirmed
    )


def _heading(view: Reader, subject: UUID, base_url: str) -> Heading:
    entry = view.get(Record, subject)
    heading = heading_of(view, f"Record {subject}", f"{base_url}/inspections/{subject}")
    return replace(heading, at=entry.at, checkpoint=str(entry.checkpoint))


declare_report(
    ReportKind(
        "inspection",
        "Inspection report",
        "INS",
        _make_inspection,
        page="inspections.show",
        rests_on=basis_of_record,
        own_heading=_heading,
    )
)
