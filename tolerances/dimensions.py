"""The `[[characteristic]]` tables of a part file: all on the drawing that no roll measures."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from tolerances.characteristics import Characteristic, CharacteristicKind, places_in
from tolerances.drawing import AsText, Number
from tolerances.model import Line, Model, Name
from tolerances.units import Unit, decimals, from_mm

MOST_CHARACTERISTICS = 100
Value = Annotated[float, Field(ge=-1e9, le=1e9), Number]
_UNITS = {"angle": "°", "mass": "g"}
_FEWEST_PLACES = 3
_FARTHEST = 0.9  # of a nominal that a limit may lie from it


def _listed(written: object) -> object:
    if isinstance(written, str):
        return [name for each in written.split(",") if (name := each.strip())]
    return written


class CharacteristicData(Model):
    """Lengths are in the part's unit, angles in degrees and mass in grams."""

    name: Name
    kind: CharacteristicKind = "length"
    min: Value | None = None
    max: Value | None = None
    nominal: Value | None = None
    unit: Annotated[Line, Field(max_length=12)] = Field("", description="Of a plain number.")
    balloon: Annotated[Line, AsText] = ""
    equipment: Line = Field("", description="The gauge that must measure it.")
    sample_size: Annotated[int, Field(ge=1, le=10_000), Number] | None = None
    defects: Annotated[tuple[Name, ...], BeforeValidator(_listed), Field(max_length=12)] = ()

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        numbers = [each for each in (self.min, self.nominal, self.max) if each is not None]
        if self.kind == "attribute":
            if numbers:
                raise ValueError(
                    f"{self.name} is good or bad, and has no limits. Remove them, or change its kind."
                )
        elif self.min is None and self.max is None:
            raise ValueError(f'{self.name} has no limit. Give its min or its max, or kind = "attribute".')
        elif self.defects:
            raise ValueError(f"{self.name} is measured, and only an attribute has defects. Remove them.")
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError(
                f"{self.name}: min ({self.min:g}) is not below max ({self.max:g}). Correct them."
            )
        if self.unit and self.kind != "number":
            raise ValueError(f"{self.name}: only a plain number has a unit of its own. Remove it.")
        # A nominal may lie a little outside its limits, as that of a press fit does.
        if (
            self.nominal
            and self.kind != "number"
            and any(abs(each - self.nominal) > _FARTHEST * abs(self.nominal) for each in numbers)
        ):
            raise ValueError(
                f"{self.name}: its limits are far from its nominal. Give them whole, not as deviations."
            )
        return self

    def declared(self, units: Unit) -> Characteristic:
        scale = from_mm(1, units) if self.kind == "length" else 1.0
        drawn = (self.min, self.max, self.nominal)
        low, high, nominal = (None if each is None else each / scale for each in drawn)
        fewest = decimals(units) if self.kind == "length" else _FEWEST_PLACES
        return Characteristic(
            name=self.name,
            title=self.name,
            short_title=self.name,
            kind=self.kind,
            distribution=None if self.kind == "attribute" else "normal",
            feature=self.name,
            low=low,
            high=high,
            nominal=nominal,
            balloon=self.balloon,
            unit=units if self.kind == "length" else _UNITS.get(self.kind, self.unit),
            scale=scale,
            places=max([fewest, *(places_in(each) + 1 for each in drawn if each is not None)]),
            equipment=self.equipment,
            sample_size=self.sample_size,
            defects=self.defects,
        )
