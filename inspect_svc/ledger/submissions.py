"""What a request says of itself to the ledger: what its sender had seen, and whether it may be a repeat."""

import json
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from uuid import NAMESPACE_OID, UUID, uuid4, uuid5

from pydantic import BaseModel

from inspect_svc.ledger.edits import require_seen
from inspect_svc.ledger.entries import Reader, Writer
from inspect_svc.ledger.tables import notes, stamp

_KEPT = timedelta(days=31)  # longer than any sign-in, without which a form cannot be sent
_PREFIX = "receipts of "
_PRUNED = "receipts pruned on"


class Outcome(BaseModel):
    """Where a form's sender went, and what they were told there, each message with its tone; or the API's reply."""

    url: str = ""
    messages: list[tuple[str, str]] = []
    reply: str = ""  # encrypted, since it may hold a token's secret


class Receipts(BaseModel):
    """What was saved under one key."""

    at: str = ""  # first, so that the stored text sorts by age
    outcomes: dict[str, Outcome | None] = {}  # by digest; None until the request has been answered
    versions: list[UUID] = []  # the entries of edited kinds that it added


class AlreadySaved(Exception):
    """Another sending of the same content was saved first."""


@dataclass
class Submission:
    """One request that may write. Two with the same `key` and `digest` are one, sent twice."""

    seen: int | None = None  # the ledger's last entry when the sender looked; None checks nothing
    key: str = ""  # chosen by the sender; without one, a repeat is not known for one
    digest: str = ""  # of what was sent
    saved: bool = False  # one of this request's own transactions has added entries

    def receipts(self, view: Reader) -> Receipts:
        return Receipts.model_validate((self.key and view.working_state(_PREFIX + self.key)) or {})

    def is_repeat(self, view: Reader) -> bool:
        return not self.saved and self.digest in self.receipts(view).outcomes

    def begin(self, tx: Writer) -> None:
        """Stop a repeat, and have edits checked. Under the writers' lock, two that arrive together cannot both pass."""
        if self.is_repeat(tx):
            raise AlreadySaved
        if self.seen is not None:
            tx.check_edit = partial(require_seen, seen=self.seen, own=self.receipts(tx).versions)

    def finish(self, tx: Writer) -> None:
        """Leave a receipt, in the transaction that adds the entries."""
        if not self.key:
            return
        receipts = self.receipts(tx)
        if any(edit.subject != edit.id for edit in tx.edits):
            # After an edit from A to B, sending A again is a new edit, back to A.
            receipts.outcomes.clear()
        receipts.outcomes[self.digest] = None
        receipts.versions += [edit.id for edit in tx.edits]
        self._keep(tx, receipts)
        _prune(tx)

    def answered(self, tx: Writer, outcome: Outcome) -> None:
        receipts = self.receipts(tx)
        if self.digest in receipts.outcomes:
            receipts.outcomes[self.digest] = outcome
            self._keep(tx, receipts)

    def _keep(self, tx: Writer, receipts: Receipts) -> None:
        receipts.at = stamp(tx.now)
        tx.set_working_state(_PREFIX + self.key, receipts.model_dump(mode="json"))


def _prune(tx: Writer) -> None:
    """Forget old receipts, once a day."""
    if tx.working_state(_PRUNED) != (day := str(tx.now.date())):
        oldest = json.dumps({"at": stamp(tx.now - _KEPT)})
        tx.connection.execute(notes.delete().where(notes.c.key.startswith(_PREFIX), notes.c.value < oldest))
        tx.set_working_state(_PRUNED, day)


# The store reads it here, so that no action has to pass it on and none can forget to. A bench's thread or a job
# that later writes in the same person's name has none.
SUBMISSION: ContextVar[Submission | None] = ContextVar("submission", default=None)


def is_unseen(seq: int) -> bool:
    """Tell whether this entry came after the sender of the request in hand had looked."""
    submission = SUBMISSION.get()
    return submission is not None and submission.seen is not None and submission.seen < seq


def id_of_request() -> UUID:
    """Give an id that a repeat of the request in hand gets too.

    A restore loses a request's receipt, while a floor PC may bring its entry back.
    """
    submission = SUBMISSION.get()
    if submission is None or not submission.key:
        return uuid4()
    return uuid5(NAMESPACE_OID, f"{submission.key} {submission.digest}")
