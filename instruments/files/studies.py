"""A gauge study's sheet: one measurement a row, or parts across, or trials across."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from instruments.files.numbers import is_lost
from instruments.files.results.picking import plain_table, rows_of_one
from instruments.files.results.roles import LIMIT_ROLES, role_of
from instruments.files.summaries import without_summaries
from instruments.files.table import Table, is_data
from instruments.files.units import Unit, in_one_unit, name_and_unit
from instruments.files.words import APPRAISER, PART, READING, TRIAL, is_summary, plain
from tolerances.errors import InputError
from tolerances.names import print_key
from tolerances.quality.gauge_studies import Measurement

MOST_STUDY_VALUES = 5000
_BOTH = rf"{APPRAISER} ?[/&,] ?{TRIAL}"  # one column of "A 1", "2", "3", "B 1", as on AIAG's sheet
_WORDS = {
    "part": PART,
    "appraiser": f"{APPRAISER}|{_BOTH}",
    "trial": TRIAL,
    "value": f"{READING}|result|y|actual|meas",
}
_SERIES = re.compile(r"(.*?)[\s_.#/-]*(\d{1,3})")


@dataclass(frozen=True)
class StudyColumns:
    """What a sheet does not say by itself. A column is named by its heading or its number."""

    part: str | None = None
    appraiser: str | None = None
    trial: str | None = None
    value: str | None = None
    sheet: str | None = None
    characteristic: str | None = None  # of a file that holds several
    is_studied: Callable[[str], bool] | None = None  # knows that one by any of its names


@dataclass(frozen=True)
class StudySheet:
    measurements: list[Measurement]
    unit: Unit | None
    warnings: list[str]


def parse_study(
    data: bytes, name: str, columns: StudyColumns | None = None, *, crossed: bool = True
) -> StudySheet:
    """A crossed study; or for Type 1, its values alone. `name` is for messages."""
    columns = columns or StudyColumns()
    try:
        given = (columns.part, columns.appraiser, columns.trial, columns.value)
        table = plain_table(data, columns.sheet, given, heading_word=f"{PART}|{APPRAISER}|{_BOTH}")
        own = rows_of_one(
            table, columns.is_studied or columns.characteristic, [table.find(each) for each in given if each]
        )
        if own:
            table = _without_descriptions(own.table)
        elif columns.characteristic and not columns.value:
            columns = replace(columns, value=columns.characteristic)
        elif columns.is_studied:
            is_studied = columns.is_studied
            named = [each for each in table.headings if not each.isdecimal() and is_studied(each)]
            columns = replace(columns, value=named[0] if len(named) == 1 else None)
        if len(table.lines) > MOST_STUDY_VALUES:
            raise InputError(
                f"a study has {MOST_STUDY_VALUES:,} rows at most. Check that it is the right file."
            )
        found = {kind: _column(table, kind, getattr(columns, kind)) for kind in _WORDS}
        return _crossed(table, found) if crossed else _type_one(table, found)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _without_descriptions(table: Table) -> Table:
    """Blank what a long table says of its one characteristic. A serial names the gear, where a number the drawing."""
    roles = list(map(role_of, table.headings))
    described = {
        *LIMIT_ROLES,
        "characteristic",
        "deviation",
        "exceed",
        *(("part",) if "serial" in roles else ()),
    }
    is_part = "serial" if "piece" not in roles else None
    headings = [
        "" if role in described else "part" if role == is_part else each
        for role, each in zip(roles, table.headings, strict=True)
    ]
    columns = [
        [""] * len(cells) if role in described else cells
        for role, cells in zip(roles, table.columns, strict=True)
    ]
    return replace(table, headings=headings, columns=columns)


def _column(table: Table, kind: str, chosen: str | None) -> int | None:
    if chosen:
        return table.find(chosen)
    names = (name_and_unit(heading)[0] for heading in table.headings)
    found = [index for index, name in enumerate(names) if re.fullmatch(_WORDS[kind], name)]
    if len(found) > 1:
        names_found = " and ".join(repr(table.headings[index]) for index in found)
        raise InputError(f"{names_found} could each be the {kind}. Name one with --{kind}-column.")
    return found[0] if found else None


def _value_columns(table: Table, found: dict[str, int | None]) -> list[int]:
    if found["value"] is not None:
        return [found["value"]]
    rest = [
        index
        for index, cells in enumerate(table.columns)
        if index not in found.values() and sum(map(is_data, cells)) >= len(cells) / 3
    ]
    if len(rest) > 1:
        rest = [index for index in rest if not is_summary(table.headings[index])]
        first_label = min((index for index in found.values() if index is not None), default=0)
        rest = [index for index in rest if index > first_label or table.headings[index]]
    if len(rest) == 1 or (rest and all(_SERIES.fullmatch(_name(table, index)) for index in rest)):
        return rest
    raise InputError(f"no column is headed as the value. Name one with --value-column: {table.listing}.")


def _name(table: Table, index: int) -> str:
    """Give a heading without its unit, and with the trial last: "Trial 1 Op 2" is "Op 2 Trial 1"."""
    name = re.sub(r"\s*[(\[].*", "", table.headings[index])
    return re.sub(rf"(?i)^((?:{TRIAL}|t) ?\d+)[\s_-]+(.+)", r"\2 \1", name)


def _type_one(table: Table, found: dict[str, int | None]) -> StudySheet:
    indexes = _value_columns(table, found)
    table = without_summaries(table, indexes)
    values, unit = in_one_unit(table, indexes)
    known = [value for value in values.ravel().tolist() if not math.isnan(value)]
    warnings = list(table.warnings)
    if len(known) < values.size:
        warnings.append(f"{values.size - len(known)} empty cells were left out.")
    numbered = enumerate(known[:MOST_STUDY_VALUES], 1)
    return StudySheet(
        [Measurement(part="1", appraiser="", trial=str(n), value=v) for n, v in numbered], unit, warnings
    )


def _filled_down(cells: list[str]) -> list[str]:
    """A merged cell holds its text in its first row only."""
    filled, last = [], ""
    for cell in cells:
        last = cell or last
        filled.append(last)
    return filled


def _row_labels(table: Table, found: dict[str, int | None]) -> dict[str, list[str]]:
    labels = {
        kind: table.columns[index] for kind, index in found.items() if index is not None and kind != "value"
    }
    if found["appraiser"] is not None and re.fullmatch(_BOTH, plain(table.headings[found["appraiser"]])):
        labels["appraiser"] = [re.sub(r"^\d+\. *|[\s/-]*\d+$", "", cell) for cell in labels["appraiser"]]
    return {kind: _in_one_spelling(_filled_down(cells)) for kind, cells in labels.items()}


def _in_one_spelling(names: list[str]) -> list[str]:
    first: dict[str, str] = {}
    return [first.setdefault(print_key(name), name) for name in names]


def _column_labels(table: Table, indexes: list[int], by_row: set[str]) -> list[dict[str, str]]:
    """What each column of values says of them, that the rows do not."""
    if len(indexes) == 1:
        return [{}]
    names = [_name(table, index) for index in indexes]
    stems = _in_one_spelling([found[1] if (found := _SERIES.fullmatch(name)) else "" for name in names])
    if "part" not in by_row and len(set(names)) == len(names) and not re.fullmatch(TRIAL, plain(stems[0])):
        return [{"part": name} for name in names]
    if (
        "part" in by_row
        and "trial" not in by_row
        and "appraiser" not in by_row
        and len(set(names)) < len(names)
    ):
        above = _filled_down([table.above[index] if index < len(table.above) else "" for index in indexes])
        if all(above):
            return [{"appraiser": who, "trial": name} for who, name in zip(above, names, strict=True)]
    if "part" in by_row and len(set(names)) == len(names):
        if "appraiser" in by_row and "trial" not in by_row and len(set(stems)) == 1:
            return [{"trial": name} for name in names]
        if "appraiser" not in by_row and ("trial" in by_row or re.fullmatch(APPRAISER, plain(stems[0]))):
            return [{"appraiser": name} for name in names]
        if "appraiser" not in by_row:
            people = [re.sub(rf"(?i)[\s_-]+(?:{TRIAL}|t)$", "", stem) for stem in stems]
            return [{"appraiser": who} for who in people]
    raise InputError(
        "it is not clear what its columns are. Give one measurement a row, under part, appraiser, trial and value."
    )


def _crossed(table: Table, found: dict[str, int | None]) -> StudySheet:
    indexes = _value_columns(table, found)
    people = found["appraiser"]
    if people is None:
        people = _unused_labels(table, [*found.values(), *indexes])
    table = without_summaries(table, indexes, people, found["trial"])
    values, unit = in_one_unit(table, indexes)
    if values.size > MOST_STUDY_VALUES:
        raise InputError(
            f"a study has {MOST_STUDY_VALUES:,} values at most. Check that it is the right file."
        )
    by_row = _row_labels(table, found)
    across = _column_labels(table, indexes, set(by_row))
    known = {*by_row, *across[0]}
    if "part" not in known:
        raise InputError(f"no column is headed as the part. Name one with --part-column: {table.listing}.")
    if "appraiser" not in known and people is not None:
        heading = table.headings[people][:40] or f"column {people + 1}"
        raise InputError(
            f"if {heading!r} holds the appraisers, name it with --appraiser-column. If not, delete it."
        )
    measurements, incomplete, trials = [], {}, Counter[tuple[str, str]]()
    for row, line in enumerate(table.lines):
        for column, value in zip(across, values[row].tolist(), strict=True):
            labels = {kind: cells[row][:40] for kind, cells in by_row.items()} | column
            if any(map(is_lost, labels.values())):
                raise InputError(f"line {line} has an empty cell. Fill it in.")
            part, appraiser = labels["part"], labels.get("appraiser", "")
            trials[part, appraiser] += 1
            if math.isnan(value):
                incomplete[part] = line
                continue
            trial = labels.get("trial") or str(trials[part, appraiser])
            measurements.append(Measurement(part=part, appraiser=appraiser, trial=trial, value=value))
    # The analysis needs every part measured equally often.
    warnings = [
        f"Part {part} was left out: a value is missing on line {line}." for part, line in incomplete.items()
    ]
    whole = [each for each in measurements if each.part not in incomplete]
    return StudySheet(whole, unit, [*table.warnings, *warnings[:20]])


def _unused_labels(table: Table, used: list[int | None]) -> int | None:
    """A column that sorts the rows into a few groups, and was not recognized."""
    for index, cells in enumerate(table.columns):
        if index not in used and 2 <= len(set(cells) - {""}) <= len(cells) / 2:
            return index
    return None
