"""What the API says of parts."""

from typing import Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.features.parts.importing import Outcome
from inspect_svc.features.parts.models import ControlVersion, Revision
from inspect_svc.web.replies import Listing, Reply, Stored
from tolerances.limits import Limits
from tolerances.quality.control_plan import ControlPlan
from tolerances.units import Unit

RevisionState = Literal["draft", "discarded", "approved", "superseded"]


class LimitsReply(Reply):
    """A part's limits."""

    units: Unit
    limits: dict[str, Limits] = Field(description="They are by feature, in `units`.")


class ReplacedRevision(Reply):
    """The revision in force, and what putting another in its place changes."""

    id: UUID
    title: str
    changes: list[str]
    goes_back: bool = Field(description="True if the labels do not show that the other is the later.")


class PartReply(Stored[Revision]):
    """A revision of a part."""

    state: RevisionState
    replaces: ReplacedRevision | None
    seen: int = Field(description="Give this as an approval's `seen`.")
    units: Unit
    limits: dict[str, Limits] = Field(description="They are by feature, in `units`.")


class ControlVersionReply(Stored[ControlVersion]):
    """A version of a part's control plan."""


class ControlReply(Reply):
    """A part's control plan."""

    plan: ControlPlan = Field(description="It is in force.")
    entry: UUID = Field(description="Give this as `If-Match`, to change the plan only if nobody else has.")
    versions: list[ControlVersionReply] = Field(description="The oldest is first.")


class PartList(Listing[PartReply]):
    """A page of revisions."""


class ApprovalsReply(Reply):
    """The revisions that were just approved."""

    items: list[PartReply]


class ImportedPart(Reply):
    """What importing does with one part of a sheet."""

    rows: tuple[int, ...]
    part: str
    outcome: Outcome
    problem: str
    id: UUID | None
    entry: UUID | None = Field(description="The draft's version, for its approval.")


class PartSheetReply(Reply):
    """What importing does with a sheet."""

    items: list[ImportedPart]
