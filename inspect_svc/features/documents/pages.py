"""Draft, issue and open reports; and the key that signs them."""

from urllib.parse import urlencode
from uuid import UUID

from flask import Blueprint, Response, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.documents import actions
from inspect_svc.features.documents.keys import KeyForm, certificate_of, set_document_key
from inspect_svc.features.documents.kinds import report_kind, report_kinds
from inspect_svc.features.documents.models import DocumentKey, Report
from inspect_svc.features.documents.queries import issued, report_numbered
from inspect_svc.features.documents.standing import faults_of_report, standing_of_report
from inspect_svc.features.plant.queries import PLANT_ID
from inspect_svc.ledger.paging import Paging, page_of
from inspect_svc.web.access import (
    ADMIN,
    ENGINEER,
    READER,
    actor,
    allow,
    base_url,
    store,
    url_of,
    view,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, parsed, uploaded
from tolerances.quality.selection import Selection

pages = Blueprint("documents", __name__)


_KINDS = f"<any({', '.join(report_kinds())}):kind>"
_WORKBOOKS = f"<any({', '.join(name for name, kind in report_kinds().items() if kind.workbook)}):kind>"


@pages.get("/documents")
@allow(READER)
def index() -> str:
    return render_template("documents.html", page=page_of(view(), Report, parsed(Paging)))


@pages.get(f"/drafts/{_KINDS}/<uuid:subject>.pdf")
@allow(READER)
def draft(kind: str, subject: UUID) -> Response:
    return download(
        f"{kind}-{subject.hex[:8]}.pdf", actions.draft(view(), kind, subject, base_url(), parsed(Selection))
    )


@pages.route(f"/issue/{_KINDS}/<uuid:subject>", methods=["GET", "POST"])
@allow(ENGINEER)
def issue(kind: str, subject: UUID) -> ResponseReturnValue:
    asked = parsed(Selection, request.args.to_dict())

    def act(form: actions.IssueForm) -> str:
        return url_for(
            "documents.report",
            number=actions.issue(store(), actor(), form, kind, subject, base_url(), asked).doc.number,
        )

    earlier = issued(view(), subject, kind, asked)
    intro = (
        f"This will correct report {earlier[-1].doc.number}, which is kept."
        if earlier
        else "It is kept as issued, under its number and your name."
    )
    if faults := faults_of_report(view(), kind, subject, asked):
        outcome = (
            "It cannot be issued."
            if report_kinds()[kind].is_certificate
            else "It will be marked as in doubt."
        )
        intro = " ".join((outcome, *faults))
    title = f"Issue: {report_kinds()[kind].title}"
    return form_page(
        title, actions.IssueForm, act, skip=[] if earlier else ["reason"], intro=intro, button="Issue"
    )


@pages.get("/reports/<number>")
@allow(READER)
def report(number: str) -> str:
    entry = report_numbered(view(), number)
    page = report_kind(entry.doc.kind, entry.doc.asked).page
    records_url = url_of(page if isinstance(page, str) else page(view(), entry.subject), entry.subject)
    records_url += f"?{urlencode(entry.doc.selection)}" if entry.doc.selection else ""
    return render_template(
        "report.html", report=entry, standing=standing_of_report(view(), entry), records_url=records_url
    )


@pages.get(f"/drafts/{_WORKBOOKS}/<uuid:subject>.xlsx")
@allow(READER)
def workbook(kind: str, subject: UUID) -> Response:
    asked = parsed(Selection)
    return download(f"{kind}.xlsx", lambda file: actions.write_workbook(view(), kind, subject, file, asked))


@pages.route("/plant/document-key", methods=["GET", "POST"])
@allow(ADMIN)
def key() -> ResponseReturnValue:
    def act(form: KeyForm) -> str:
        entry = set_document_key(store(), actor(), form, uploaded())
        flash(f"Reports are signed as {entry.doc.subject} from now on.", "pass")
        return url_for("plant.index")

    intro = "With no file, gearqc makes a new key of its own. What was issued keeps its signature."
    if now := view().last(DocumentKey, PLANT_ID):
        intro = f"Reports are signed as {now.doc.subject}, until {now.doc.expires:%Y-%m-%d}. {intro}"
    return form_page(
        "The key that signs reports",
        KeyForm,
        act,
        intro=intro,
        file="The plant's PKCS#12 file",
        button="Replace the key",
    )


@pages.get("/ledger/document-certificate.cer")
@allow(READER)
def certificate() -> Response:
    return download("document-certificate.cer", certificate_of(store()))
