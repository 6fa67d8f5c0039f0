"""Find attached files."""

from uuid import UUID

from inspect_svc.features.attachments.models import Attached
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import Withdrawal


def attached_to(view: Reader, subject: UUID) -> list[Entry[Attached]]:
    return [each for each in view.about(Attached, subject) if not view.last(Withdrawal, each.id)]
