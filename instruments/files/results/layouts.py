"""A table of results as its series: a column for each characteristic, or rows that name theirs."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from instruments.files.cells import Cells, Row
from instruments.files.numbers import is_lost, is_number
from instruments.files.results.file_limits import FileLimits, file_limits
from instruments.files.results.headings import IsWanted, table_of
from instruments.files.results.pieces import piece_across, whole
from instruments.files.results.roles import LIMIT_ROLES, ROW_ROLES, WORDS, role_of
from instruments.files.results.titles import title_columns
from instruments.files.results.verdicts import are_verdicts
from instruments.files.table import Table, is_data
from instruments.files.words import is_summary, plain, with_plain_primes
from tolerances.errors import InputError

_MOST_SERIES = 2000
_MAIN_AXES = ("TP", "D", "M", "DF", "L", "R", "A")  # of a PC-DMIS dimension: the one that its name stands for


@dataclass(frozen=True)
class Series:
    """The cells that a file gives under one name."""

    key: str  # that a person's correction goes by
    label: str
    place: str  # such as "column 3", for a message
    rows: list[int]
    columns: list[int]
    limits: list[FileLimits]  # each that it gives


@dataclass(frozen=True)
class Results:
    table: Table  # without the rows that are about the pieces
    keys: list[str]  # of the columns
    roles: list[str]  # empty where a column is a series, or is not known
    series: list[Series]
    titles: list[Row]  # over the headings, but for limits
    summaries: list[tuple[str, Row]] = field(default_factory=list)  # such as Average, each with its label
    across: dict[int, tuple[int | None, int | None]] = field(
        default_factory=dict
    )  # a column's piece and cavity

    @property
    def is_long(self) -> bool:
        return "characteristic" in self.roles


def _keys(headings: list[str]) -> list[str]:
    """Name each column apart. One with no heading goes by the heading to its left."""
    keys: list[str] = []
    for heading in headings:
        stem = key = with_plain_primes(heading)[:100] or (keys[-1].partition(" +")[0] if keys else "column 1")
        count = 0
        while key in keys:
            count += 1
            key = f"{stem} +{count}"
        keys.append(key)
    return keys


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if not is_lost(cell)]


def _has_decimals(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[+-]?\d*[.,]\d*[1-9]\d*", cell) for cell in cells[:200])


def _counts_lines(cells: list[str]) -> bool:
    return len(cells) > 1 and any(
        all(cell == str(first + row) for row, cell in enumerate(cells)) for first in (0, 1)
    )


def _name_column(table: Table, roles: list[str], is_wanted: IsWanted) -> int | None:
    """Give the column that names each row's characteristic, if the table has one."""

    def lists_them(index: int) -> bool:
        return any(
            is_wanted(cell) for cell in _filled(list(set(table.columns[index][:2000]))) if not is_number(cell)
        )

    if any(
        is_wanted(each) and not (roles[index] or piece_across(each))
        for index, each in enumerate(table.headings)
        if each
    ):
        return None
    first_values = next(
        (index for index, each in enumerate(table.headings) if roles[index] == "value" or piece_across(each)),
        0,
    )
    before = [index for index in range(first_values) if roles[index] in ("", "piece", "part")]
    named = [index for role in ("characteristic", "name") for index, each in enumerate(roles) if each == role]
    listing = [index for index in (*named, *before) if lists_them(index)]
    if not (first_values or "value" in roles):
        return None
    if "value" not in roles and "piece" in roles and not listing:
        return None  # those numbers are balloons
    # A balloon may be another revision's, so any name is better. A specification such as 6.00 ±0.02 is no name.
    worded = [
        index
        for index in named
        if any(re.search(r"[^\W\d]{2}", cell) for cell in table.columns[index][:2000])
    ]
    balloons = [index for role in ("balloon", "counter") for index, each in enumerate(roles) if each == role]
    return next(iter(listing or worded or (balloons[:1] if "balloon" in roles else named or balloons)), None)


def _rows_about_pieces(table: Table, roles: list[str]) -> dict[int, str]:
    """Find rows such as Nominal and Average, with their labels. One that names its piece is none."""
    labeling = [
        index for index, role in enumerate(roles) if role in (*ROW_ROLES, "name") or not (index or role)
    ]
    naming = [
        index for index, role in enumerate(roles) if role in ("piece", "serial", "counter", "date", "time")
    ]
    found = {}
    for index in labeling:
        cells = table.columns[index]
        labels = {cell for cell in set(cells) if is_summary(cell) or role_of(cell) in (*LIMIT_ROLES, "unit")}
        for row in (row for row, cell in enumerate(cells) if cell in labels) if labels else ():
            is_alone = not any(table.columns[other][row] for other in naming if other != index)
            if is_alone and (naming or len(cells[row]) > 3):
                found[row] = cells[row]
    return found


def _with_piece_column(table: Table, roles: list[str], has_design_values: bool) -> list[str]:
    """`Part` may number the pieces. `No.` counts lines, except in an instrument's own sheet."""
    if "piece" in roles or any(
        role == "serial" and _filled(cells) for role, cells in zip(roles, table.columns, strict=True)
    ):
        return roles
    for index, role in enumerate(roles):
        is_part = role == "part" and plain(table.headings[index]) in ("part", "teil")
        if (is_part or (role == "counter" and has_design_values)) and all(map(whole, table.columns[index])):
            return [*roles[:index], "piece", *roles[index + 1 :]]
    return roles


def _a_piece_a_row(
    table: Table, titles: list[Row], keys: list[str], roles: list[str], is_wanted: IsWanted
) -> Results:
    about = _rows_about_pieces(table, roles)
    rows = [
        (label, (table.lines[row], [cells[row] for cells in table.columns]))
        for row, label in sorted(about.items())
    ]
    over = [(next(filter(None, cells)), (line, cells)) for line, cells in titles]
    over = [
        each
        for each in over
        if role_of(each[0]) in (*LIMIT_ROLES, "unit") and len(each[1][1]) >= len(keys) > 1
    ]
    limit_rows = {role_of(label): cells for label, (_, cells) in (*over, *rows)}
    headings = list(table.headings)
    for index, unit in enumerate(limit_rows.get("unit", ())[: len(keys)]):
        if unit and role_of(unit) != "unit":
            headings[index] = f"{headings[index]} ({unit})"
    table = replace(
        table.only([row for row in range(len(table.lines)) if row not in about]), headings=headings
    )
    roles = [role if role in ROW_ROLES else "" for role in roles]
    for index, cells in enumerate(table.columns):
        if not roles[index] and not is_wanted(keys[index]) and (headings[index] or not index):
            roles[index] = (
                "verdict"
                if are_verdicts(headings[index], cells)
                else "counter"
                if _counts_lines(cells)
                else ""
            )
    roles = _with_piece_column(
        table, roles, any(plain(label) == "design value" for label, _ in (*over, *rows))
    )
    series = []
    for index in (index for index, role in enumerate(roles) if not role):
        limits = file_limits(
            {role: cells[index] for role, cells in limit_rows.items() if role in LIMIT_ROLES}
        )
        label = "" if not table.headings[index].partition("(")[0].strip() else table.headings[index]
        if label or any(table.columns[index]):
            own = list(range(len(table.lines)))
            series.append(
                Series(keys[index], label, f"column {index + 1}", own, [index], [limits] if limits else [])
            )
    others = [row for row in titles if row not in [each for _, each in over]]
    return Results(table, keys, roles, series, others, rows)


def filled_down(cells: list[str]) -> list[str]:
    """A merged cell holds its text in its first row only."""
    filled = list(cells)
    for row in range(1, len(filled)):
        filled[row] = filled[row] or filled[row - 1]
    return filled


def _labels(table: Table, roles: list[str]) -> list[str]:
    names = table.columns[roles.index("characteristic")]
    if "axis" not in roles:
        return names
    axes = [axis.upper() for axis in table.columns[roles.index("axis")]]
    by_name: dict[str, set[str]] = {}
    for name, axis in zip(names, axes, strict=True):
        by_name.setdefault(name, set()).add(axis)
    main = {
        name: next((each for each in _MAIN_AXES if each in own), min(own) if len(own) == 1 else None)
        for name, own in by_name.items()
    }
    return [
        name if axis == main[name] else f"{name} {axis}".strip()
        for name, axis in zip(names, axes, strict=True)
    ]


def _ends_are(table: Table, roles: list[str], index: int, groups: Mapping[str, list[int]]) -> str:
    """Say whether a column Min or Max holds limits, or values. With a row for each name, it may be either."""
    cells = table.columns[index]
    values = [own for role, own in zip(roles, table.columns, strict=True) if role == "value"]
    if len(values) > 1 and all(cell in ("", *own) for cell, *own in zip(cells, *values, strict=True)):
        return "summary"
    if "axis" in roles or any(len({cells[row] for row in rows}) > 1 for rows in groups.values()):
        return "value"
    if set(roles) & set(LIMIT_ROLES) - {"nominal"}:
        return ""  # the file has its limits already
    is_repeated = len(table.lines) > len(groups) or len(values) > 2
    return {"min": "low", "max": "high"}[roles[index]] if is_repeated else ""


def limits_of(table: Table, roles: list[str], rows: list[int]) -> list[FileLimits]:
    """Give each set of limits that these rows have."""
    columns = {role: cells for role, cells in zip(roles, table.columns, strict=True) if role in LIMIT_ROLES}
    written = dict.fromkeys(tuple(cells[row] for cells in columns.values()) for row in rows)
    return list(
        dict.fromkeys(filter(None, (file_limits(dict(zip(columns, each, strict=True))) for each in written)))
    )


def _across(
    table: Table, roles: list[str], cavities: list[int]
) -> Iterator[tuple[int, tuple[int | None, int | None]]]:
    """Give the columns that are each of one piece. `cavities` are the rows that say which cavity that is from."""
    for index, heading in enumerate(table.headings):
        if roles[index] in ("", "value") and (found := piece_across(heading)):
            cavity = next((whole(table.columns[index][row]) for row in cavities), None)
            yield index, (found[1], cavity) if found[0] == "piece" else (None, found[1])


def _a_value_a_row(table: Table, titles: list[Row], keys: list[str], roles: list[str]) -> Results:
    names = roles.index("characteristic")
    cavity_rows = [row for row, cell in enumerate(table.columns[names]) if role_of(cell) == "cavity"]
    across = dict(_across(table, roles, cavity_rows))
    repeats = []
    if any(
        role in ("piece", "serial") and _filled(cells)
        for role, cells in zip(roles, table.columns, strict=True)
    ):
        # Each row names its gear, so 1, 2 and 3 are readings of it.
        repeats, across = [index for index in across if table.headings[index][0].isdecimal()], {}
    for index, cells in enumerate(table.columns):
        is_beside = (
            index and roles[index - 1] == "value" and not table.headings[index] and any(map(is_data, cells))
        )
        if index in across or index in repeats or is_beside:
            roles[index] = "value"
            if is_beside and index - 1 in across:
                across[index] = across[index - 1]
    for index, cells in enumerate(table.columns):
        has_others = roles.count("value") > (roles[index] == "value")
        is_free = roles[index] in ("", "value") and index not in across
        if is_free and has_others and are_verdicts(table.headings[index], cells):
            is_another_value = roles[index] == "value" and not plain(table.headings[index]).startswith(
                "result"
            )
            roles[index] = "value" if is_another_value else "verdict"
        elif not roles[index] and _counts_lines(cells):
            roles[index] = "counter"
    merged = (
        ("characteristic", "piece", "serial") if "axis" in roles or repeats else ("characteristic", "piece")
    )
    table = replace(
        table,
        columns=[
            filled_down(cells) if role in merged else cells
            for role, cells in zip(roles, table.columns, strict=True)
        ],
    )
    if across and cavity_rows:
        table = table.only([row for row in range(len(table.lines)) if row not in cavity_rows])
    roles = roles if across else _with_piece_column(table, roles, has_design_values=False)
    groups: dict[str, list[int]] = {}
    for row, label in enumerate(_labels(table, roles)):
        groups.setdefault(label[:100], []).append(row)
    if len(groups) > _MOST_SERIES:
        raise InputError(
            f"it names more than {_MOST_SERIES:,} characteristics. Check which column holds their names."
        )
    roles = [
        _ends_are(table, roles, index, groups) if role in ("min", "max") else role
        for index, role in enumerate(roles)
    ]
    values = [index for index, role in enumerate(roles) if role == "value"]
    series = [
        Series(with_plain_primes(label), label, "a row", rows, values, limits_of(table, roles, rows))
        for label, rows in groups.items()
    ]
    return Results(table, keys, roles, series, titles, across=across)


def _with_titles(results: Results, said: Mapping[str, str]) -> Results:
    """A line such as `Lot: 7` over the table is a column that is the same on every row."""
    known = {role for role, cells in zip(results.roles, results.table.columns, strict=True) if any(cells)}
    if results.across or "piece" in known:
        known |= {"serial", "cavity"}
    for role, (label, cell) in title_columns(results.titles).items():
        if role not in known:
            key, table = f"{label}, over the table", results.table
            table = replace(
                table, headings=[*table.headings, key], columns=[*table.columns, [cell] * len(table.lines)]
            )
            role_said = "nothing" if said.get(key) == "nothing" else role
            results = replace(
                results, table=table, keys=[*results.keys, key], roles=[*results.roles, role_said]
            )
    return results


def results_of(
    source: Table | Cells, is_wanted: IsWanted, said: Mapping[str, str], most_rows: int, hint: str = ""
) -> Results:
    """`is_wanted` knows the names of characteristics. A person may have `said` which role a column has, by its key."""
    table, titles = (
        (source, []) if isinstance(source, Table) else table_of(source, is_wanted, most_rows, hint)
    )
    keys = _keys(table.headings)
    roles = [role_of(heading) for heading in table.headings]
    for index, (key, cells) in enumerate(zip(keys, table.columns, strict=True)):
        if said.get(key) in WORDS:
            roles[index] = said[key]
        elif roles[index] in ROW_ROLES and (
            is_wanted(key)
            or (roles[index] not in ("date", "time", "lot", "part", "serial") and _has_decimals(cells))
        ):
            roles[index] = ""
    chosen = [index for index, key in enumerate(keys) if said.get(key) == "characteristic"]
    names = (
        chosen[0]
        if chosen
        else roles.index("characteristic")
        if isinstance(source, Table)
        else _name_column(table, roles, is_wanted)
    )
    if names is None:
        return _with_titles(_a_piece_a_row(table, titles, keys, roles, is_wanted), said)
    for index, role in enumerate(roles):
        if role in ("characteristic", "name") and index != names:
            is_spec = any(file_limits({"spec": cell}) for cell in table.columns[index][:200])
            roles[index] = "spec" if is_spec and role == "characteristic" else "" if is_spec else "name"
    roles[names] = "characteristic"
    return _with_titles(_a_value_a_row(table, titles, keys, roles), said)
