"""Lots."""

from typing import Any
from uuid import UUID

from inspect_svc.access import ENGINEER, OPERATOR, READER, view, write
from inspect_svc.api.routing import Listing, listing, route, stored
from inspect_svc.store.documents import Decision, Lot
from inspect_svc.store.indexes import lot_state, lot_tally
from inspect_svc.store.ledger import Entry
from inspect_svc.workflows import lots
from inspect_svc.workflows.searching import LotSearch, find_lots


def _shown(lot: Entry[Lot]) -> dict[str, Any]:
    sample, decision = lot_tally(view(), lot), view().last(Decision, lot.id)
    counts: dict[str, Any] = {
        "state": lot_state(sample, decision),
        "done": sample.done,
        "failed": sample.failed,
    }
    return stored(lot, **counts, pieces=sample.pieces, decision=stored(decision) if decision else None)


@route("GET /lots", READER, query=LotSearch, gives=Listing)
def list_lots(search: LotSearch) -> Any:
    return listing(
        find_lots(view(), search),
        lambda item: stored(item[0], state=item[1].state, done=item[1].done, failed=item[1].failed),
    )


@route("POST /lots", OPERATOR, body=lots.LotForm)
def open_lot(form: lots.LotForm) -> Any:
    return _shown(write(lots.open_lot, form))


@route("GET /lots/<uuid:lot_id>", READER)
def get_lot(lot_id: UUID) -> Any:
    return _shown(view().get(Lot, lot_id))


@route("POST /lots/<uuid:lot_id>/decision", ENGINEER, body=lots.DecisionForm)
def decide_lot(form: lots.DecisionForm, lot_id: UUID) -> Any:
    """Release or reject a lot, or record a deviation."""
    write(lots.decide, form, lot_id)
    return _shown(view().get(Lot, lot_id))
