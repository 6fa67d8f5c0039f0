"""The part form: a gear-data block for each feature, and a row for each further characteristic."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from inspect_svc.web.forms import Field, controls_of, fields_of, flattened, keys_of
from inspect_svc.web.merging import Control
from tolerances.dimensions import MOST_CHARACTERISTICS, CharacteristicData
from tolerances.drawing import KINDS_OF_KEY, TOOTH_SIZES
from tolerances.errors import InputError
from tolerances.part import FeatureData, Part, in_plain_words, parse_part
from tolerances.standards import STANDARDS, find_standard

_TABLES = ("gear", "master", "quality", "application", "feature", "characteristic")
_CHOICES = {"standard": {key: standard.title for key, standard in STANDARDS.items()}}
_FIRST = (
    "kind",
    "teeth",
    "module",
    "diametral_pitch",
    "pressure_angle",
    "lead_angle",
    "helix_angle",
    *TOOTH_SIZES[:1],
)
_RARE = (*TOOTH_SIZES[1:], "span_teeth", "pin_diameter", "root_diameter", "rack_tip_radius")
MOST_FEATURES = 12


@dataclass(frozen=True)
class Block:
    """One feature's fields."""

    name: Field
    gear: list[Field]
    other_sizes: list[Field]
    master: list[Field]
    quality: list[Field]
    application: list[Field]


def values_of(part: Part) -> dict[str, str]:
    values = flattened({name: value for name, value in part if name not in _TABLES})
    if hours := part.as_written().get("control", {}).get("characteristic_hours"):
        values["control.characteristic_hours"] = "; ".join(
            f"{name}: {each:g}" for name, each in hours.items()
        )
    for index, data in enumerate(part.feature_data):
        values |= flattened(dict(data), f"feature.{index}.")
        if data.quality.standard:
            values[f"feature.{index}.quality.standard"] = find_standard(data.quality.standard).key
    for index, further in enumerate(part.characteristic):
        values |= flattened(dict(further), f"characteristic.{index}.")
    return values


def _count(values: Mapping[str, str], table: str, most: int) -> int:
    return sum(f"{table}.{index}.name" in values for index in range(most))


def _rows(values: Mapping[str, str], table: str, model: Any, most: int) -> list[dict[str, Any]]:
    """Give the keys of each row of a table in the form, but not of those that were left empty."""
    count = max(1, _count(values, table, most))
    return [keys for index in range(count) if (keys := keys_of(model, values, f"{table}.{index}."))]


def part_of(values: Mapping[str, str]) -> Part:
    features = _rows(values, "feature", FeatureData, MOST_FEATURES)
    keys = keys_of(Part, values)
    keys["characteristic"] = _rows(values, "characteristic", CharacteristicData, MOST_CHARACTERISTICS)
    if len(features) > 1:
        keys["feature"] = features
    else:
        keys |= {name: table for name, table in (features or [{}])[0].items() if name != "name"}
    try:
        return parse_part(keys)
    except InputError as error:
        raise InputError(in_plain_words(str(error))) from None


def _block(values: Mapping[str, str], index: int) -> Block:
    tables = {each.key: each for each in fields_of(FeatureData, values, _CHOICES, prefix=f"feature.{index}.")}
    # As a drawing orders them.
    gear = sorted(tables["gear"].fields, key=lambda each: (*_FIRST, each.key).index(each.key))
    for each in gear:
        each.only_for = KINDS_OF_KEY.get(each.key, ())
    own = ("teeth", "tooth_thickness", "tip_diameter", "test_radius", "runout")
    return Block(
        name=tables["name"],
        gear=[each for each in gear if each.key not in _RARE],
        other_sizes=sorted(
            (each for each in gear if each.key in _RARE), key=lambda each: _RARE.index(each.key)
        ),
        master=[each for each in tables["master"].fields if each.key in own],
        quality=tables["quality"].fields,
        application=tables["application"].fields,
    )


def part_controls(part: Part) -> dict[str, Control]:
    """Give every control of the form, as it opens on this part."""
    shown = part_fields(values_of(part), "")
    found = controls_of(shown["fields"])
    for block in shown["features"]:
        of = f"{block.name.value}: " if block.name.value else ""
        found |= controls_of([block.name, *block.gear, *block.other_sizes, *block.quality], of)
        found |= controls_of(block.master, f"{of}Master: ") | controls_of(block.application, of)
    for row in shown["further"]:
        found |= controls_of(row, f"{row[0].value}: ")
    return found


def part_fields(values: Mapping[str, str], add: str) -> dict[str, Any]:
    """Give the form's fields for its template. `add` is the table that gets one more block or row."""
    features = max(1, _count(values, "feature", MOST_FEATURES)) + (add == "feature")
    further = _count(values, "characteristic", MOST_CHARACTERISTICS) + (3 if add == "characteristic" else 0)
    return {
        "fields": fields_of(Part, values, skip=_TABLES),
        "features": [_block(values, index) for index in range(min(MOST_FEATURES, features))],
        "further": [
            fields_of(CharacteristicData, values, prefix=f"characteristic.{index}.")
            for index in range(min(MOST_CHARACTERISTICS, further))
        ],
    }
