"""What is stored about the plant."""

from typing import Literal

from inspect_svc.ledger.models import Attachment
from tolerances.model import Model


class Plant(Model):
    name: str
    address: str
    timezone: str


class Paperwork(Model):
    """How the plant's documents look, and who may release."""

    paper: Literal["A4", "Letter"] | None
    logo: Attachment | None
    second_person: bool  # whoever releases a lot must not have measured it
