"""Draft, issue and fetch reports; and the key that signs them."""

from typing import TYPE_CHECKING, Any, Literal, TypeAlias
from uuid import UUID

from inspect_svc.features.documents.actions import IssueForm, draft, issue, write_workbook
from inspect_svc.features.documents.keys import KeyForm, set_document_key
from inspect_svc.features.documents.kinds import report_doubt, report_kinds
from inspect_svc.features.documents.models import Report
from inspect_svc.features.documents.queries import report_numbered
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import attachment_of
from inspect_svc.web.access import (
    ADMIN,
    ENGINEER,
    READER,
    actor,
    base_url,
    store,
    view,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.routing import FileData, Listing, paged, route, send, stored
from tolerances.model import Model

if TYPE_CHECKING:
    KindName: TypeAlias = str
    WorkbookName: TypeAlias = str
else:
    KindName = Literal[*report_kinds()]
    WorkbookName = Literal[*(name for name, kind in report_kinds().items() if kind.workbook)]


class ReportOf(Model):
    kind: KindName
    of: UUID


class PostedReport(ReportOf, IssueForm):
    pass


class ReportSearch(Paging):
    of: UUID


@route("GET /draft", READER, query=ReportOf, gives=None, tag="records")
def get_draft(query: ReportOf) -> Any:
    """A report as it would be now, without a number."""
    send(download(f"{query.kind}.pdf", draft(view(), query.kind, query.of, base_url())))


@route("POST /reports", ENGINEER, body=PostedReport, tag="records")
def issue_report(form: PostedReport) -> Any:
    return stored(issue(store(), actor(), form, form.kind, form.of, base_url()))


@route("GET /reports", READER, query=ReportSearch, gives=Listing, tag="records")
def list_reports(search: ReportSearch) -> Any:
    """The reports issued `of` one lot, inspection, revision, study, audit or review.

    `doubt` says why one on a lot no longer says what is so.
    """
    reports = view().about(Report, search.of)
    return paged(reports, search, lambda report: stored(report, doubt=report_doubt(view(), report)))


@route("GET /reports/<number>", READER, gives=None, tag="records")
def get_report(number: str) -> Any:
    """The PDF, byte for byte as issued."""
    send(download(*attachment_of(view(), report_numbered(view(), number).id)))


class PostedKey(KeyForm):
    file: FileData | None = None


class WorkbookOf(Model):
    kind: WorkbookName
    of: UUID


@route("GET /workbook", READER, query=WorkbookOf, gives=None, tag="paperwork")
def get_workbook(query: WorkbookOf) -> Any:
    """First-article results of a lot or a run, or a revision's capability, as xlsx."""
    send(download(f"{query.kind}.xlsx", lambda file: write_workbook(view(), query.kind, query.of, file)))


@route("PUT /plant/document-key", ADMIN, body=PostedKey, tag="paperwork")
def change_document_key(form: PostedKey) -> Any:
    """The plant's PKCS#12 file; or with none, a new key of gearqc's making."""
    return stored(set_document_key(store(), actor(), form, form.file.upload() if form.file else None))
