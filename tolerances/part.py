"""A part as its drawing gives it: one toothed feature, or several on a compound gear."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from tolerances.characteristics import ROLLED, Characteristic
from tolerances.dimensions import MOST_CHARACTERISTICS, CharacteristicData
from tolerances.drawing import AsText, GearData, MasterData, Material, Mold, QualityData
from tolerances.errors import InputError, explain
from tolerances.feature import Feature, build_feature
from tolerances.fitness.application import Application
from tolerances.model import Line, Model, Name, added
from tolerances.names import print_key
from tolerances.quality.control_plan import ControlPlan
from tolerances.units import Unit

PRINTED_ONLY = {"name", "drawing", "customer_part"}  # keys that judge no gear
_UNIT_WORDS = {
    "in.": "in",
    "inch": "in",
    "mm.": "mm",
    "inches": "in",
    "millimeters": "mm",
    "millimetres": "mm",
}


def _unit(written: object) -> object:
    if not isinstance(written, str):
        return written
    word = written.strip().lower()
    return _UNIT_WORDS.get(word, word)


class FeatureData(Model):
    name: Line
    gear: GearData
    master: MasterData
    quality: QualityData
    application: Application | None = None


class Part(Model):
    """A part file's contents, with lengths in `units`. `select` gives a feature in millimeters."""

    number: Annotated[Name, AsText]
    name: Line = ""
    revision: Annotated[Line, AsText] = ""
    drawing: Annotated[Line, AsText] = added(
        "", title="Drawing number", description="If not the part number."
    )
    customer_part: Annotated[Line, AsText] = added("", title="Customer's part number")
    units: Annotated[Unit, BeforeValidator(_unit)]
    gear: GearData | None = None
    master: MasterData | None = None
    quality: QualityData | None = None
    application: Application | None = None
    feature: Annotated[tuple[FeatureData, ...], Field(max_length=12)] = ()
    material: Material = Field(default_factory=Material)
    mold: Mold = Field(default_factory=Mold)
    characteristic: Annotated[tuple[CharacteristicData, ...], Field(max_length=MOST_CHARACTERISTICS)] = added(
        ()
    )
    control: ControlPlan | None = added(None, title="Control plan")

    @model_validator(mode="after")
    def _names_are_apart(self) -> Self:
        taken = {print_key(name) for each in ROLLED.values() for name in (each.name, each.title)}
        taken |= {print_key(data.name) for data in self.feature}
        for data in self.characteristic:
            if print_key(data.name) in taken:
                raise ValueError(
                    f"{data.name} already names a characteristic or a feature. Choose another name."
                )
            taken.add(print_key(data.name))
        return self

    @model_validator(mode="after")
    def _intervals_are_of_its_characteristics(self) -> Self:
        if self.control:
            self.require_fit(self.control)
        return self

    def require_fit(self, plan: ControlPlan) -> None:
        """Refuse a control plan that gives an interval to something that the drawing lacks."""
        names = [data.name for data in self.characteristic]
        for name in plan.characteristic_hours or ():
            if not names:
                raise InputError(
                    f"{self.title} lists no further characteristics. Remove the interval of {name}."
                )
            if name not in names:
                raise InputError(
                    f"The control plan gives an interval for {name}, which the drawing lacks. "
                    f"Name one of {', '.join(names)}."
                )

    @model_validator(mode="after")
    def _simple_or_compound(self) -> Self:
        tables = {"gear": self.gear, "master": self.master, "quality": self.quality}
        if self.feature:
            if any(tables.values()) or self.application:
                raise ValueError(
                    "a compound gear has gear, master and quality in each [[feature]], not above."
                )
            names = {data.name.casefold() for data in self.feature}
            if "" in names or len(names) < len(self.feature):
                raise ValueError("each [[feature]] needs a name of its own.")
        elif missing := [name for name, table in tables.items() if table is None]:
            raise ValueError(f"the [{missing[0]}] table is missing. Add it.")
        return self

    @property
    def title(self) -> str:
        return f"{self.number} rev. {self.revision}" if self.revision else self.number

    @property
    def feature_data(self) -> tuple[FeatureData, ...]:
        """Each feature's tables. A simple gear has one, without a name."""
        if self.feature:
            return self.feature
        assert self.gear and self.master and self.quality
        simple = FeatureData(
            name="", gear=self.gear, master=self.master, quality=self.quality, application=self.application
        )
        return (simple,)

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """Each feature in millimeters, with its limits."""
        features = []
        for data in self.feature_data:
            try:
                features.append(
                    build_feature(
                        data.name, self.units, data.gear, data.master, data.quality, self.material, self.mold
                    )
                )
            except InputError as error:
                raise InputError(f"feature {data.name}: {error}" if data.name else str(error)) from None
        return tuple(features)

    @cached_property
    def further(self) -> tuple[Characteristic, ...]:
        """The characteristics that no roll measures."""
        return tuple(data.declared(self.units) for data in self.characteristic)

    def further_named(self, name: str) -> Characteristic:
        """Find a further characteristic by its name, or else by its balloon number."""
        key = print_key(name)
        found = [each for each in self.further if print_key(each.name) == key]
        found = found or [each for each in self.further if key and print_key(each.balloon) == key]
        if len(found) == 1:
            return found[0]
        if not self.further:
            raise InputError(f"{self.title} lists no further characteristics. Add them in a new revision.")
        names = ", ".join(each.name for each in self.further)
        raise InputError(f"{self.title} has no characteristic {name[:40]!r} to measure. Name one of {names}.")

    def data_of(self, name: str | None = None) -> FeatureData:
        """The tables of the named feature, or of the only one."""
        tables = self.feature_data
        if not name and len(tables) == 1:
            return tables[0]
        for data in tables:
            if name and data.name.casefold() == name.casefold():
                return data
        if not self.feature:
            raise InputError(f"{self.number} is not a compound gear. Leave out the feature.")
        problem = f"has no feature {name[:40]!r}" if name else "is a compound gear"
        raise InputError(f"{self.number} {problem}. Name a feature: {', '.join(t.name for t in tables)}.")

    def select(self, name: str | None = None) -> Feature:
        """The named feature, or the only one."""
        wanted = self.data_of(name).name
        return next(feature for feature in self.features if feature.name == wanted)

    def as_written(self) -> dict[str, Any]:
        """The keys that a part file needs to give this part."""
        return self.model_dump(mode="json", exclude_defaults=True)


def parse_part(data: Mapping[str, Any]) -> Part:
    """A part from the keys of a part file. Unknown keys and impossible values are refused by name."""
    try:
        part = Part.model_validate(data)
    except ValidationError as error:
        raise InputError(explain(error, Part)) from None
    _ = part.features
    return part


_TABLE_WORDS = "gear|master|quality|material|mold|application|control|characteristic|feature"
_KEY = re.compile(rf"\b(?:{_TABLE_WORDS})(?:\.\w+)+|\b[a-z]+(?:_[a-z]+)+\b")


def in_plain_words(message: str) -> str:
    """A message about a part file, for someone who filled in a form or a sheet.

    >>> in_plain_words("gear.tooth_thickness.min is missing. Add it.")
    'Gear tooth thickness min is missing. Add it.'
    """
    plain = _KEY.sub(lambda key: re.sub(r"[._]", " ", key[0]), message)
    plain = re.sub(r"the \[(\w+)\] table", r"the \1 data", plain).replace("[[feature]]", "feature")
    plain = re.sub(r'kind = "(\w+)"', r"the kind \1", plain).replace("standard = one", "a standard, one")
    return re.sub(
        rf"(^|[.?] )({_TABLE_WORDS}|the|number|units)\b", lambda start: start[1] + start[2].title(), plain
    )
