"""What is stored about a part."""

from inspect_svc.ledger.kinds import stored_as
from tolerances.limits import Limits
from tolerances.model import Model
from tolerances.part import Part
from tolerances.quality.control_plan import ControlPlan


@stored_as("revision", label="part.number", edited=True, packed_with=("revision",), sent_to_floor=1)
class Revision(Model):
    part: Part


@stored_as("approval", label="number", packed_with=("revision",), sent_to_floor=1)
class Approval(Model):
    """The limits that an engineer confirmed, by feature.

    They stay in force as confirmed. Its subject is the revision.
    """

    number: str
    limits: dict[str, Limits]


@stored_as("control_plan", label="part", edited=True, packed_with=("part",), sent_to_floor=3)
class ControlVersion(Model):
    """A part's control plan from now on, whatever its revision. Its subject follows from the part's number."""

    part: str
    plan: ControlPlan
