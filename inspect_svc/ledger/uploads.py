"""Files that come with an entry."""

import re
from dataclasses import dataclass
from uuid import UUID

from inspect_svc.errors import NotFound
from inspect_svc.ledger.entries import Reader, Writer
from inspect_svc.ledger.models import Attachment, attachments_of
from tolerances.errors import InputError
from tolerances.model import Model

LARGEST_ATTACHMENT = 20_000_000  # bytes
LARGEST_UPLOAD = 28_000_000  # a request that holds one, as base64


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


def file_name(name: str) -> str:
    """Make `name` safe as a file's name on any system, in its own alphabet."""
    stem, dot, ending = re.sub(r"[^\w .()+&-]", "_", name).strip(" .").rpartition(".")
    return (stem[:90] + dot + ending[: 10 if stem else 90]) or "file"


def attachment_of(view: Reader, entry_id: UUID) -> tuple[str, bytes]:
    """Give the name and the content of the file that an entry holds."""
    entry = view.find(Model, entry_id)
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
