"""A sheet of measurements, for capability: one a row, or a subgroup a row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from instruments.files.summaries import without_summaries
from instruments.files.table import read_table
from instruments.files.units import in_one_unit
from tolerances.errors import InputError


@dataclass(frozen=True)
class Subgroups:
    groups: list[list[float]]
    warnings: list[str]


def parse_subgroups(
    data: bytes, name: str, columns: Sequence[str], subgroup: str | None = None, sheet: str | None = None
) -> Subgroups:
    """The values of `columns` by `subgroup`, or else by row. `name` is for messages."""
    try:
        return _subgroups(data, columns, subgroup, sheet)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _subgroups(data: bytes, columns: Sequence[str], subgroup: str | None, sheet: str | None) -> Subgroups:
    table = read_table(data, sheet, (*columns, subgroup))
    indexes = [table.find(column) for column in columns]
    named = [*indexes, table.find(subgroup)] if subgroup else indexes
    if len(set(named)) < len(named):
        raise InputError("a column is named twice. Name each once.")
    table = without_summaries(table, indexes)
    values, unit = in_one_unit(table, indexes)
    keys: Sequence[object] = table.columns[table.find(subgroup)] if subgroup else table.lines
    groups: dict[object, list[float]] = {}
    empty = 0
    for key, row, line in zip(keys, values.tolist(), table.lines, strict=True):
        known = [value for value in row if not math.isnan(value)]
        empty += len(row) - len(known)
        if known and key == "":
            raise InputError(f"line {line} has no {subgroup}. Fill it in.")
        if known:
            groups.setdefault(key, []).extend(known)
    warnings = list(table.warnings)
    if empty:
        warnings.append(f"{empty} empty cells were left out.")
    if unit and unit.factor != 1:
        warnings.append(f"The values are in {unit}. The limits and the results are taken in that unit too.")
    return Subgroups(list(groups.values()), warnings)
