"""A nonconformance report on a lot or a run: the containment, the sort, the cause, the action and its check."""

from typing import Self
from uuid import UUID

from pydantic import Field, model_validator

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.queries import find_lot, lot_numbered, lot_of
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

_HAS_ONE = "It has its nonconformance report already. Open that one, and add to it."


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


def _taken_from(view: Reader, form: NonconformanceForm, run_id: UUID) -> dict[UUID, int]:
    """Read which of a run's lots its sort took the bad pieces from."""
    taken = {}
    for text in filter(None, (each.strip() for each in form.bad_by_lot.split(";"))):
        number, _, count = (each.strip() for each in text.rpartition(":"))
        if not (number and count.isdecimal()):
            raise InputError("Give each lot and its bad pieces as in L-1: 120; L-2: 0.")
        lot = lot_numbered(view, number)
        if not lot.doc.run or lot.doc.run.id != run_id:
            raise InputError(f"Bad pieces by lot are for a run's report, and {number} is no lot of this run.")
        if lot.id in taken or int(count) > lot.doc.plan.lot_size:
            raise InputError(f"Name lot {number} once, with no more bad pieces than it holds.")
        taken[lot.id] = int(count)
    if sum(taken.values()) > (form.found_bad or 0):
        raise InputError("The lots' bad pieces add up to more than the sort found. Check the counts.")
    return taken


def _saved(
    tx: Writer, form: NonconformanceForm, of: UUID, supplier_id: UUID, escaped: bool, report_id: UUID | None
) -> Entry[Nonconformance]:
    lot = find_lot(tx, of)
    # The lot may have been made smaller since its sort was recorded.
    is_new_count = report_id is None or tx.latest(Nonconformance, report_id).doc.sorted != form.sorted
    if lot and is_new_count and (form.sorted or 0) > lot.doc.plan.lot_size:
        raise InputError(f"The lot has only {lot.doc.plan.lot_size:,} pieces. Check how many were sorted.")
    escaped = escaped or bool(form.complaint)
    if escaped and form.state == "closed" and not (form.containment and form.verification):
        raise InputError(
            "This fault got past inspection, so it is closed only with its containment and a check that the action "
            "worked. Add them."
        )
    fields = form.model_dump(exclude={"reason", "of"})
    document = Nonconformance(
        of=str(of), supplier_id=supplier_id, escaped=escaped, taken_from=_taken_from(tx, form, of), **fields
    )
    return tx.append(document, report_id, form.reason)


def why_not_on_lot(view: Reader, lot_id: UUID) -> str | None:
    """Say why no report can be raised on this lot now, or give None."""
    standing = standing_of_lot(view, lot_of(view, lot_id))
    if not (standing.was_released or standing.result == "rejected" or standing.state in TURNED_DOWN):
        return "This lot has not failed, been turned down or been released, so it has no nonconformance to report."
    # A lot that was let go can be complained of more than once.
    counted = ("open",) if standing.was_released else ("open", "closed")
    return _HAS_ONE if any(each.doc.state in counted for each in nonconformances_of(view, lot_id)) else None


def raise_nonconformance(tx: Writer, form: NonconformanceForm, subject: UUID) -> Entry[Nonconformance]:
    if lot := find_lot(tx, subject):
        if obstacle := why_not_on_lot(tx, subject):
            raise Conflict(obstacle)
        standing = standing_of_lot(tx, lot)
        # The containment often comes first, and a quarantine is no sign that inspection found the fault.
        is_in_use = standing.state == "released" and all(
            each.code == "quarantine" for each in standing.obstacles
        )
        return _saved(tx, form, subject, lot.doc.supplier.id, is_in_use, None)
    run = tx.get(Run, subject)
    holds = standing_of_run(tx, run).holds
    if not holds:
        raise Conflict("No check of this run has failed, so it has no nonconformance to report.")
    if sum(each.doc.state != "withdrawn" for each in nonconformances_of(tx, subject)) >= len(holds):
        raise Conflict(_HAS_ONE)
    return _saved(tx, form, subject, press_named(tx, run.doc.press).subject, False, None)


def _require_not_replaced(view: Reader, report_id: UUID, subject: UUID) -> None:
    """Refuse to take up a withdrawn report again once another stands in its place, whose sort is the same."""
    versions = view.about(Nonconformance, report_id)
    in_force_until = max((each.seq for each in versions if each.doc.state != "withdrawn"), default=0)
    for other in nonconformances_of(view, subject):
        if other.doc.state != "withdrawn" and other.seq > in_force_until:
            raise Conflict(
                "Another report has taken this one's place. Add to that one, or withdraw it first."
            )


def update_nonconformance(tx: Writer, form: NonconformanceForm, report_id: UUID) -> Entry[Nonconformance]:
    old = tx.latest(Nonconformance, report_id).doc
    if not form.reason and (old.state != "open" or form.state == "withdrawn"):
        raise InputError("This change needs a reason. Give one.")
    if old.state == "withdrawn" and form.state != "withdrawn":
        _require_not_replaced(tx, report_id, UUID(old.of))
    return _saved(tx, form, UUID(old.of), old.supplier_id, old.escaped, report_id)
