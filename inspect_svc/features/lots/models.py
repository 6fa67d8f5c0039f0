"""What is stored about a lot."""

from typing import Any, Literal
from uuid import UUID

from pydantic import AwareDatetime

from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Line, Model, added
from tolerances.quality.sampling import Plan
from tolerances.quality.standing import Decided
from tolerances.record import Named

LookBackAction = Literal["no_effect", "reinspected", "customer_notified", "recalled"]


@stored_as("look_back", packed_with=("calibration", "master_correction", "check_out"))
class LookBackDecision(Model):
    """An engineer's decision on one lot.

    Its subject is the entry that caused the look-back: see `causes.py`.
    """

    lot_id: UUID
    action: LookBackAction


class LotDetails(Model):
    """What people note about a lot.

    A field here is in the lot's form, its API body, its amendment, its history, its page, its report and its search.
    Make a new one with `added`, and never narrow the type of an old one: stored lots are read through it.
    """

    press: Line = ""
    mold: Line = ""
    resin_lot: Line = ""
    customer: Line = ""
    order: Line = ""


def origin_of(lot: LotDetails, maker: Supplier) -> tuple[str, str]:
    """Give a lot's supplier and its press. A lot of the plant's own is stored with its press as its supplier."""
    return ("", lot.press or maker.name) if maker.in_house else (maker.name, lot.press)


def details_of(lot: LotDetails) -> dict[str, Any]:
    return {name: getattr(lot, name) for name in LotDetails.model_fields}


@stored_as("lot", label="number", packed_with=("lot",), sent_to_floor=1)
class Lot(LotDetails):
    number: str
    revision_id: UUID
    part: str
    features: tuple[str, ...]
    supplier: Named
    plan: Plan
    why_severity: str
    molded_at: AwareDatetime | None
    resubmits: Named | None
    rotation: int = added(0)  # of the cavities that its sample is taken from
    further: dict[str, int | None] = added({})  # characteristics, with any sample of their own
    run: Named | None = added(None)
    molded_from: AwareDatetime | None = added(None)  # on a run: its first piece was not molded before this
    open_cavities: tuple[int, ...] = added(())  # where they are not just all that the part has
    every_cavity: bool = added(False)
    departure: str = added("")  # why its plan is not the part's control plan


@stored_as("amendment", edited=True, packed_with=("lot",), sent_to_floor=2)
class Amendment(Lot):
    """The whole lot as it stands from now on. Its subject is the lot."""


@stored_as("decision", packed_with=("lot",), sent_to_floor=1)
class Decision(Model):
    """An engineer's decision, whose subject is the lot."""

    ruling: Decided
    review_id: UUID | None
    unheard: tuple[str, ...] = added(())  # floor PCs that may then have held rolls of the lot
    role: str = added("")  # of whoever decided
    check_due_at: AwareDatetime | None = added(None)  # if its run's check was then overdue


@stored_as("customer_told", packed_with=("lot",))
class CustomerTold(Model):
    """A customer was told of trouble with the lot that is its subject. Its reason says who was told, and how."""

    customer: str  # empty where a certificate names none
    trouble: tuple[str, ...]  # as it stood, so that worse news must be told anew


@stored_as("supplier_values", packed_with=("lot",))
class SupplierValues(Model):
    """What the supplier measured of the lot that is its subject.

    The values judge nothing. A later entry replaces an earlier.
    """

    file: Attachment
    values: dict[str, tuple[float, ...]]  # by characteristic's full title, as stored: lengths in mm
    gears: dict[str, tuple[str, ...]] = added(
        {}
    )  # each value's piece or serial, if they are the gears that we sampled


@stored_as("switch", label="part", packed_with=("audited_supplier",))
class Switch(Model):
    """A change of inspection for one part. Its subject is the supplier."""

    part: str
    event: Literal["reduced_approved", "reduced_ended", "corrective_action"]
