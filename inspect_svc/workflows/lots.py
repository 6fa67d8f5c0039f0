"""Open a lot, and decide it."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.store.caches import require_signed_lot
from inspect_svc.store.documents import Decision, FitnessReview, Lot, Supplier
from inspect_svc.store.indexes import refresh_lot
from inspect_svc.store.ledger import Entry, Reader, Writer
from inspect_svc.store.lots import decision_in_force, is_canceled, lot_of, lot_with_number, lots_from_mold
from inspect_svc.store.plant import zone_of
from inspect_svc.store.standing import last_change, standing_of_lot
from inspect_svc.workflows.floor_status import unheard_stations
from inspect_svc.workflows.parts import current_revision
from inspect_svc.workflows.plant import Moment
from inspect_svc.workflows.suppliers import standing_of
from tolerances.errors import InputError
from tolerances.model import Grouped, Line, Model, Name, Note
from tolerances.names import as_printed
from tolerances.part import Part
from tolerances.quality.sampling import LARGEST_LOT, Plan, Scheme, sampling_plan
from tolerances.quality.standing import LET_GO, Ruling
from tolerances.quality.switching import Standing
from tolerances.record import Named

LARGEST_SAMPLE = 10_000
DEVIATIONS = ("use_as_is", "sort", "scrap", "return")


LotSize = Annotated[int, Field(ge=1, le=LARGEST_LOT), Grouped]
SampleSize = Annotated[int, Field(ge=1, le=LARGEST_SAMPLE), Grouped]
Accept = Annotated[int, Field(ge=0, le=LARGEST_SAMPLE)]
Level = Literal["S-1", "S-2", "S-3", "S-4", "I", "II", "III"]


class LotForm(Model):
    number: Name = Field(title="Lot number")
    part: Name
    size: LotSize = Field(title="Lot size")
    supplier: Name = Field(title="Supplier or press")
    scheme: Scheme = Field("z1.4", title="Plan")
    aql: Line = Field("1.0", title="AQL", description="For Z1.4 and c=0.")
    level: Level = Field("II", description="For Z1.4.")
    sample_size: SampleSize | None = Field(None, description="For a fixed sample.")
    accept: Accept = Field(0, title="Accept on", description="For a fixed sample or every piece.")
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
    seen: int | None = Field(
        None, description="The lot's `changed` when it was looked at, to refuse any later news."
    )


def lot_numbered(view: Reader, number: str) -> Entry[Lot]:
    lot = lot_with_number(view, number)
    if lot is None:
        raise NotFound(f"There is no lot {number}. Check the number.")
    return lot


def require_free_number(view: Reader, number: str) -> None:
    taken = lot_with_number(view, number)
    if taken and not is_canceled(view, taken.id):
        raise Conflict(f"Lot {taken.doc.number} is already on record. Give this one another number.")


def supplier_named(view: Reader, name: str) -> Entry[Supplier]:
    supplier = view.named(Supplier, name)
    if supplier is None or not supplier.doc.active:
        raise NotFound(f"No supplier or press named {name} is in use. Add it under Suppliers.")
    return supplier


def molding_time(view: Reader, given: datetime | None, part: Part) -> datetime | None:
    molded = given and given.replace(tzinfo=given.tzinfo or zone_of(view)).astimezone(UTC)
    if molded and molded > view.now + timedelta(minutes=10):
        raise InputError("The molding time is in the future. Correct it.")
    if part.mold.wait_hours and not molded:
        raise InputError(f"{part.number} demands a wait after molding. Give the molding time.")
    return molded


def plan_for(form: LotForm, earned: Standing) -> Plan:
    if earned.severity == "stopped" and form.scheme == "z1.4":
        raise Conflict(
            f"Inspection has stopped: {earned.why} Record a corrective action on the supplier's page."
        )
    plan = sampling_plan(
        form.scheme,
        form.size,
        form.aql,
        level=form.level,
        severity="tightened" if earned.severity == "stopped" else earned.severity,
        sample_size=form.sample_size,
        accept=form.accept,
    )
    if plan.sample_size > LARGEST_SAMPLE:
        raise InputError(f"A sample has {LARGEST_SAMPLE:,} pieces at most. Split the lot.")
    return plan


def resubmitted(view: Reader, number: str, part: Part, supplier_id: UUID) -> Named | None:
    if not number:
        return None
    earlier = lot_numbered(view, number)
    decision = decision_in_force(view, earlier.id)
    same = earlier.doc.part.casefold() == part.number.casefold() and earlier.doc.supplier.id == supplier_id
    if not same or not decision or decision.doc.ruling in ("released", "canceled"):
        raise Conflict("Only a lot of the same part and supplier that was turned down can be resubmitted.")
    return earlier.named


def open_lot(tx: Writer, form: LotForm) -> Entry[Lot]:
    number = as_printed(form.number)
    if not number:
        raise InputError("The lot number has nothing that prints. Retype it.")
    require_free_number(tx, number)
    revision, supplier = current_revision(tx, form.part), supplier_named(tx, form.supplier)
    part = revision.part
    molded = molding_time(tx, form.molded_at, part)
    resubmits = resubmitted(tx, form.resubmits, part, supplier.subject)
    earned = standing_of(tx, supplier.subject, part.number)
    plan = plan_for(form, earned)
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
        **form.model_dump(include={"press", "mold", "resin_lot", "customer", "order"}),
    )
    entry = tx.append(lot)
    refresh_lot(tx, entry.id)
    return entry


def decide(tx: Writer, form: DecisionForm, lot_id: UUID) -> Entry[Decision]:
    """A decision is changed only by one that cites it, so two people cannot both decide a lot."""
    require_signed_lot(tx, lot_id)
    lot, earlier = lot_of(tx, lot_id), decision_in_force(tx, lot_id)
    standing, name = standing_of_lot(tx, lot), f"Lot {lot.doc.number}"
    if standing.state == "canceled":
        raise Conflict(f"{name} was canceled. Reopen it first.")
    if form.replaces != (earlier.id if earlier else None):
        by = f"was decided by {earlier.who}" if earlier else "has no such decision"
        raise Conflict(f"{name} {by}. Open it and look before you change it.")
    if form.seen is not None and form.seen != last_change(tx, lot):
        raise Conflict(f"{name} has changed since you looked at it. Look again, then decide.")
    if form.ruling == "released" and (obstacles := standing.obstacles_to_release):
        raise Conflict(f"{name} cannot be released. {' '.join(map(str, obstacles))}")
    if form.ruling == "use_as_is" and standing.sample.outcome == "open":
        raise Conflict(f"{name} cannot be used on an incomplete sample. Finish the sample.")
    if not form.reason and (tx.last(Decision, lot_id) or form.ruling != "released"):
        raise InputError("This decision needs a reason. Give one.")
    if form.review_id:
        about = tx.get(FitnessReview, form.review_id).subject
        if form.ruling not in DEVIATIONS or about not in (lot_id, lot.doc.revision_id):
            raise InputError("A review goes with a deviation, and must be of this lot or its drawing.")
    unheard = tuple(unheard_stations(tx, lot)) if form.ruling in LET_GO else ()
    entry = tx.append(
        Decision(ruling=form.ruling, review_id=form.review_id, unheard=unheard), lot_id, form.reason
    )
    refresh_lot(tx, lot_id)
    return entry
