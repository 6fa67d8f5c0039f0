"""Labels, workbooks and attachments; and the plant's logo, paper and signing key."""

from uuid import UUID

from flask import Blueprint, Response, flash, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.plant.queries import PLANT_ID
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.store.documents import Attached, DocumentKey, Lot
from inspect_svc.web.access import (
    ADMIN,
    ENGINEER,
    OPERATOR,
    READER,
    actor,
    allow,
    release_view,
    service,
    view,
    write,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, uploaded
from inspect_svc.workflows import attachments, document_keys, labels
from inspect_svc.workflows.first_articles import SheetKind, write_sheet
from inspect_svc.workflows.supplier_values import SupplierValuesForm, record_supplier_values
from tolerances.errors import InputError

pages = Blueprint("paperwork", __name__)


def _page_of(subject: UUID) -> str:
    if view().find(Lot, subject):
        return url_for("lots.show", lot_id=subject)
    return url_for("parts.show", revision_id=subject)


@pages.get("/lots/<uuid:lot_id>/label.pdf")
@allow(READER)
def label(lot_id: UUID) -> Response:
    return download("label.pdf", labels.lot_label(view(), lot_id))


@pages.get("/runs/<uuid:run_id>/card.pdf")
@allow(READER)
def card(run_id: UUID) -> Response:
    return download("run-card.pdf", labels.run_card(view(), run_id))


@pages.get("/drafts/<any(first_article, capability):kind>/<uuid:subject>.xlsx")
@allow(READER)
def workbook(kind: SheetKind, subject: UUID) -> Response:
    return download(f"{kind}.xlsx", lambda file: write_sheet(view(), kind, subject, file))


@pages.route("/attach/<uuid:subject>", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_UPLOAD)
def attach(subject: UUID) -> ResponseReturnValue:
    return form_page(
        "Attach a file",
        attachments.AttachmentForm,
        lambda form: _page_of(write(attachments.add_attachment, form, subject, uploaded()).subject),
        intro="It goes into audit packs.",
        file="File",
    )


@pages.route("/attachments/<uuid:entry_id>/withdraw", methods=["GET", "POST"])
@allow(ENGINEER)
def withdraw(entry_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Withdraw {view().get(Attached, entry_id).doc.file.name}",
        ReasonForm,
        lambda form: _page_of(write(attachments.withdraw_attachment, form, entry_id).subject),
        intro="It stays in the ledger, and is left out of pages and audit packs.",
        button="Withdraw it",
    )


@pages.route("/lots/<uuid:lot_id>/supplier-values", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_UPLOAD)
def supplier_values(lot_id: UUID) -> ResponseReturnValue:
    def act(form: SupplierValuesForm) -> str:
        if (file := uploaded()) is None:
            raise InputError("Choose a sheet.")
        if left_out := write(record_supplier_values, form, lot_id, file).why:
            flash(left_out, "invalid")
        return url_for("lots.show", lot_id=lot_id)

    intro = (
        "They stand beside ours, with the bias, and judge nothing. "
        "Give a column Piece and one for each characteristic, "
        "such as Total composite error or Bore. A later sheet replaces an earlier."
    )
    return form_page(
        "The supplier's own values",
        SupplierValuesForm,
        act,
        intro=intro,
        file="Sheet (CSV, xlsx, xls or ods)",
    )


@pages.route("/plant/document-key", methods=["GET", "POST"])
@allow(ADMIN)
def key() -> ResponseReturnValue:
    def act(form: document_keys.KeyForm) -> str:
        release_view()
        entry = document_keys.set_document_key(service().store, actor(), form, uploaded())
        flash(f"Reports are signed as {entry.doc.subject} from now on.", "pass")
        return url_for("accounts.index")

    intro = "With no file, gearqc makes a new key of its own. What was issued keeps its signature."
    if now := view().last(DocumentKey, PLANT_ID):
        intro = f"Reports are signed as {now.doc.subject}, until {now.doc.expires:%Y-%m-%d}. {intro}"
    return form_page(
        "The key that signs reports",
        document_keys.KeyForm,
        act,
        intro=intro,
        file="The plant's PKCS#12 file",
        button="Replace the key",
    )


@pages.get("/ledger/document-certificate.cer")
@allow(READER)
def certificate() -> Response:
    release_view()
    return download("document-certificate.cer", document_keys.certificate_of(service().store))
