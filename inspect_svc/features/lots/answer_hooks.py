"""What lots answer to the features below them."""

from typing import Any
from uuid import UUID

from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.models import Amendment, CustomerTold, Decision
from inspect_svc.features.lots.of_runs import is_suspect, lot_fails, lots_of_run
from inspect_svc.features.lots.queries import find_lot, is_canceled, lot_with_number
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.reviews.hooks import LOT_UNDER_REVIEW, ReviewedLot
from inspect_svc.features.runs.hooks import IS_A_LOTS_NUMBER, LOT_FAILS, LOTS_OF_RUN, SUSPECT_LOTS
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.triggers import before_append
from tolerances.quality.runs import Hold, RunStanding
from tolerances.record import Record

# So that even code that got its lot unchecked cannot change the standing of one that was tampered with.
before_append(Amendment, Decision, CustomerTold)(signed_lot)
LOTS_OF_RUN.answer(lots_of_run)
LOT_FAILS.answer(lot_fails)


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
