"""What the API says of the ledger."""

from uuid import UUID

from pydantic import Field

from inspect_svc.web.replies import Listing, Reply


class LedgerRow(Reply):
    """The header of an entry."""

    seq: int
    id: UUID
    kind: str
    subject: UUID
    label: str
    at: str
    who: str
    why: str


class LedgerList(Listing[LedgerRow]):
    """A page of the ledger."""


class CheckpointReply(Reply):
    """The latest checkpoint, and the key that signed it."""

    checkpoint: str
    public_key: str = Field(description="It is in PEM form.")
    fingerprint: str


class VerificationReply(Reply):
    """What a check of the whole ledger found."""

    intact: bool
    key: str
    entries: int
    recomputed: int
    problem: str | None = Field(description="The first sign of tampering.")
    differences: list[str] = Field(description="Results that today's software would not give.")
    different: int
    checkpoint: str | None
    notes: list[str]
