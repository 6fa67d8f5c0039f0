"""Reports, attachments, the ledger and audit packs."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from inspect_svc.ledger.paging import Paging, find_entries
from inspect_svc.ledger.uploads import attachment_of
from inspect_svc.ledger.verifying import verify_ledger
from inspect_svc.store.documents import Report, ReportKind
from inspect_svc.store.pack_scope import PackForm
from inspect_svc.web.access import AUDITOR, ENGINEER, READER, actor, base_url, release_view, service, view
from inspect_svc.web.downloads import download
from inspect_svc.web.routing import Document, Listing, listing, paged, route, send, stored
from inspect_svc.workflows import reporting
from inspect_svc.workflows.packs import write_pack
from inspect_svc.workflows.report_doubts import report_doubt
from tolerances.model import Model


class ReportOf(Model):
    kind: ReportKind
    of: UUID


class PostedReport(ReportOf, reporting.IssueForm):
    pass


class ReportSearch(Paging):
    of: UUID


@route("GET /draft", READER, query=ReportOf, gives=None)
def get_draft(query: ReportOf) -> Any:
    """A report as it would be now, without a number."""
    send(download(f"{query.kind}.pdf", reporting.draft(view(), query.kind, query.of, base_url())))


@route("POST /reports", ENGINEER, body=PostedReport)
def issue_report(form: PostedReport) -> Any:
    release_view()
    return stored(reporting.issue(service().store, actor(), form, form.kind, form.of, base_url()))


@route("GET /reports", READER, query=ReportSearch, gives=Listing)
def list_reports(search: ReportSearch) -> Any:
    """The reports issued `of` one lot, inspection, revision, study, audit or review.

    `doubt` says why one on a lot no longer says what is so.
    """
    reports = view().about(Report, search.of)
    return paged(reports, search, lambda report: stored(report, doubt=report_doubt(view(), report)))


@route("GET /reports/<number>", READER, gives=None)
def get_report(number: str) -> Any:
    """The PDF, byte for byte as issued."""
    send(download(*attachment_of(view(), reporting.report_numbered(view(), number).id)))


@route("GET /attachments/<uuid:entry_id>", READER, gives=None)
def get_attachment(entry_id: UUID) -> Any:
    """The file of a calibration, a finding or a closure."""
    send(download(*attachment_of(view(), entry_id), ours=False))


@route("GET /ledger", AUDITOR, query=Paging, gives=Listing)
def list_ledger(paging: Paging) -> Any:
    return listing(find_entries(view(), paging), lambda row: row._asdict())


@route("GET /ledger/checkpoint", READER, gives=Document)
def get_checkpoint() -> Any:
    """The latest checkpoint and the public key. Keep them outside the plant."""
    key = service().store.key.public
    return {"checkpoint": str(view().head()), "public_key": key.pem.decode(), "fingerprint": key.fingerprint}


@route("POST /ledger/verification", AUDITOR, gives=Document)
def verify() -> Any:
    result = verify_ledger(service().store)
    return {"intact": result.problem is None} | asdict(result)


@route("GET /pack", AUDITOR, query=PackForm, gives=None)
def get_pack(form: PackForm) -> Any:
    release_view()
    send(download("audit-pack.zip", lambda file: write_pack(service().store, form, file)))
