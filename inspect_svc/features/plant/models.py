"""What is stored about the plant."""

from typing import Literal

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Model


@stored_as("plant", sent_to_floor=1)
class Plant(Model):
    name: str
    address: str
    timezone: str


@stored_as("paperwork")
class Paperwork(Model):
    """How the plant's documents look, and who may release."""

    paper: Literal["A4", "Letter"] | None
    logo: Attachment | None
    second_person: bool  # whoever releases a lot must not have measured it
