"""One characteristic of a file that may hold several, for a capability or a gauge study. No drawing is at hand."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from itertools import product

from instruments.files.cells import MOST_ROWS
from instruments.files.results.file_limits import FileLimits
from instruments.files.results.formats import table_or_cells
from instruments.files.results.layouts import Results, Series, limits_of, results_of
from instruments.files.results.matching import cells_of
from instruments.files.results.roles import LIMIT_ROLES, role_of
from instruments.files.table import Table, is_data, table_in
from instruments.files.words import with_plain_primes
from tolerances.errors import InputError
from tolerances.names import print_key

Wanted = str | Callable[[str], bool] | None  # a name, or what knows it


@dataclass(frozen=True)
class Picked:
    table: Table  # its rows alone
    columns: list[int]  # of its values, if the file says which
    limits: list[FileLimits]


def _bare(name: str) -> str:
    return re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", name)


def _chosen(names: Collection[str], wanted: Wanted) -> str:
    listed = ", ".join(name[:40] for name in list(names)[:20])
    if not isinstance(wanted, str) and len(names) == 1:
        return next(iter(names))
    if callable(wanted):
        if len(own := list(filter(wanted, names))) == 1:
            return own[0]
        raise InputError(f"it holds several characteristics: {listed}. Name one of them as the drawing does.")
    if wanted is None:
        raise InputError(f"it holds several characteristics: {listed}. Pick one with --characteristic.")
    # In their own letter case first: Fi'' is not fi''.
    tidying: tuple[Callable[[str], str], ...] = (with_plain_primes, print_key)
    for tidy, has_unit in product(tidying, (False, True)):
        found = [name for name in names if tidy(_bare(name) if has_unit else name) == tidy(wanted)]
        if len(found) == 1:
            return found[0]
    raise InputError(f"it has no one characteristic {wanted[:40]!r}. Pick one of: {listed}.")


def _picked(results: Results, series: Series) -> Picked:
    table = results.table.only(series.rows)
    unit = re.search(r"[(\[](mm|in|[µu]m|g)[)\]]$", series.label) if results.is_long else None
    headings = [
        f"{each} {unit[0]}" if unit and index in series.columns else each
        for index, each in enumerate(table.headings)
    ]
    return Picked(replace(table, headings=headings), series.columns, series.limits)


def _names_column(table: Table, others: Collection[int]) -> int | None:
    """Find a column that names each row's characteristic. One headed Name may as well hold people or pieces."""
    roles = ["" if index in others else role_of(heading) for index, heading in enumerate(table.headings)]
    if "characteristic" in roles:
        return roles.index("characteristic")
    pieces = [
        cells
        for heading, cells in zip(table.headings, table.columns, strict=True)
        if role_of(heading) in ("piece", "serial", "part")
    ]
    is_long = set(roles) & set(LIMIT_ROLES) or any(len(set(cells)) < len(cells) for cells in pieces)
    weak = (index for role in ("name", "balloon") for index, each in enumerate(roles) if each == role)
    has_values = any(role_of(heading) == "value" for heading in table.headings)
    return next(
        (
            index
            for index in weak
            if is_long and has_values and len(set(table.columns[index])) <= len(table.lines) / 2
        ),
        None,
    )


def rows_of_one(table: Table, wanted: Wanted, others: Collection[int] = ()) -> Picked | None:
    """Keep the rows of one characteristic; None if no column names theirs. The `others` are known to be no such."""
    index = _names_column(table, others)
    if index is None:
        return None
    rows: dict[str, list[int]] = {}
    spelled: dict[str, str] = {}
    name = ""
    roles = [role_of(heading) for heading in table.headings]
    for row, cell in enumerate(table.columns[index]):
        name = cell or name  # a merged cell holds its text in its first row only
        key = name if "''" in with_plain_primes(name) else print_key(name)
        axis = table.columns[roles.index("axis")][row] if "axis" in roles else ""
        rows.setdefault(
            f"{spelled.setdefault(key, name)} ({axis})" if axis else spelled.setdefault(key, name), []
        ).append(row)
    own = rows[_chosen(rows, wanted)]
    return Picked(table.only(own), [], limits_of(table, roles, own))


def plain_table(
    data: bytes, sheet: str | None, named: Collection[str | None], heading_word: str | None = None
) -> Table:
    source = table_or_cells(data, sheet, named)
    return source if isinstance(source, Table) else table_in(source, named, heading_word)


def pick(data: bytes, sheet: str | None, wanted: str | None) -> Picked:
    """Find a characteristic in any layout, with its columns and its limits."""

    def is_wanted(text: str) -> bool:
        return wanted is not None and print_key(wanted) in (print_key(text), print_key(_bare(text)))

    results = results_of(
        table_or_cells(data, sheet, [wanted]), is_wanted, {}, MOST_ROWS, "Name the column with --column."
    )
    by_name = {
        each.label: each
        for each in results.series
        if each.label and any(map(is_data, cells_of(results, each)[:50]))
    }
    if not by_name:
        raise InputError("no column of values was found. Name one with --column.")
    picked = _picked(results, by_name[_chosen(by_name, wanted)])
    if labels := [label[:20] for label, _ in results.summaries]:
        warning = f"Rows about the pieces were left out: {', '.join(labels[:12])}."
        return replace(picked, table=replace(picked.table, warnings=[*picked.table.warnings, warning]))
    return picked
