"""The ways back from a mistake in a lot: amend it, cancel it, reopen it."""

from typing import Any
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.lots.actions import (
    LotForm,
    LotSize,
    PlanFields,
    molding_time,
    open_cavities,
    plan_for,
    planned_by_control,
    resubmitted,
    supplier_named,
)
from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.models import Amendment, Decision, Lot, LotDetails, details_of
from inspect_svc.features.lots.quantities import good_pieces, quantity_shipped
from inspect_svc.features.lots.queries import decision_in_force, is_canceled, lot_numbered
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.lots.standing import standing_of_lot
from inspect_svc.features.lots.switching import earned_severity
from inspect_svc.features.parts.control_plans import plan_in_force
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import unheard_stations
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.fields import ReasonForm, all_optional
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.days import hours_between, is_too_soon
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name, Why
from tolerances.part import Part
from tolerances.quality.sampling import Plan, Scheme
from tolerances.quality.switching import Standing
from tolerances.record import PieceRecord

_PLAN = {"size", "supplier", "scheme", "aql", "level", "sample_size", "accept"}


class _SizeAndSupplier(Model):
    size: LotSize | None = Field(None, title="Lot size", description="The sample follows it.")
    supplier: Name | None = Field(None, title="Supplier or press")


class AmendmentForm(all_optional(LotDetails), PlanFields, _SizeAndSupplier):  # type: ignore[misc]
    """What is left out stays as it is."""

    scheme: Scheme | None = Field(None, title="Plan")
    resubmits: Line | None = Field(None, title="Resubmits lot")
    reason: Why


def as_opened(view: Reader, lot: Lot) -> LotForm:
    """Make the form that would open the lot as it now stands."""
    plan = lot.plan
    supplier = view.last(Supplier, lot.supplier.id)
    keys: dict[str, Any] = {
        "size": plan.lot_size,
        "scheme": plan.scheme,
        "aql": plan.aql,
        "level": plan.level,
    }
    if plan.scheme in ("fixed", "all"):
        keys |= {"accept": plan.accept, "sample_size": plan.sample_size if plan.scheme == "fixed" else None}
    return LotForm(
        supplier=supplier.doc.name if supplier else lot.supplier.name,
        resubmits=lot.resubmits.name if lot.resubmits else "",
        **{name: value for name, value in keys.items() if value is not None},
        **details_of(lot),
        **lot.model_dump(include={"number", "part", "molded_at"}),
    )


def _require_the_wait_was_over(view: Reader, lot: Entry[Lot], new: Lot, part: Part) -> None:
    if not (part.mold.wait_hours and new.molded_at):
        return
    rolls = lot_tally(view, lot).counted.values()
    ages = (
        (roll.piece or 0, hours_between(new.molded_at, view.get(PieceRecord, roll.id).doc.at))
        for roll in rolls
    )
    if early := sorted({piece for piece, hours in ages if is_too_soon(part.mold.wait_hours, hours)}):
        raise Conflict(
            f"With that molding time, {len(early)} pieces were rolled before the wait was over, from piece "
            f"{early[0]} on. Void those rolls first."
        )


def _require_no_fail_to_escape(view: Reader, lot: Entry[Lot], easier: Plan) -> None:
    plan = lot.doc.plan
    if lot_tally(view, lot).has_had_a_fail:
        raise Conflict(
            f"Gears have failed, so the plan cannot be eased from {plan.sample_size:,} pieces, accept on "
            f"{plan.reject - 1}, to {easier.sample_size:,}, accept on {easier.reject - 1}. Keep a fixed sample that "
            "is as large and accepts on no more; or reject the lot, or record a deviation."
        )
    in_use = {station.doc.name for station in view.current(Station) if station.doc.active}
    if unheard := [name for name in unheard_stations(view, lot) if name in in_use]:
        raise Conflict(
            f"The plan cannot be eased while the server is waiting to hear from {', '.join(unheard)}, which may hold "
            "fails of this lot. Connect that PC, or take its station out of use."
        )


def amend(tx: Writer, form: AmendmentForm, lot_id: UUID) -> Entry[Amendment]:
    """Amend a lot.

    The rolls stay. A release no longer holds if the new plan does not bear it out, or the lot has grown.
    """
    lot = signed_lot(tx, lot_id)
    if is_canceled(tx, lot_id):
        raise Conflict(f"Lot {lot.doc.number} was canceled. Reopen it first.")
    old = lot.doc
    part = revision_of(tx, lot.doc.revision_id).part
    was = as_opened(tx, lot.doc)
    given = {name: value for name, value in form if value is not None and name != "reason"}
    if "molded_at" in given:
        given["molded_at"] = molding_time(tx, form.molded_at, part)
    changed = {name: value for name, value in given.items() if value != getattr(was, name)}
    wanted = was.model_copy(update=changed)
    fields: dict[str, Any] = dict(old) | details_of(wanted) | {"molded_at": wanted.molded_at}
    if "supplier" in changed:
        fields["supplier"] = supplier_named(tx, wanted.supplier).named
    if changed.keys() & {"supplier", "resubmits"} or wanted.size > was.size:
        fields["resubmits"] = resubmitted(tx, wanted.resubmits, part, fields["supplier"].id, wanted.size)
        if fields["resubmits"] and fields["resubmits"].id == lot_id:
            raise InputError("A lot cannot resubmit itself. Name the earlier lot.")
    if old.run and changed.keys() & {"press", "mold"}:
        raise InputError("A run's lot has the run's press and mold. Cancel the lot, and open another.")
    # A cavity may have been blocked since the lot was opened.
    fields["open_cavities"] = open_cavities(
        tx, part, wanted.mold, wanted.molded_at, every_cavity=old.every_cavity
    )
    if changed.keys() & _PLAN or (old.every_cavity and fields["open_cavities"] != old.open_cavities):
        cavities = len(fields["open_cavities"]) if old.every_cavity else 0
        earned = earned_severity(tx, fields["supplier"].id, old.part, before=lot.seq)
        if old.plan.severity and fields["supplier"].id == old.supplier.id:
            earned = Standing(old.plan.severity, old.why_severity)
        fields["plan"] = plan_for(wanted, earned, cavities)
        planned = planned_by_control(wanted, plan_in_force(tx, part, lot.at), earned, cavities)
        fields["departure"] = "" if planned in (None, fields["plan"]) else old.departure or form.reason
        fields["why_severity"] = earned.why if fields["plan"].severity else ""
    gone = quantity_shipped(tx, lot_id)
    fewer = old.plan.lot_size - wanted.size
    if gone and fewer > 0 and good_pieces(tx, lot) - fewer < gone:
        raise Conflict(
            f"{gone:,} pieces of this lot were shipped. Withdraw a shipment first, or give a larger size."
        )
    if fields["plan"].may_accept_more_than(old.plan):
        _require_no_fail_to_escape(tx, lot, fields["plan"])
    if fields == dict(old):
        raise InputError("This would change nothing. Change what is wrong, or go back.")
    new = Amendment(**fields)
    if "molded_at" in changed:
        _require_the_wait_was_over(tx, lot, new, part)
    return tx.append(new, lot_id, form.reason)


def cancel(tx: Writer, form: ReasonForm, lot_id: UUID) -> Entry[Decision]:
    """Cancel a lot that was opened by mistake. It counts for nothing, and its number is free again."""
    lot = signed_lot(tx, lot_id)
    if is_canceled(tx, lot_id):
        raise Conflict(f"Lot {lot.doc.number} is already canceled.")
    if lot_tally(tx, lot).has_had_a_fail:
        raise Conflict(
            f"Lot {lot.doc.number} has failed gears, which must not vanish with it. Reject it. "
            "If those rolls were mistakes, void them first."
        )
    if quantity_shipped(tx, lot_id):
        raise Conflict(
            f"Lot {lot.doc.number} was shipped, so it cannot be canceled. Withdraw its shipments first."
        )
    for obstacle in standing_of_lot(tx, lot).obstacles:
        if obstacle.code in ("look_back", "recalled", "suspect", "quarantine"):
            raise Conflict(f"Lot {lot.doc.number} cannot be canceled. {obstacle}")
    canceled = Decision(ruling="canceled", review_id=None, unheard=tuple(unheard_stations(tx, lot)))
    return tx.append(canceled, lot_id, form.reason)


def reopen(tx: Writer, form: ReasonForm, lot_id: UUID) -> Entry[Decision]:
    """Take back the decision or the canceling, so that the lot takes rolls again."""
    lot = signed_lot(tx, lot_id)
    if decision_in_force(tx, lot_id) is None:
        raise Conflict(f"Lot {lot.doc.number} is not decided or canceled, so it is open already.")
    if is_canceled(tx, lot_id) and not is_canceled(tx, lot_numbered(tx, lot.doc.number).id):
        raise Conflict(f"Another lot has taken the number {lot.doc.number}. Cancel that one first.")
    return tx.append(Decision(ruling="reopened", review_id=None), lot_id, form.reason)
