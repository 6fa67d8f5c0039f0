"""What is stored of an import. Lengths are mm."""

from uuid import UUID

from pydantic import AwareDatetime

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Model


@stored_as("history_block", numerous=True)
class HistoryBlock(Model):
    """Some pieces of one feature or characteristic, oldest first, as columns.

    It counts only once an import lists it, so that a long import can be written a block at a time.
    """

    at: tuple[AwareDatetime, ...]
    lot: tuple[str, ...]
    cavity: tuple[int | None, ...]
    serial: tuple[str, ...]
    mold: tuple[str, ...]
    press: tuple[str, ...]
    supplier: tuple[str, ...]
    simulated: tuple[bool, ...]
    values: dict[str, tuple[tuple[float, ...], ...]]  # by name, all of each piece's. An attribute's 1 is bad


class BlockIndex(Model):
    id: UUID
    feature: str
    first: AwareDatetime
    last: AwareDatetime


@stored_as("history_import", label="part")
class HistoryImport(Model):
    part: str
    revision_id: UUID  # whose names and gear the values are of
    file: Attachment
    blocks: tuple[BlockIndex, ...]
    counts: dict[str, int]  # of the pieces, by a characteristic's title
    known: int  # values that were on record already, and were left out
    warnings: tuple[str, ...]


@stored_as("history_withdrawal")
class HistoryWithdrawal(Model):
    """The taking back of an import, which is its subject."""
