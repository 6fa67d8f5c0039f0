"""Draft, issue and fetch reports; and the key that signs them."""

from typing import TYPE_CHECKING, Literal, TypeAlias
from uuid import UUID

from inspect_svc.features.documents.actions import IssueForm, draft, issue, write_workbook
from inspect_svc.features.documents.keys import KeyForm, set_document_key
from inspect_svc.features.documents.kinds import report_kinds
from inspect_svc.features.documents.models import Report
from inspect_svc.features.documents.queries import report_numbered
from inspect_svc.features.documents.replies import (
    DocumentKeyReply,
    ReportList,
    ReportReply,
    ReportRow,
    ReportStandingReply,
)
from inspect_svc.features.documents.standing import report_doubt, standing_of_report
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import attachment_of
from inspect_svc.web.access import ADMIN, ENGINEER, READER, actor, base_url, store, view
from inspect_svc.web.replies import Download, stored
from inspect_svc.web.routing import FileData, route
from tolerances.quality.selection import Selection

if TYPE_CHECKING:
    KindName: TypeAlias = str
    WorkbookName: TypeAlias = str
else:
    KindName = Literal[*report_kinds()]
    WorkbookName = Literal[*(name for name, kind in report_kinds().items() if kind.workbook)]


class ReportOf(Selection):
    """A capability report, a toolroom sheet and a process study take a selection of pieces."""

    kind: KindName
    of: UUID


class PostedReport(ReportOf, IssueForm):
    pass


class ReportSearch(Paging):
    of: UUID


@route("GET /draft", READER, query=ReportOf, tag="records")
def get_draft(query: ReportOf) -> Download:
    """Download a report as it would be now, without a number."""
    return Download(f"{query.kind}.pdf", draft(view(), query.kind, query.of, base_url(), query))


@route("POST /reports", ENGINEER, body=PostedReport, tag="records")
def issue_report(form: PostedReport) -> ReportReply:
    """Issue a report, with a number."""
    return ReportReply(**stored(issue(store(), actor(), form, form.kind, form.of, base_url(), form)))


@route("GET /reports", READER, query=ReportSearch, tag="records")
def list_reports(search: ReportSearch) -> ReportList:
    """List the reports issued `of` one lot, inspection, revision, study, audit or review.

    `doubt` says why one no longer says what is so.
    """
    return ReportList.paged(
        view().about(Report, search.of),
        search,
        lambda report: ReportRow(**stored(report), doubt=report_doubt(view(), report)),
    )


@route("GET /reports/<number>", READER, tag="records")
def get_report(number: str) -> Download:
    """Download a report's PDF, byte for byte as issued."""
    return Download(*attachment_of(view(), report_numbered(view(), number).id))


@route("GET /reports/<number>/standing", READER, tag="records")
def get_report_standing(number: str) -> ReportStandingReply:
    """Tell whether an issued report of any kind still says what is so, and why not."""
    standing = standing_of_report(view(), report_numbered(view(), number))
    return ReportStandingReply(holds=standing.holds, reasons=standing.reasons)


class PostedKey(KeyForm):
    file: FileData | None = None


class WorkbookOf(Selection):
    kind: WorkbookName
    of: UUID


@route("GET /workbook", READER, query=WorkbookOf, tag="paperwork")
def get_workbook(query: WorkbookOf) -> Download:
    """Download the first-article results of a lot or a run, or a revision's capability, as xlsx."""
    return Download(
        f"{query.kind}.xlsx", lambda file: write_workbook(view(), query.kind, query.of, file, query)
    )


@route("PUT /plant/document-key", ADMIN, body=PostedKey, tag="paperwork")
def change_document_key(form: PostedKey) -> DocumentKeyReply:
    """Sign PDFs with the plant's PKCS#12 file. Without a file, gearqc makes a new key."""
    entry = set_document_key(store(), actor(), form, form.file.upload() if form.file else None)
    return DocumentKeyReply(**stored(entry))
