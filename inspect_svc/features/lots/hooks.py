"""What lots ask of the features above them, and tell them."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from inspect_svc.features.lots.models import Lot
from inspect_svc.hooks import Event, Question
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.quality.standing import LotStanding
from tolerances.record import Named


@dataclass(frozen=True)
class ShippedPieces:
    """So many of a lot's pieces, in one shipment."""

    shipment: Named
    customer: str
    order: str
    on: date
    quantity: int
    seq: int
    withdrawn: int | None  # the entry that withdrew it
    certified: bool  # its certificate was issued, and may have gone out whatever became of the parts


@dataclass(frozen=True)
class Sort:
    """A sort of the lot that found bad pieces."""

    seq: int  # of the entry that last changed its counts
    pieces: int  # that were looked at
    taken_out: int  # none, once its report is withdrawn
    at_most: bool = False  # its run's bad pieces, which nobody has shared out among the lots


@dataclass(frozen=True)
class Quarantined:
    """A quarantine that is on a lot, or was."""

    entry: Entry[Any]
    lift: Entry[Any] | None


SHIPMENTS: Question[[Reader, UUID], list[ShippedPieces]] = Question()
SORTS: Question[[Reader, UUID], list[Sort]] = Question()
QUARANTINES: Question[[Reader, Entry[Lot]], list[Quarantined]] = Question()
# What floor PCs sent about a lot or its run, that waits for an engineer.
HELD_DELIVERIES: Question[[Reader, Entry[Lot]], list[str]] = Question()
# A listener compares its own entries that bear on the lot with the signed chain.
CHECKING_SIGNED: Event[[Reader, UUID]] = Event()
# It comes before the lot's row changes, so that a listener can compare the two.
STANDING_CHANGING: Event[[Writer, Entry[Lot], LotStanding]] = Event()
