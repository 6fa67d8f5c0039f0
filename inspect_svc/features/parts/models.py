"""What is stored about a part."""

from tolerances.limits import Limits
from tolerances.model import Model
from tolerances.part import Part


class Revision(Model):
    part: Part


class Approval(Model):
    """About a revision: the limits that the engineer confirmed, by feature. They stay in force as confirmed."""

    number: str
    limits: dict[str, Limits]
