"""What is stored about the plant."""

from typing import Literal

from pydantic import Field

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Line, Model, Name


class PlantForm(Model):
    name: Name = Field(title="Plant name", description="Printed on reports as their issuer.")
    address: Line = ""
    timezone: Name = Field(title="Time zone")


@stored_as("plant", edited=True, sent_to_floor=1)
class Plant(PlantForm):
    """The plant, as its documents name it."""


@stored_as("paperwork", edited=True)
class Paperwork(Model):
    """How the plant's documents look, and who may release."""

    paper: Literal["A4", "Letter"] | None
    logo: Attachment | None
    second_person: bool  # whoever releases a lot must not have measured it
