"""How a roll was taken."""

from typing import Annotated

from pydantic import Field

from tolerances.model import Length, Model

Celsius = Annotated[float, Field(ge=-40, le=150)]


class Conditions(Model):
    """Lengths are mm. With the feature and the trace, these decide the verdict."""

    zero: Annotated[Length, Field(gt=0, le=10_000)] | None = None  # center distance where the gauge reads 0
    invert: bool = False
    judge_size: bool = True
    part_temperature: Celsius = 20
    room_temperature: Celsius = 20
    humidity: Annotated[float, Field(ge=0, le=100)] | None = None
    hours_since_molding: Annotated[float, Field(ge=0)] | None = None
    uncertainty: Annotated[Length, Field(gt=0, le=10)] | None = None  # the gauge's; expanded, k = 2
    marked_start: bool = False  # the roll began at the gear's marked tooth
    unfit_equipment: tuple[str, ...] = ()  # overdue or out of tolerance, a sentence each


class DialReadings(Model):
    """What an operator read off a plain dial indicator over one revolution, in mm."""

    lowest: Annotated[Length, Field(ge=-10_000, le=10_000)]
    highest: Annotated[Length, Field(ge=-10_000, le=10_000)]
    tooth_swing: Annotated[Length, Field(ge=0, le=10_000)]
    step: Annotated[Length, Field(gt=0, le=10)] | None = None  # the dial's graduation
