"""The part form: a gear-data block for each feature."""

from collections.abc import Mapping
from typing import Any

from inspect_svc.web.forms import Field, fields_of, flattened, keys_of
from tolerances.part import FeatureData, Part, parse_part
from tolerances.standards import STANDARDS

_TABLES = ("gear", "master", "quality", "application", "feature")
_CHOICES = {"standard": {key: standard.title for key, standard in STANDARDS.items()}}
MOST_FEATURES = 12


def values_of(part: Part) -> dict[str, str]:
    values = flattened({name: value for name, value in part if name not in _TABLES})
    for index, data in enumerate(part.feature_data):
        values |= flattened(dict(data), f"feature.{index}.")
    return values


def feature_count(values: Mapping[str, str]) -> int:
    return max(1, sum(f"feature.{index}.name" in values for index in range(MOST_FEATURES)))


def part_of(values: Mapping[str, str]) -> Part:
    """A block that was left empty is no feature."""
    blocks = [keys_of(FeatureData, values, f"feature.{index}.") for index in range(feature_count(values))]
    features = [block for block in blocks if block]
    keys: dict[str, Any] = keys_of(Part, values)
    if len(features) > 1:
        return parse_part(keys | {"feature": features})
    return parse_part(keys | {name: table for name, table in (features or [{}])[0].items() if name != "name"})


def part_fields(values: Mapping[str, str], features: int) -> tuple[list[Field], list[dict[str, Field]]]:
    """The part's own fields, and each feature's by table."""
    blocks = [
        fields_of(FeatureData, values, _CHOICES, prefix=f"feature.{index}.") for index in range(features)
    ]
    tables = [{each.name.rpartition(".")[2]: each for each in block} for block in blocks]
    for table in tables:
        # As a drawing orders them.
        table["gear"].fields.sort(key=lambda each: not each.name.endswith(".teeth"))
    return fields_of(Part, values, skip=_TABLES), tables
