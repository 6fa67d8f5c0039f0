"""Shipments, nonconformance reports, labels, workbooks and attachments; and the plant's document settings."""

from typing import Any
from uuid import UUID

from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import (
    ENGINEER,
    OPERATOR,
    READER,
    view,
    write,
)
from inspect_svc.web.routing import FileData, Listing, paged, route, stored
from inspect_svc.workflows import attachments


class PostedAttachment(attachments.AttachmentForm):
    of: UUID
    file: FileData


class AttachmentSearch(Paging):
    of: UUID


@route("GET /attachments", READER, query=AttachmentSearch, gives=Listing)
def list_attachments(search: AttachmentSearch) -> Any:
    return paged(attachments.attached_to(view(), search.of), search)


@route("POST /attachments", OPERATOR, body=PostedAttachment, largest=LARGEST_UPLOAD)
def add_attachment(form: PostedAttachment) -> Any:
    """`of` a lot or a revision."""
    return stored(write(attachments.add_attachment, form, form.of, form.file.upload()))


@route("POST /attachments/<uuid:entry_id>/withdraw", ENGINEER, body=ReasonForm)
def withdraw_attachment(form: ReasonForm, entry_id: UUID) -> Any:
    return stored(write(attachments.withdraw_attachment, form, entry_id))
