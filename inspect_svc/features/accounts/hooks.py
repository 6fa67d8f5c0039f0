"""What accounts tell the features above them, and what they do when the ledger is restored."""

from uuid import UUID

from inspect_svc.features.accounts.queries import end_sign_in
from inspect_svc.hooks import Event
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.ledger.models import Restore
from inspect_svc.ledger.triggers import after_append

# With the id of an account or a token that may no longer act as it did.
SIGNED_OUT: Event[[UUID]] = Event()


@after_append(Restore)
def _end_sign_ins(tx: Writer, entry: Entry[Restore]) -> None:
    # Those that have ended since the backup must not come back.
    end_sign_in(tx)
