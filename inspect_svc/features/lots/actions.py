"""Open a lot, under its part's control plan."""

from datetime import UTC, datetime, timedelta
from typing import Annotated
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.lots.models import Lot, LotDetails, details_of
from inspect_svc.features.lots.of_runs import lots_of_run, molding_of
from inspect_svc.features.lots.quantities import quantity_shipped
from inspect_svc.features.lots.queries import (
    decision_in_force,
    is_canceled,
    lot_numbered,
    lot_with_number,
    lots_from_mold,
)
from inspect_svc.features.lots.switching import earned_severity
from inspect_svc.features.parts.actions import require_leave_to_depart
from inspect_svc.features.parts.control_plans import plan_in_force
from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.runs.queries import resin_lot_of, run_numbered, run_with_number
from inspect_svc.features.suppliers.actions import press_named
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.timekeeping import in_order
from tolerances.days import Moment
from tolerances.errors import InputError
from tolerances.model import Grouped, Line, Model, Name, Note
from tolerances.names import as_printed, print_key
from tolerances.part import Part
from tolerances.quality.control_plan import LARGEST_SAMPLE, PLAN_KEYS, Accept, ControlPlan, Level, SampleSize
from tolerances.quality.sampling import LARGEST_LOT, Plan, Scheme, sampling_plan
from tolerances.quality.standing import NO_RESUBMISSION
from tolerances.quality.switching import Standing
from tolerances.record import Named

LotSize = Annotated[int, Field(ge=1, le=LARGEST_LOT), Grouped]


class PlanFields(Model):
    """What a person says of a lot's sampling plan, and of its molding time."""

    scheme: Scheme | None = Field(
        None, title="Plan", description="Left empty: the part's control plan, or else Z1.4."
    )
    aql: Line | None = Field(None, title="AQL", description="For Z1.4 and c=0. Usually 1.0.")
    level: Level | None = Field(None, description="For Z1.4. Usually II.")
    sample_size: SampleSize | None = Field(None, description="For a fixed sample.")
    accept: Accept | None = Field(None, title="Accept on", description="For a fixed sample or every piece.")
    molded_at: Moment | None = Field(
        None, title="Molded", description="When the last piece was molded, in plant time."
    )


class _WhichLot(Model):
    number: Name = Field(title="Lot number")
    part: Line = Field("", description="A run gives its own, and its press, mold and resin lot.")
    run: Line = ""
    size: LotSize = Field(title="Lot size")
    supplier: Line = Field("", title="Supplier or press")


# A form shows the fields of its last base first.
class LotForm(LotDetails, PlanFields, _WhichLot):
    resubmits: Line = Field(
        "", title="Resubmits lot", description="If this lot was sorted or reworked from another."
    )
    reason: Note = Field("", description="Needed to depart from the part's control plan.")


def require_free_number(view: Reader, number: str) -> None:
    taken = lot_with_number(view, number)
    if taken and not is_canceled(view, taken.id):
        raise Conflict(f"Lot {taken.doc.number} is already on record. Give this one another number.")


def supplier_named(view: Reader, name: str) -> Entry[Supplier]:
    supplier = view.named(Supplier, name)
    if supplier is None or not supplier.doc.active:
        raise NotFound(f"No supplier or press named {name} is in use. Add it under Suppliers or Presses.")
    return supplier


def molding_time(view: Reader, given: datetime | None, part: Part) -> datetime | None:
    molded = given and given.replace(tzinfo=given.tzinfo or zone_of(view)).astimezone(UTC)
    if molded and molded > view.now + timedelta(minutes=10):
        raise InputError("The molding time is in the future. Correct it.")
    if part.mold.wait_hours and not molded:
        raise InputError(f"{part.number} demands a wait after molding. Give the molding time.")
    return molded


def plan_for(form: LotForm, earned: Standing, cavities: int = 0) -> Plan:
    """Work out a lot's plan, with a sample large enough to take a piece from so many `cavities`."""
    scheme = form.scheme or "z1.4"
    if earned.severity == "stopped" and scheme == "z1.4":
        raise Conflict(
            f"Inspection has stopped: {earned.why} Record a corrective action on the supplier's page."
        )
    plan = sampling_plan(
        scheme,
        form.size,
        "1.0" if form.aql is None else form.aql,
        level=form.level or "II",
        severity="tightened" if earned.severity == "stopped" else earned.severity,
        sample_size=form.sample_size,
        accept=form.accept or 0,
    )
    if plan.sample_size > LARGEST_SAMPLE:
        raise InputError(f"A sample has {LARGEST_SAMPLE:,} pieces at most. Split the lot.")
    if form.size < cavities:
        raise InputError(
            f"The control plan needs a piece from each of {cavities} cavities. Check the lot size."
        )
    return plan.model_copy(update={"sample_size": max(plan.sample_size, cavities)})


def planned_by_control(form: LotForm, control: ControlPlan, earned: Standing, cavities: int) -> Plan | None:
    if control.scheme is None:
        return None
    return plan_for(
        form.model_copy(update={key: getattr(control, key) for key in PLAN_KEYS}), earned, cavities
    )


def _plan(
    tx: Writer, form: LotForm, control: ControlPlan, earned: Standing, cavities: int
) -> tuple[Plan, str]:
    """Give the lot's plan, with the reason if it departs from the part's control plan."""
    if control.scheme and form.scheme in (None, control.scheme):
        usual = {key: getattr(control, key) for key in PLAN_KEYS if getattr(form, key) is None}
        form = form.model_copy(update=usual)
    plan = plan_for(form, earned, cavities)
    if planned_by_control(form, control, earned, cavities) in (None, plan):
        return plan, ""
    require_leave_to_depart(tx, form.reason)
    return plan, form.reason


def open_cavities(
    view: Reader, part: Part, mold_name: str, since: datetime | None, *, every_cavity: bool
) -> tuple[int, ...]:
    """List the mold's open cavities.

    The list is empty if they are simply all that the part has, and need not each give a piece.
    """
    cavities = mold_of(view, part, mold_name, since).open_cavities
    usual = cavities == tuple(range(1, part.mold.cavities + 1))
    return () if usual and not every_cavity else cavities


def _of_its_run(tx: Writer, form: LotForm, run: Entry[Run]) -> LotForm:
    facts = {"part": run.doc.part, "press": run.doc.press, "mold": run.doc.mold}
    for key, fact in facts.items():
        if print_key(getattr(form, key)) not in ("", print_key(fact)):
            raise InputError(f"The {key} of run {run.doc.number} is {fact}. Leave the {key} out, or the run.")
    if not form.supplier:
        facts["supplier"] = press_named(tx, run.doc.press).doc.name
    return form.model_copy(update=facts | {"resin_lot": form.resin_lot or resin_lot_of(tx, run)})


def _molded_from(view: Reader, run: Entry[Run], molded_at: datetime | None) -> datetime:
    """Give when the lot's first piece may have been molded: after the run's lot before it, as far as that is
    known.
    """
    earlier = (molding_of(view, lot) for lot in lots_of_run(view, run.id) if not is_canceled(view, lot.id))
    ends = (each.ended or each.opened for each in earlier)
    start = in_order(view)(run.doc.at, run.seq)
    return max((end for end in ends if molded_at is None or end < molded_at), default=start)


def resubmitted(view: Reader, number: str, part: Part, supplier_id: UUID, size: int) -> Named | None:
    if not number:
        return None
    earlier = lot_numbered(view, number)
    decision = decision_in_force(view, earlier.id)
    same = earlier.doc.part.casefold() == part.number.casefold() and earlier.doc.supplier.id == supplier_id
    if not same or not decision or decision.doc.ruling in NO_RESUBMISSION:
        raise Conflict("Only a lot of the same part and supplier that was turned down can be resubmitted.")
    if size > (left := earlier.doc.plan.lot_size - quantity_shipped(view, earlier.id)):
        raise Conflict(
            f"Lot {earlier.doc.number} has only {max(0, left):,} pieces that were not shipped. Withdraw a shipment "
            "that came back, or resubmit fewer. New parts need a lot of their own."
        )
    return earlier.named


def open_lot(tx: Writer, form: LotForm) -> Entry[Lot]:
    number = as_printed(form.number)
    if not number:
        raise InputError("The lot number has nothing that prints. Retype it.")
    require_free_number(tx, number)
    if run_with_number(tx, number):
        raise Conflict(
            f"{number} is the number of a run, and a scan could not tell them apart. Give another."
        )
    run = run_numbered(tx, form.run) if form.run else None
    form = _of_its_run(tx, form, run) if run else form
    if form.press and not form.supplier:
        form = form.model_copy(update={"supplier": press_named(tx, form.press).doc.name})
    if not (form.part and form.supplier):
        raise InputError("A lot needs its part and its supplier or press, or else its run. Give them.")
    revision = revision_of(tx, run.doc.revision_id) if run else current_revision(tx, form.part)
    part = revision.part
    supplier = supplier_named(tx, form.supplier)
    molded = molding_time(tx, form.molded_at, part)
    resubmits = resubmitted(tx, form.resubmits, part, supplier.subject, form.size)
    earned = earned_severity(tx, supplier.subject, part.number)
    control = plan_in_force(tx, part)
    molded_from = _molded_from(tx, run, molded) if run else None
    if run and molded and molded < run.doc.at - timedelta(minutes=1):
        raise InputError("The molding time is before the run began. Correct it.")
    cavities = open_cavities(tx, part, form.mold, molded, every_cavity=control.every_cavity)
    plan, departure = _plan(tx, form, control, earned, len(cavities) if control.every_cavity else 0)
    lot = Lot(
        number=number,
        revision_id=revision.id,
        part=part.number,
        features=tuple(feature.name for feature in part.features),
        further={each.name: each.sample_size for each in part.further},
        supplier=supplier.named,
        plan=plan,
        why_severity=earned.why if plan.severity else "",
        molded_at=molded,
        resubmits=resubmits,
        rotation=lots_from_mold(tx, supplier.subject, part.number, form.mold) % part.mold.cavities,
        run=run.named if run else None,
        molded_from=molded_from,
        open_cavities=cavities,
        every_cavity=control.every_cavity,
        departure=departure,
        **details_of(form) | {"customer": form.customer or control.customer},
    )
    return tx.append(lot)
