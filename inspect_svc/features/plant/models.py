"""What is stored about the plant."""

from typing import Annotated, Literal

from pydantic import Field

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Line, Model, Name, added
from tolerances.quality.shifts import Shift


class PlantName(Model):
    name: Name = Field(title="Plant name", description="Printed on reports as their issuer.")
    address: Line = ""
    timezone: Name = Field(title="Time zone")


class PlantForm(PlantName):
    lock_minutes: Annotated[int, Field(ge=0, le=24 * 60)] = added(
        15,
        title="Minutes until an idle station locks",
        description="Its operator must then sign in again. With 0 it never locks.",
    )


@stored_as("plant", edited=True, sent_to_floor=1)
class Plant(PlantForm):
    """The plant, as its documents name it."""


@stored_as("paperwork", edited=True)
class Paperwork(Model):
    """How the plant's documents look, and who may release."""

    paper: Literal["A4", "Letter"] | None
    logo: Attachment | None
    second_person: bool  # whoever releases a lot must not have measured it


@stored_as("shifts", edited=True)
class Shifts(Model):
    """The plant's shifts, in the order of the day."""

    shifts: tuple[Shift, ...]
