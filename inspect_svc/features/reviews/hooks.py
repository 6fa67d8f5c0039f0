"""What a fitness review needs to know of a lot."""

from collections.abc import Callable
from dataclasses import dataclass
from uuid import UUID

from inspect_svc.hooks import Question
from inspect_svc.ledger.entries import Reader
from tolerances.record import Named, Record


@dataclass(frozen=True)
class ReviewedLot:
    named: Named
    revision_id: UUID
    rolls_of: Callable[[str], list[Record]]  # those that count, by feature


# The answer is None if the subject is no lot.
LOT_UNDER_REVIEW: Question[[Reader, UUID], ReviewedLot | None] = Question()
