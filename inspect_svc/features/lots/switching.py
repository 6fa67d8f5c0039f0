"""The severity of inspection that a supplier's lots have earned."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal, NamedTuple
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.models import Lot, Switch
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.runs.models import MoldEvent
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.model import Model, Name, Why
from tolerances.names import print_key
from tolerances.quality.switching import LONG_PAUSE, Event, Inspected, Standing, standing


class SwitchForm(Model):
    part: Name
    event: Literal["reduced_approved", "reduced_ended", "corrective_action"] = Field(title="Change")
    reason: Why


class _Step(NamedTuple):
    seq: int
    at: datetime
    event: Event | Inspected | None  # None for a lot that moves no rule, but shows that production goes on
    is_lot: bool = False


def _lots_of(view: Reader, supplier_id: UUID, part: str) -> list[Row]:
    own = lots.c.supplier_id == supplier_id, lots.c.part == part.casefold(), lots.c.state != "canceled"
    query = sa.select(*lots.c["seq", "at", "mold", "first_result", "switching"]).where(*own)
    return list(view.connection.execute(query.order_by(lots.c.seq)))


def _repairs(view: Reader, part: str, own_lots: list[Row]) -> Iterator[_Step]:
    """Find the repairs of the molds that the supplier's lots had come from until then."""
    for entry in view.labeled(MoldEvent, part):
        if entry.doc.kind == "repair":
            molds = [row.mold for row in own_lots if row.seq < entry.seq]
            # If their latest lot names no mold, it may be from any.
            if molds and (not molds[-1] or print_key(entry.doc.mold) in molds):
                yield _Step(entry.seq, entry.at, "repaired")


def _steps(view: Reader, supplier_id: UUID, part: str) -> list[_Step]:
    own_lots = _lots_of(view, supplier_id, part)
    steps = [
        _Step(
            row.seq,
            datetime.fromisoformat(row.at),
            Inspected(row.first_result, row.switching) if row.switching else None,
            is_lot=True,
        )
        for row in own_lots
    ]
    switches = (entry for entry in view.labeled(Switch, part) if entry.subject == supplier_id)
    steps += (_Step(entry.seq, entry.at, entry.doc.event) for entry in switches)
    return sorted([*steps, *_repairs(view, part, own_lots)], key=lambda step: step.seq)


def _with_pauses(steps: list[_Step], end: datetime) -> Iterator[Event | Inspected]:
    last_lot = None
    for step in [*steps, _Step(0, end, None)]:
        if last_lot and step.at - last_lot > LONG_PAUSE:
            yield "paused"
        if step.is_lot:
            last_lot = step.at
        if step.event:
            yield step.event


def earned_severity(view: Reader, supplier_id: UUID, part: str, before: int | None = None) -> Standing:
    """Replay the switching rules over this supplier's lots of this part, in the order submitted.

    With `before`, the seq of a lot, give what was due when that lot was opened.
    """
    steps = [step for step in _steps(view, supplier_id, part) if before is None or step.seq < before]
    return standing(_with_pauses(steps, view.now if before is None else view.by_seq(Lot, [before])[0].at))


def record_switch(tx: Writer, form: SwitchForm, supplier_id: UUID) -> Entry[Switch]:
    tx.latest(Supplier, supplier_id)
    now = earned_severity(tx, supplier_id, form.part)
    if form.event == "reduced_approved" and not now.may_reduce:
        raise Conflict(
            "Reduced inspection needs 10 lots in a row accepted on normal inspection, with no mold repair and no "
            f"pause of over {LONG_PAUSE.days} days among them or since."
        )
    if form.event == "reduced_ended" and now.severity != "reduced":
        raise Conflict(
            "This part is not on reduced inspection, so there is nothing to end. Check its number."
        )
    if form.event == "corrective_action" and now.severity != "stopped":
        raise Conflict("Inspection of this part has not stopped, so there is nothing to restart.")
    return tx.append(Switch(part=form.part, event=form.event), supplier_id, form.reason)
