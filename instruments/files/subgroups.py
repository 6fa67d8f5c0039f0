"""A file of results, for capability: one value a row, or a subgroup a row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from operator import itemgetter

from instruments.files.numbers import is_number
from instruments.files.results.file_limits import FileLimits
from instruments.files.results.layouts import filled_down
from instruments.files.results.picking import Picked, pick, plain_table, rows_of_one
from instruments.files.results.pieces import whole
from instruments.files.results.roles import role_of
from instruments.files.summaries import without_summaries
from instruments.files.table import Table
from instruments.files.units import in_one_unit
from tolerances.errors import InputError
from tolerances.names import print_key

_FAR_APART = 10  # times the widest heap


@dataclass(frozen=True)
class Subgroups:
    groups: list[list[float]]
    warnings: list[str]
    limits: list[FileLimits]  # each that the file gives for them


def parse_subgroups(
    data: bytes,
    name: str,
    columns: Sequence[str],
    subgroup: str | None = None,
    sheet: str | None = None,
    characteristic: str | None = None,
) -> Subgroups:
    """The values of `columns`, or of `characteristic`, by `subgroup` or else by row. `name` is for messages."""
    try:
        if columns:
            return _subgroups(
                _named_columns(data, columns, subgroup, sheet, characteristic), subgroup, by_row=True
            )
        return _subgroups(pick(data, sheet, characteristic), subgroup, by_row=False)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _named_columns(
    data: bytes, columns: Sequence[str], subgroup: str | None, sheet: str | None, characteristic: str | None
) -> Picked:
    table = plain_table(data, sheet, (*columns, subgroup))
    indexes = [table.find(column) for column in columns]
    named = [*indexes, table.find(subgroup)] if subgroup else indexes
    if len(set(named)) < len(named):
        raise InputError("a column is named twice. Name each once.")
    own = rows_of_one(table, characteristic, named)
    if own is None and characteristic and [table.find(characteristic)] != indexes:
        raise InputError(
            "no column names each row's characteristic. Give --column or --characteristic, not both."
        )
    return Picked(without_summaries(own.table if own else table, indexes), indexes, own.limits if own else [])


def _subgroups(picked: Picked, subgroup: str | None, by_row: bool) -> Subgroups:
    table, indexes = picked.table, picked.columns
    values, unit = in_one_unit(table, indexes)
    keys = list(map(print_key, table.columns[table.find(subgroup)] if subgroup else map(str, table.lines)))
    rows = [[value for value in row if not math.isnan(value)] for row in values.tolist()]
    if subgroup and all(row for key, row in zip(keys, rows, strict=True) if key):
        keys = _filled_if_merged(keys)
    _require_one_kind(table, rows, [*indexes, *([table.find(subgroup)] if subgroup else [])])
    empty = values.size - sum(map(len, rows))
    for key, row, line in zip(keys, rows, table.lines, strict=True):
        if row and key == "":
            raise InputError(f"line {line} has no {subgroup}. Fill it in.")
    groups = _grouped(keys, rows) if subgroup else list(filter(None, rows))
    if not (subgroup or by_row):
        groups = [[value] for row in rows for value in row]
    warnings = list(table.warnings)
    if empty:
        warnings.append(f"{empty} empty cells were left out.")
    if unit and unit.factor != 1:
        warnings.append(f"The values are in {unit}. The limits and the results are taken in that unit too.")
    return Subgroups(groups, warnings, picked.limits)


def _filled_if_merged(labels: list[str]) -> list[str]:
    """A label that is merged over its subgroup stands in the first row alone, and never in two rows running."""
    if any(above and below for above, below in pairwise(labels)):
        return labels
    return filled_down(labels)


def _require_one_kind(table: Table, rows: list[list[float]], used: list[int]) -> None:
    """Refuse to pool the values of several parts, or values that some column's words sort into far-apart heaps."""
    for index, (heading, cells) in enumerate(zip(table.headings, table.columns, strict=True)):
        heaps: dict[str, list[float]] = {}
        for cell, row in zip(cells, rows, strict=True) if index not in used else ():
            if row and cell:
                heaps.setdefault(print_key(cell), []).extend(row)
        if (
            len(heaps) < 2
            or 2 * len(heaps) > len(rows)
            or any(is_number(name) or whole(name) for name in heaps)
        ):
            continue
        ends = sorted((min(own), max(own)) for own in heaps.values())
        widest = max(high - low for low, high in ends)
        is_apart = any(above[0] - below[1] > _FAR_APART * widest > 0 for below, above in pairwise(ends))
        if role_of(heading) == "part" or (is_apart and role_of(heading) in ("", "name", "balloon")):
            raise InputError(
                f"its column {heading[:30]!r} shows that the values are of different things. Keep the rows of one; "
                "or, if it names characteristics, head it Characteristic."
            )


def _grouped(labels: list[str], rows: list[list[float]]) -> list[list[float]]:
    """A new subgroup starts where the label changes. Where no two neighbors share one, the columns were stacked."""
    labeled = list(zip(labels, rows, strict=True))
    groups = [[value for _, row in own for value in row] for _, own in groupby(labeled, itemgetter(0))]
    if len(groups) == len(labeled) and all(len(row) <= 1 for row in rows):
        stacked: dict[str, list[float]] = {}
        for label, row in labeled:
            stacked.setdefault(label, []).extend(row)
        groups = list(stacked.values())
    return list(filter(None, groups))
