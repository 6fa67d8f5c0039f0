"""Attached files."""

from typing import Any
from uuid import UUID

from inspect_svc.features.attachments import actions
from inspect_svc.features.attachments.queries import attached_to
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD, attachment_of
from inspect_svc.web.access import (
    ENGINEER,
    OPERATOR,
    READER,
    view,
    write,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.routing import FileData, Listing, paged, route, send, stored


class PostedAttachment(actions.AttachmentForm):
    of: UUID
    file: FileData


class AttachmentSearch(Paging):
    of: UUID


@route("GET /attachments", READER, query=AttachmentSearch, gives=Listing, tag="paperwork")
def list_attachments(search: AttachmentSearch) -> Any:
    return paged(attached_to(view(), search.of), search)


@route("POST /attachments", OPERATOR, body=PostedAttachment, largest=LARGEST_UPLOAD, tag="paperwork")
def add_attachment(form: PostedAttachment) -> Any:
    """`of` a lot or a revision."""
    return stored(write(actions.add_attachment, form, form.of, form.file.upload()))


@route("POST /attachments/<uuid:entry_id>/withdraw", ENGINEER, body=ReasonForm, tag="paperwork")
def withdraw_attachment(form: ReasonForm, entry_id: UUID) -> Any:
    return stored(write(actions.withdraw_attachment, form, entry_id))


@route("GET /attachments/<uuid:entry_id>", READER, gives=None, tag="records")
def get_attachment(entry_id: UUID) -> Any:
    """The file of a calibration, a finding or a closure."""
    send(download(*attachment_of(view(), entry_id), ours=False))
