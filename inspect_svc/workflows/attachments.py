"""Files that people attach to records."""

import re
from dataclasses import dataclass
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.store.documents import (
    Attached,
    Attachment,
    AuditFinding,
    Calibration,
    Closure,
    Lot,
    Report,
    Revision,
    SupplierValues,
    Withdrawal,
    attachments_of,
)
from inspect_svc.store.ledger import Entry, Reader, Writer
from inspect_svc.workflows.plant import ReasonForm
from tolerances.errors import InputError
from tolerances.model import Model, Name

LARGEST_ATTACHMENT = 20_000_000  # bytes
LARGEST_UPLOAD = 28_000_000  # a request that holds one, as base64


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


def file_name(name: str) -> str:
    """`name` made safe as a file's name on any system, in its own alphabet."""
    stem, dot, ending = re.sub(r"[^\w .()+&-]", "_", name).strip(" .").rpartition(".")
    return (stem[:90] + dot + ending[: 10 if stem else 90]) or "file"


def attachment_of(view: Reader, entry_id: UUID) -> tuple[str, bytes]:
    """The name and content of the file that an entry holds."""
    for model in (Report, Calibration, AuditFinding, Closure, Attached, SupplierValues):
        entry = view.find(model, entry_id)
        for attachment in attachments_of(entry.doc) if entry else ():
            return attachment.name, view.file(attachment.sha256)
    raise NotFound("There is no such file on record. Check the link.")


def attach(tx: Writer, upload: Upload | None) -> Attachment | None:
    if upload is None:
        return None
    if not 0 < len(upload.content) <= LARGEST_ATTACHMENT:
        raise InputError(
            f"An attachment holds 1 byte to {LARGEST_ATTACHMENT // 10**6} MB. Choose another file."
        )
    return tx.attach(file_name(re.split(r"[\\/]", upload.name)[-1]), upload.content)


class AttachmentForm(Model):
    title: Name = Field(title="What it is", description="Such as Drawing, or Resin certificate.")


def attached_to(view: Reader, subject: UUID) -> list[Entry[Attached]]:
    return [each for each in view.about(Attached, subject) if not view.last(Withdrawal, each.id)]


def add_attachment(tx: Writer, form: AttachmentForm, subject: UUID, upload: Upload | None) -> Entry[Attached]:
    """To a lot, or to a part's revision."""
    if not tx.find(Lot, subject):
        tx.latest(Revision, subject)
    file = attach(tx, upload)
    if file is None:
        raise InputError("Choose a file.")
    if any(each.doc.file.sha256 == file.sha256 for each in attached_to(tx, subject)):
        raise Conflict("This file is attached already.")
    return tx.append(Attached(title=form.title, file=file), subject)


def withdraw_attachment(tx: Writer, form: ReasonForm, entry_id: UUID) -> Entry[Attached]:
    """It stays in the ledger, and is left out of pages and audit packs."""
    entry = tx.get(Attached, entry_id)
    if tx.last(Withdrawal, entry_id):
        raise Conflict("This attachment is already withdrawn.")
    tx.append(Withdrawal(), entry_id, form.reason)
    return entry
