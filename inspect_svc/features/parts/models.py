"""What is stored about a part."""

from inspect_svc.ledger.kinds import stored_as
from tolerances.limits import Limits
from tolerances.model import Model
from tolerances.part import Part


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
