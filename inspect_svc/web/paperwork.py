"""Labels, workbooks and attachments; and the plant's logo, paper and signing key."""

from uuid import UUID

from flask import Blueprint, Response, flash, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.store.documents import Attached, Lot
from inspect_svc.web.access import (
    ENGINEER,
    OPERATOR,
    READER,
    allow,
    view,
    write,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, uploaded
from inspect_svc.workflows import attachments, labels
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
