"""The severity of inspection that a supplier's lots have earned."""

from operator import itemgetter
from typing import Literal
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.models import Switch
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.model import Model, Name, Why
from tolerances.quality.switching import Event, Inspected, Standing, standing


class SwitchForm(Model):
    part: Name
    event: Literal["reduced_approved", "corrective_action"]
    reason: Why


def earned_severity(view: Reader, supplier_id: UUID, part: str, before: int | None = None) -> Standing:
    """Replay the switching rules over this supplier's lots of this part, in the order submitted."""
    events: list[tuple[int, Event | Inspected]] = [
        (row.seq, Inspected(row.first_result, row.switching))
        for row in switching_lots(view, supplier_id, part)
    ]
    events += [
        (entry.seq, entry.doc.event) for entry in view.labeled(Switch, part) if entry.subject == supplier_id
    ]
    return standing(
        event for seq, event in sorted(events, key=itemgetter(0)) if before is None or seq < before
    )


def record_switch(tx: Writer, form: SwitchForm, supplier_id: UUID) -> Entry[Switch]:
    tx.latest(Supplier, supplier_id)
    now = earned_severity(tx, supplier_id, form.part)
    if form.event == "reduced_approved" and not now.may_reduce:
        raise Conflict("Reduced inspection needs 10 lots in a row accepted on normal inspection.")
    if form.event == "corrective_action" and now.severity != "stopped":
        raise Conflict("Inspection of this part has not stopped, so there is nothing to restart.")
    return tx.append(Switch(part=form.part, event=form.event), supplier_id, form.reason)


def switching_lots(view: Reader, supplier_id: UUID, part: str) -> list[Row]:
    """List the supplier's lots of this part that move the switching rules."""
    own = lots.c.supplier_id == supplier_id, lots.c.part == part.casefold(), lots.c.switching.is_not(None)
    return list(
        view.connection.execute(sa.select(lots.c.seq, lots.c.first_result, lots.c.switching).where(*own))
    )
