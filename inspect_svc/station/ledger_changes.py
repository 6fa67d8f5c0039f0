"""Find what others have changed in the ledger that a station's screen must follow."""

from collections.abc import Iterator

from inspect_svc.features.accounts.actions import is_disabled
from inspect_svc.features.lots.counting import lot_rolls
from inspect_svc.features.records.models import Void
from inspect_svc.ledger.entries import Reader
from inspect_svc.station.next_piece import lot_now
from inspect_svc.station.states import Event, LotReplaced, OperatorLeft, PiecesRenumbered, RollsVoided, State


def ledger_changes(view: Reader, state: State) -> Iterator[Event]:
    """Give an event for a replaced lot, a disabled operator, voided rolls, and a floor PC's piece numbers."""
    if state.lot and (lot := lot_now(view, state.job)) and lot.id != state.lot.id:
        yield LotReplaced()
    if state.operator and is_disabled(view, state.operator):
        yield OperatorLeft()
    if voided := frozenset(each.id for each in state.recent if view.last(Void, each.id)):
        yield RollsVoided(voided)
    if view.replica and state.recent and (named := state.recent[0].lot):
        yield PiecesRenumbered({roll.id: roll.piece for roll in lot_rolls(view, named.id)})
