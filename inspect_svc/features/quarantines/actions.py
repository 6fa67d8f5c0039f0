"""Put lots on hold, and lift that."""

from contextlib import suppress
from typing import Self
from uuid import UUID

from pydantic import Field, model_validator

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.lots.decisions import MOST_LOTS_AT_ONCE
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import is_of_resin
from inspect_svc.features.lots.queries import lot_numbered, with_sources
from inspect_svc.features.lots.search import lots_of_resin
from inspect_svc.features.quarantines.models import Lift, Quarantine
from inspect_svc.features.quarantines.queries import lots_named
from inspect_svc.features.runs.models import Run, RunEvent
from inspect_svc.features.runs.queries import run_numbered
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.model import Line, Model, Name, Why


class QuarantineForm(Model):
    lots: tuple[Name, ...] = Field(
        (), max_length=MOST_LOTS_AT_ONCE, description="Their numbers, or their ids."
    )
    run: Line = Field("", description="Its number, or its id. Its later lots go on hold too.")
    resin_lot: Line = Field("", description="Later lots of it go on hold too.")
    reason: Why

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        if sum(map(bool, (self.lots, self.run, self.resin_lot))) != 1:
            raise ValueError("give lots, a run or a resin lot: one of the three.")
        return self


def _id_in(text: str) -> UUID | None:
    with suppress(ValueError):
        return UUID(text)
    return None


def _lot_id(view: Reader, text: str) -> UUID:
    by_id = (lot_id := _id_in(text)) and view.find(Lot, lot_id)
    return (by_id or lot_numbered(view, text)).id


def _run(view: Reader, text: str) -> Entry[Run]:
    by_id = (run_id := _id_in(text)) and view.find(Run, run_id)
    return by_id or run_numbered(view, text)


def _require_known_resin(view: Reader, resin_lot: str) -> None:
    """A mistyped resin lot would hold nothing, and look as if it did."""
    molded = [each.doc.resin_lot for each in view.every(Run)] + [
        each.doc.resin_lot for each in view.every(RunEvent)
    ]
    if not (lots_of_resin(view, resin_lot) or any(is_of_resin(each, resin_lot) for each in molded)):
        raise NotFound(f"No lot or run has resin lot {resin_lot}. Check it against a lot's page.")


def quarantine(tx: Writer, form: QuarantineForm) -> Entry[Quarantine]:
    """Put lots on hold. Until that is lifted, none is released, certified or shipped, and no release of them holds."""
    if form.resin_lot:
        _require_known_resin(tx, form.resin_lot)
    lot_ids = tuple(dict.fromkeys(_lot_id(tx, text) for text in form.lots))
    run = _run(tx, form.run).named if form.run else None
    held = with_sources(tx, lots_named(tx, lot_ids, run, form.resin_lot))
    document = Quarantine(
        lots=lot_ids, run=run, resin_lot=form.resin_lot, first_lots=tuple(lot.id for lot in held)
    )
    return tx.append(document, why=form.reason)


def lift(tx: Writer, form: ReasonForm, quarantine_id: UUID) -> Entry[Quarantine]:
    """End a quarantine. Its lots stand as they would have without it, and so do their certificates."""
    entry = tx.get(Quarantine, quarantine_id)
    if earlier := tx.last(Lift, quarantine_id):
        raise Conflict(f"This quarantine was already lifted, by {earlier.who}.")
    tx.append(Lift(), quarantine_id, form.reason)
    return entry
