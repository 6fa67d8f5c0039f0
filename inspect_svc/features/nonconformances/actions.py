"""A nonconformance report on a lot that was turned down or a run that was held: the sort, and the corrective action."""

from typing import Self
from uuid import UUID

from pydantic import Field, model_validator

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.nonconformances.models import Nonconformance, NonconformanceFields
from inspect_svc.features.nonconformances.queries import nonconformances_of
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import standing_of_run
from inspect_svc.features.suppliers.actions import press_named
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.errors import InputError
from tolerances.model import Note
from tolerances.quality.standing import TURNED_DOWN


class NonconformanceForm(NonconformanceFields):
    reason: Note = Field("", description="Needed to withdraw it, or to change one that is closed.")

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if (self.sorted is None) != (self.found_bad is None) or (self.found_bad or 0) > (self.sorted or 0):
            raise ValueError("give the pieces sorted and, of those, how many were bad. Check both.")
        if self.state == "closed" and not (self.cause and self.action):
            raise ValueError("it is closed only with its root cause and its corrective action. Add them.")
        if self.due and not self.action:
            raise ValueError("a due date needs its corrective action. Add it.")
        return self


def _saved(
    tx: Writer, form: NonconformanceForm, of: str, supplier_id: UUID, report_id: UUID | None
) -> Entry[Nonconformance]:
    lot = find_lot(tx, UUID(of))
    if lot and (form.sorted or 0) > lot.doc.plan.lot_size:
        raise InputError(f"The lot has only {lot.doc.plan.lot_size:,} pieces. Check how many were sorted.")
    document = Nonconformance(of=of, supplier_id=supplier_id, **form.model_dump(exclude={"reason", "of"}))
    return tx.append(document, report_id, form.reason)


def raise_nonconformance(tx: Writer, form: NonconformanceForm, subject: UUID) -> Entry[Nonconformance]:
    earlier = [each for each in nonconformances_of(tx, subject) if each.doc.state != "withdrawn"]
    if lot := find_lot(tx, subject):
        standing = standing_of_lot(tx, lot)
        most = 1
        if (
            standing.result != "rejected"
            and standing.holds is not False
            and standing.state not in TURNED_DOWN
        ):
            raise Conflict(
                "This lot has not failed or been turned down, so it has no nonconformance to report."
            )
        supplier_id = lot.doc.supplier.id
    else:
        run = tx.get(Run, subject)
        if not (most := len(standing_of_run(tx, run).holds)):
            raise Conflict("No check of this run has failed, so it has no nonconformance to report.")
        supplier_id = press_named(tx, run.doc.press).subject
    if len(earlier) >= most:
        raise Conflict("It has its nonconformance report already. Open that one, and add to it.")
    return _saved(tx, form, str(subject), supplier_id, None)


def _require_not_replaced(view: Reader, report_id: UUID, subject: UUID) -> None:
    """Refuse to take up a withdrawn report again once another was raised in its place, whose sort is the same."""
    raised_at = view.about(Nonconformance, report_id)[0].seq
    for other in nonconformances_of(view, subject):
        if other.doc.state != "withdrawn" and view.about(Nonconformance, other.subject)[0].seq > raised_at:
            raise Conflict(
                "Another report has taken this one's place. Add to that one, or withdraw it first."
            )


def update_nonconformance(tx: Writer, form: NonconformanceForm, report_id: UUID) -> Entry[Nonconformance]:
    old = tx.latest(Nonconformance, report_id).doc
    if not form.reason and (old.state != "open" or form.state == "withdrawn"):
        raise InputError("This change needs a reason. Give one.")
    if old.state == "withdrawn" and form.state != "withdrawn":
        _require_not_replaced(tx, report_id, UUID(old.of))
    return _saved(tx, form, old.of, old.supplier_id, report_id)
