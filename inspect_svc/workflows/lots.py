"""Open a lot, and decide it."""

from datetime import UTC, timedelta
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.store.caches import require_signed_lot
from inspect_svc.store.documents import Decision, FitnessReview, Lot, Ruling, Supplier, Void
from inspect_svc.store.indexes import lot_rolls, lot_tally, refresh_lot
from inspect_svc.store.ledger import Entry, Reader, Writer
from inspect_svc.workflows.calibration import look_backs
from inspect_svc.workflows.parts import current_revision
from inspect_svc.workflows.plant import Moment, zone_of
from inspect_svc.workflows.suppliers import standing_of
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name, Note
from tolerances.quality.sampling import LARGEST_LOT, Scheme, sampling_plan
from tolerances.record import Record

LARGEST_SAMPLE = 10_000
DEVIATIONS = ("use_as_is", "sort", "scrap", "return")


class LotForm(Model):
    number: Name = Field(title="Lot number")
    part: Name
    size: Annotated[int, Field(ge=1, le=LARGEST_LOT)] = Field(title="Lot size")
    supplier: Name = Field(title="Supplier or press")
    scheme: Scheme = Field("z1.4", title="Plan")
    aql: Line = Field("1.0", title="AQL", description="For Z1.4 and c=0.")
    level: Literal["S-1", "S-2", "S-3", "S-4", "I", "II", "III"] = Field("II", description="For Z1.4.")
    sample_size: Annotated[int, Field(ge=1, le=LARGEST_SAMPLE)] | None = Field(
        None, description="For a fixed sample."
    )
    accept: Annotated[int, Field(ge=0, le=LARGEST_SAMPLE)] = Field(
        0, title="Accept on", description="For a fixed sample or every piece."
    )
    molded_at: Moment | None = Field(
        None, title="Molded", description="When the last piece was molded, in plant time."
    )
    press: Line = ""
    mold: Line = ""
    resin_lot: Line = ""
    customer: Line = ""
    order: Line = ""
    resubmits: Line = Field(
        "", title="Resubmits lot", description="If this lot was sorted or reworked from another."
    )


class DecisionForm(Model):
    ruling: Ruling = Field(title="Decision")
    reason: Note = Field("", description="Needed for all but a first release.")
    review_id: UUID | None = Field(None, title="Fitness review", description="To go with a deviation.")
    replaces: UUID | None = Field(None, description="The id of the decision in force, to change it.")


def lot_numbered(view: Reader, number: str) -> Entry[Lot]:
    found = view.labeled(Lot, number)
    if not found:
        raise NotFound(f"There is no lot {number}. Check the number.")
    return found[-1]  # a floor PC may also hold one that a restored server has lost


def open_lot(tx: Writer, form: LotForm) -> Entry[Lot]:
    if tx.labeled(Lot, form.number):
        raise Conflict(f"Lot {form.number} is already on record. Give this one another number.")
    revision, supplier = current_revision(tx, form.part), tx.named(Supplier, form.supplier)
    part = revision.part
    if supplier is None or not supplier.doc.active:
        raise NotFound(f"No supplier or press named {form.supplier} is in use. Add it under Suppliers.")
    molded = form.molded_at and form.molded_at.replace(
        tzinfo=form.molded_at.tzinfo or zone_of(tx)
    ).astimezone(UTC)
    if molded and molded > tx.now + timedelta(minutes=10):
        raise InputError("The molding time is in the future. Correct it.")
    if part.mold.wait_hours and not molded:
        raise InputError(f"{part.number} demands a wait after molding. Give the molding time.")
    earlier = lot_numbered(tx, form.resubmits) if form.resubmits else None
    if earlier:
        decision = tx.last(Decision, earlier.id)
        same = (earlier.doc.part.casefold(), earlier.doc.supplier.id) == (
            part.number.casefold(),
            supplier.subject,
        )
        if not same or not decision or decision.doc.ruling == "released":
            raise Conflict(
                "Only a lot of the same part and supplier that was turned down can be resubmitted."
            )
    now = standing_of(tx, supplier.subject, part.number)
    if now.severity == "stopped" and form.scheme == "z1.4":
        raise Conflict(
            f"Inspection has stopped: {now.why} Record a corrective action on the supplier's page."
        )
    plan = sampling_plan(
        form.scheme,
        form.size,
        form.aql,
        level=form.level,
        severity="tightened" if now.severity == "stopped" else now.severity,
        sample_size=form.sample_size,
        accept=form.accept,
    )
    if plan.sample_size > LARGEST_SAMPLE:
        raise InputError(f"A sample has {LARGEST_SAMPLE:,} pieces at most. Split the lot.")
    lot = Lot(
        revision_id=revision.id,
        part=part.number,
        features=tuple(feature.name for feature in part.features),
        supplier=supplier.named,
        plan=plan,
        why_severity=now.why if plan.severity else "",
        molded_at=molded,
        resubmits=earlier.named if earlier else None,
        **form.model_dump(include={"number", "press", "mold", "resin_lot", "customer", "order"}),
    )
    entry = tx.append(lot)
    refresh_lot(tx, entry.id)
    return entry


def _uncounted_fails(view: Reader, lot: Entry[Lot]) -> int:
    """Which of two stations reached the server first must not decide a lot."""
    rolls = (roll for roll in lot_rolls(view, lot.id) if roll["verdict"] == "fail" and not roll["counts"])
    records = (view.get(Record, roll["id"]).doc for roll in rolls if not view.last(Void, roll["id"]))
    return sum(any(flag.code in ("late", "surplus") for flag in record.flags) for record in records)


def why_not_conforming(view: Reader, lot: Entry[Lot]) -> str | None:
    """What stands between this lot and a release, or a certificate."""
    sample = lot_tally(view, lot)
    if sample.outcome == "open":
        return f"Only {sample.done} of the {sample.plan.sample_size} pieces in its sample count. Finish the sample."
    if sample.outcome == "rejected":
        return "Its sample fails the plan. Reject it, or record a deviation."
    if (failed := _uncounted_fails(view, lot)) and sample.failed + failed >= sample.plan.reject:
        return (
            "A failed gear arrived after the sample was full or decided, and with it the lot fails the plan. "
            "Reject the lot, record a deviation, or void that roll."
        )
    for each in look_backs(view, lot.id):
        decision = each.decisions.get(lot.id)
        if decision is None or decision.doc.action == "recalled":
            state = "Its look-back recalled the lot." if decision else "Decide its look-back first."
            return f"It was measured with {each.equipment.doc.name}, since found out of tolerance. {state}"
    return None


def decide(tx: Writer, form: DecisionForm, lot_id: UUID) -> Entry[Decision]:
    """A decision is changed only by one that cites it, so two people cannot both decide a lot."""
    require_signed_lot(tx, lot_id)
    lot, earlier = tx.get(Lot, lot_id), tx.last(Decision, lot_id)
    if form.replaces != (earlier.id if earlier else None):
        by = f"was decided by {earlier.who}" if earlier else "has no such decision"
        raise Conflict(f"Lot {lot.doc.number} {by}. Open it and look before you change it.")
    if form.ruling == "released" and (obstacle := why_not_conforming(tx, lot)):
        raise Conflict(f"Lot {lot.doc.number} cannot be released. {obstacle}")
    if form.ruling == "use_as_is" and lot_tally(tx, lot).outcome == "open":
        raise Conflict(f"Lot {lot.doc.number} cannot be used on an incomplete sample. Finish the sample.")
    if not form.reason and (earlier or form.ruling != "released"):
        raise InputError("This decision needs a reason. Give one.")
    if form.review_id:
        about = tx.get(FitnessReview, form.review_id).subject
        if form.ruling not in DEVIATIONS or about not in (lot_id, lot.doc.revision_id):
            raise InputError("A review goes with a deviation, and must be of this lot or its drawing.")
    entry = tx.append(Decision(ruling=form.ruling, review_id=form.review_id), lot_id, form.reason)
    refresh_lot(tx, lot_id)
    return entry
