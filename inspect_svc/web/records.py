"""Reports, attachments, the ledger and audit packs."""

from typing import Any
from uuid import UUID

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.access import AUDITOR, ENGINEER, READER, actor, allow, base_url, release_view, service, view
from inspect_svc.downloads import download
from inspect_svc.store.documents import ReportKind, Run, Upgrade
from inspect_svc.web import choices
from inspect_svc.web.forms import form_page, parsed
from inspect_svc.workflows import reporting
from inspect_svc.workflows.attachments import attachment_of
from inspect_svc.workflows.packs import PackForm, write_pack
from inspect_svc.workflows.report_doubts import report_doubt
from inspect_svc.workflows.searching import Paging, find_entries
from inspect_svc.workflows.verifying import verify_ledger

pages = Blueprint("records", __name__)

_KINDS = f"<any({', '.join(reporting.REPORTS)}):kind>"


@pages.get(f"/drafts/{_KINDS}/<uuid:subject>.pdf")
@allow(READER)
def draft(kind: ReportKind, subject: UUID) -> Response:
    return download(f"{kind}-{subject.hex[:8]}.pdf", reporting.draft(view(), kind, subject, base_url()))


@pages.route(f"/issue/{_KINDS}/<uuid:subject>", methods=["GET", "POST"])
@allow(ENGINEER)
def issue(kind: ReportKind, subject: UUID) -> ResponseReturnValue:
    def act(form: reporting.IssueForm) -> str:
        release_view()
        return url_for(
            ".report",
            number=reporting.issue(service().store, actor(), form, kind, subject, base_url()).doc.number,
        )

    earlier = reporting.issued(view(), subject, kind)
    intro = (
        f"This will correct report {earlier[-1].doc.number}, which is kept."
        if earlier
        else "It is kept as issued, under its number and your name."
    )
    title = f"Issue the {reporting.REPORTS[kind][0].lower()}"
    return form_page(
        title, reporting.IssueForm, act, skip=["reason"] * (not earlier), intro=intro, button="Issue"
    )


@pages.get("/reports/<number>")
@allow(READER)
def report(number: str) -> str:
    entry = reporting.report_numbered(view(), number)
    latest = reporting.issued(view(), entry.subject, entry.doc.kind)[-1]
    doubt = report_doubt(view(), entry)
    return render_template(
        "report.html", report=entry, latest=latest, doubt=doubt, of_a_run=view().find(Run, entry.subject)
    )


@pages.get("/attachments/<uuid:entry_id>")
@allow(READER)
def attachment(entry_id: UUID) -> Response:
    return download(*attachment_of(view(), entry_id), ours=False)


@pages.route("/ledger", methods=["GET", "POST"])
@allow(AUDITOR)
def ledger() -> str:
    store = service().store
    result = verify_ledger(store) if request.method == "POST" else None
    page = find_entries(view(), parsed(Paging))
    return render_template(
        "ledger.html",
        page=page,
        result=result,
        upgrades=view().every(Upgrade)[-3:],
        key=store.key.public,
        head=view().head(),
    )


@pages.get("/ledger/public-key.pem")
@allow(READER)
def public_key() -> Response:
    return download("public-key.pem", service().store.key.public.pem)


@pages.route("/packs/new", methods=["GET", "POST"])
@allow(AUDITOR)
def pack() -> ResponseReturnValue:
    def act(form: PackForm) -> Response:
        release_view()
        return download("audit-pack.zip", lambda file: write_pack(service().store, form, file))

    offered: dict[str, Any] = {"supplier": choices.suppliers(), "part": list(choices.parts())}
    intro = (
        "One zip with the reports, records, raw traces and calibration history. "
        "With a supplier chosen, it holds nothing about any other."
    )
    return form_page("Audit pack", PackForm, act, choices=offered, intro=intro, button="Download the pack")
