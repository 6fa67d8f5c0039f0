"""Attach a file, download it, and withdraw it."""

from uuid import UUID

from flask import Blueprint, Response, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.attachments.actions import AttachmentForm, add_attachment, withdraw_attachment
from inspect_svc.features.attachments.models import Attached
from inspect_svc.features.lots.models import Lot
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD, attachment_of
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

pages = Blueprint("attachments", __name__)


def _page_of(subject: UUID) -> str:
    if view().find(Lot, subject):
        return url_for("lots.show", lot_id=subject)
    return url_for("parts.show", revision_id=subject)


@pages.route("/attach/<uuid:subject>", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_UPLOAD)
def attach(subject: UUID) -> ResponseReturnValue:
    return form_page(
        "Attach a file",
        AttachmentForm,
        lambda form: _page_of(write(add_attachment, form, subject, uploaded()).subject),
        intro="It goes into audit packs.",
        file="File",
    )


@pages.route("/attachments/<uuid:entry_id>/withdraw", methods=["GET", "POST"])
@allow(ENGINEER)
def withdraw(entry_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Withdraw {view().get(Attached, entry_id).doc.file.name}",
        ReasonForm,
        lambda form: _page_of(write(withdraw_attachment, form, entry_id).subject),
        intro="It stays in the ledger, and is left out of pages and audit packs.",
        button="Withdraw it",
    )


@pages.get("/attachments/<uuid:entry_id>")
@allow(READER)
def attachment(entry_id: UUID) -> Response:
    return download(*attachment_of(view(), entry_id), ours=False)
