"""Labels, workbooks and attachments; and the plant's logo, paper and signing key."""

from uuid import UUID

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.lots.models import Lot
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.store.documents import Attached
from inspect_svc.web.access import (
    ENGINEER,
    OPERATOR,
    allow,
    view,
    write,
)
from inspect_svc.web.forms import form_page, uploaded
from inspect_svc.workflows import attachments

pages = Blueprint("paperwork", __name__)


def _page_of(subject: UUID) -> str:
    if view().find(Lot, subject):
        return url_for("lots.show", lot_id=subject)
    return url_for("parts.show", revision_id=subject)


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
