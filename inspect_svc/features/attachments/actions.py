"""Attach a file, and withdraw it."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.attachments.models import Attached
from inspect_svc.features.attachments.queries import attached_to
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.parts.models import Revision
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.ledger.models import Withdrawal
from inspect_svc.ledger.uploads import Upload, attach
from tolerances.errors import InputError
from tolerances.model import Model, Name


class AttachmentForm(Model):
    title: Name = Field(title="What it is", description="Such as Drawing, or Resin certificate.")


def add_attachment(tx: Writer, form: AttachmentForm, subject: UUID, upload: Upload | None) -> Entry[Attached]:
    """Attach a file to a lot, or to a part's revision."""
    if not tx.find(Lot, subject):
        tx.latest(Revision, subject)
    file = attach(tx, upload)
    if file is None:
        raise InputError("Choose a file.")
    if any(each.doc.file.sha256 == file.sha256 for each in attached_to(tx, subject)):
        raise Conflict("This file is attached already.")
    return tx.append(Attached(title=form.title, file=file), subject)


def withdraw_attachment(tx: Writer, form: ReasonForm, entry_id: UUID) -> Entry[Attached]:
    """Withdraw an attachment. It stays in the ledger, and is left out of pages and audit packs."""
    entry = tx.get(Attached, entry_id)
    if tx.last(Withdrawal, entry_id):
        raise Conflict("This attachment is already withdrawn.")
    tx.append(Withdrawal(), entry_id, form.reason)
    return entry
