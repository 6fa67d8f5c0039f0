"""What is stored about a nonconformance."""

from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.ledger.kinds import stored_as
from tolerances.days import Day
from tolerances.model import Grouped, Line, Model, Note, Why, added
from tolerances.quality.sampling import LARGEST_LOT

Count = Annotated[int, Field(ge=0, le=LARGEST_LOT), Grouped]


class NonconformanceFields(Model):
    problem: Why = Field(title="What is wrong")
    complaint: Line = added(
        "", title="Customer's complaint", description="Who complained, and their number for it."
    )
    containment: Note = added(
        "", description="What was done at once, such as a hold or a sort at the customer's."
    )
    sorted: Count | None = Field(None, title="Pieces sorted")
    found_bad: Count | None = Field(None, title="Of those, found bad")
    bad_by_lot: Line = added(
        "",
        title="Bad pieces by lot",
        description="Such as L-1: 120; L-2: 0. Until this is given, all are taken off each suspect lot.",
    )
    cause: Note = Field("", title="Root cause")
    action: Note = Field("", title="Corrective action")
    owner: Line = ""
    due: Day | None = None
    verification: Note = added("", title="Check that it worked")
    state: Literal["open", "closed", "withdrawn"] = "open"


@stored_as("nonconformance", label="of", edited=True, packed_with=("nonconformance",))
class Nonconformance(NonconformanceFields):
    """A report on a lot or a run. A later version adds the sort's result, the action or the closure."""

    of: str  # the id of the lot or the run
    supplier_id: UUID
    escaped: bool = added(False)  # the fault got past inspection, and its lot was let go
    taken_from: dict[UUID, int] = added({})  # `bad_by_lot`, by the lots' ids
