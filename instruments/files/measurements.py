"""Columns of measurements, for capability and gauge studies."""

import math

from instruments.files.table import read_table
from tolerances.errors import InputError
from tolerances.quality.gauge_studies import Measurement

MOST_STUDY_ROWS = 5000


def parse_subgroups(
    data: bytes, name: str, column: str, subgroup: str | None
) -> tuple[list[list[float]], int]:
    """The values of `column` by `subgroup`, or one by one; and how many cells were empty."""
    try:
        table = read_table(data, None, (column, subgroup))
        values = table.numbers(table.find(column)).tolist()
        keys: list[object] = list(table.columns[table.find(subgroup)] if subgroup else table.lines)
        groups: dict[object, list[float]] = {}
        for key, value, line in zip(keys, values, table.lines, strict=True):
            if key == "":
                raise InputError(f"line {line} has no {subgroup}. Fill it in.")
            if not math.isnan(value):
                groups.setdefault(key, []).append(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return list(groups.values()), sum(map(math.isnan, values))


def parse_study(data: bytes, name: str, *, crossed: bool = True) -> list[Measurement]:
    """From the columns part, appraiser, trial and value; or for a Type 1 study, value alone."""
    try:
        table = read_table(data)
        if len(table.lines) > MOST_STUDY_ROWS:
            raise InputError(
                f"a study has {MOST_STUDY_ROWS:,} rows at most. Check that it is the right file."
            )
        values = table.numbers(table.find("value") if len(table.headings) > 1 else 0).tolist()
        labels = [["1"] * len(values), [""] * len(values), [str(trial + 1) for trial in range(len(values))]]
        if crossed:
            labels = [table.columns[table.find(heading)] for heading in ("part", "appraiser", "trial")]
        measurements = []
        for part, appraiser, trial, value, line in zip(*labels, values, table.lines, strict=True):
            if math.isnan(value) or (crossed and "" in (part, appraiser, trial)):
                raise InputError(f"line {line} has an empty cell. Fill it in.")
            measurements.append(
                Measurement(part=part[:40], appraiser=appraiser[:40], trial=trial[:40], value=value)
            )
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return measurements
