"""Attached files."""

from uuid import UUID

from inspect_svc.features.attachments import actions
from inspect_svc.features.attachments.models import Attached
from inspect_svc.features.attachments.queries import attached_to
from inspect_svc.features.attachments.replies import AttachmentList, AttachmentReply
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD, attachment_of
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, view, write
from inspect_svc.web.replies import Download, stored
from inspect_svc.web.routing import FileData, route


class PostedAttachment(actions.AttachmentForm):
    of: UUID
    file: FileData


class AttachmentSearch(Paging):
    of: UUID


def _attachment(entry: Entry[Attached]) -> AttachmentReply:
    return AttachmentReply(**stored(entry))


@route("GET /attachments", READER, query=AttachmentSearch, tag="paperwork")
def list_attachments(search: AttachmentSearch) -> AttachmentList:
    """List the files `of` a lot or a revision."""
    return AttachmentList.paged(attached_to(view(), search.of), search, _attachment)


@route("POST /attachments", OPERATOR, body=PostedAttachment, largest=LARGEST_UPLOAD, tag="paperwork")
def add_attachment(form: PostedAttachment) -> AttachmentReply:
    """Attach a file to the lot or the revision that `of` names."""
    return _attachment(write(actions.add_attachment, form, form.of, form.file.upload()))


@route("POST /attachments/<uuid:entry_id>/withdraw", ENGINEER, body=ReasonForm, tag="paperwork")
def withdraw_attachment(form: ReasonForm, entry_id: UUID) -> AttachmentReply:
    """Withdraw an attached file. It stays on record."""
    return _attachment(write(actions.withdraw_attachment, form, entry_id))


@route("GET /attachments/<uuid:entry_id>", READER, tag="records")
def get_attachment(entry_id: UUID) -> Download:
    """Download an entry's file, such as that of a calibration, a finding or a closure."""
    return Download(*attachment_of(view(), entry_id), ours=False)
