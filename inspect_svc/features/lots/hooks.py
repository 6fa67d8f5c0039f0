"""What lots ask of the features above them, and what they answer to those below."""

from dataclasses import dataclass
from datetime import date
from typing import Any
from uuid import UUID

from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.models import Amendment, Decision, Lot
from inspect_svc.features.lots.of_runs import is_suspect, lots_of_run
from inspect_svc.features.lots.queries import find_lot, is_canceled, lot_with_number
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.reviews.hooks import LOT_UNDER_REVIEW, ReviewedLot
from inspect_svc.features.runs.hooks import IS_A_LOTS_NUMBER, LOTS_OF_RUN, SUSPECT_LOTS
from inspect_svc.hooks import Event, Question
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.triggers import before_append
from tolerances.quality.runs import Hold, RunStanding
from tolerances.quality.standing import LotStanding
from tolerances.record import Named, Record


@dataclass(frozen=True)
class ShippedPieces:
    """So many of a lot's pieces, in a shipment that stands."""

    shipment: Named
    customer: str
    on: date
    quantity: int


@dataclass(frozen=True)
class Sort:
    """A sort of the lot that found bad pieces."""

    seq: int  # of the entry that last changed its counts
    pieces: int  # that were looked at
    taken_out: int  # none, once its report is withdrawn


SHIPPED: Question[[Reader, UUID], list[ShippedPieces]] = Question()
SORTS: Question[[Reader, UUID], list[Sort]] = Question()
# It comes before the lot's row changes, so that a listener can compare the two.
STANDING_CHANGING: Event[[Writer, Entry[Lot], LotStanding]] = Event()

# So that even code that got its lot unchecked cannot amend or decide one that was tampered with.
before_append(Amendment, Decision)(signed_lot)
LOTS_OF_RUN.answer(lots_of_run)


@IS_A_LOTS_NUMBER.answer
def _is_a_lots_number(view: Reader, number: str) -> bool:
    return lot_with_number(view, number) is not None


@SUSPECT_LOTS.answer
def _suspect_lots(
    view: Reader, lots: list[Entry[Any]], standing: RunStanding, hold: Hold
) -> list[Entry[Any]]:
    return [lot for lot in lots if is_suspect(view, lot, standing, hold) and not is_canceled(view, lot.id)]


@LOT_UNDER_REVIEW.answer
def _lot_under_review(view: Reader, subject: UUID) -> ReviewedLot | None:
    lot = find_lot(view, subject)
    if lot is None:
        return None

    def rolls_of(feature: str) -> list[Record]:
        counted = sorted(lot_tally(view, lot).counted.items())
        return [view.get(Record, roll.id).doc for (_, name), roll in counted if name == feature]

    return ReviewedLot(lot.named, lot.doc.revision_id, rolls_of)
