"""Find the row of headings of a sheet of results, and make a table of what stands under it."""

import re
from collections.abc import Callable
from itertools import chain, islice, zip_longest

from instruments.files.cells import MOST_COLUMNS, Cells, Row
from instruments.files.numbers import is_number
from instruments.files.results.pieces import piece_across
from instruments.files.results.roles import role_of
from instruments.files.table import Table, is_data, is_row_of_units
from instruments.files.words import plain
from tolerances.errors import InputError

MOST_TITLE_ROWS = 60
_NAMING = {"piece", "serial", "counter", "part", "cavity", "date", "time"}
_NAMES = {"characteristic", "name", "balloon"}
_UNDER_A_HEADING = re.compile(
    r"#?\d{1,3}|min\.?|max\.?|low(est|er)?|high(est)?|upper|[-+]|(piece|sample|cav\w*\.?) ?#?\d+"
)

IsWanted = Callable[[str], bool]


def _heading_row(head: list[Row], is_wanted: IsWanted) -> int | None:
    """Give the first row of the surest kind. Title lines may name a characteristic too."""
    kinds = []
    for place, (_, cells) in enumerate(head):
        roles = set(map(role_of, cells))
        names_one = any(is_wanted(cell) for cell in cells if cell)
        has_values = "value" in roles or any(map(piece_across, cells))
        under = [cells for _, cells in head[place + 1 : place + 7]]
        lists_them = any(is_wanted(cell) and not is_number(cell) for row in under for cell in row[:3] if cell)
        in_words = not any(map(is_data, cells))
        is_full = any(
            any(map(is_data, row)) and len(list(filter(None, row))) <= len(list(filter(None, cells)))
            for row in under
        )
        kinds.append(
            (
                bool(roles & _NAMING and (names_one or "value" in roles))
                or bool(roles & _NAMES and has_values),
                (names_one and in_words) or (has_values and lists_them),
                bool(roles & (_NAMING | _NAMES)) and in_words and is_full,
                in_words and is_full,
            )
        )
    return next((place for rank in range(4) for place, kind in enumerate(kinds) if kind[rank]), None)


def _joined(upper: list[str], lower: list[str]) -> list[str] | None:
    """Join headings that take two rows, such as Bore over Min and Max, or Results over 1, 2 and 3."""
    if lower[0] or not all(_UNDER_A_HEADING.fullmatch(plain(cell)) for cell in lower if cell):
        return None
    if sum(bool(own and not over) for over, own in zip_longest(upper, lower, fillvalue="")) == 0:
        return None
    joined, merged = [], ""
    for over, own in zip_longest(upper, lower, fillvalue=""):
        merged = over or (merged if own else "")
        stem, unit = re.fullmatch(r"(.*?)(\s*[(\[].*)?", merged, re.S).groups("")  # type: ignore[union-attr]
        is_of_pieces = role_of(stem) == "value" and not any(role_of(cell) == "piece" for cell in upper)
        joined.append(own if own and is_of_pieces else f"{stem} {own}{unit}".strip() if own else over)
    return joined


def table_of(source: Cells, is_wanted: IsWanted, most_rows: int, hint: str) -> tuple[Table, list[Row]]:
    """Give the table, and the rows over it. `hint` says how to head a sheet."""
    head = list(islice(source.rows, MOST_TITLE_ROWS))
    place = _heading_row(head, is_wanted)
    if place is None:
        raise InputError(f"no row of headings was found. {hint}")
    written, start = head[place][1], place + 1
    headings = [" ".join(cell[:200].replace("\u200b", "").split()) for cell in written]
    if start < len(head) and (joined := _joined(headings, head[start][1])):
        headings, start = joined, start + 1
    if start < len(head) and is_row_of_units(units := head[start][1]):
        pairs = zip_longest(headings, (cell.strip("()[]-") for cell in units), fillvalue="")
        headings, start = [f"{name} ({unit})" if unit and name else name for name, unit in pairs], start + 1
    columns: list[list[str]] = [[] for _ in headings]
    lines: list[int] = []
    for line, cells in chain(head[start:], source.rows):
        if cells == written or [cell for cell in cells if cell] == ["END"]:
            continue  # headings that are repeated on each page, or the end of a Calypso table
        if any(cells[len(headings) :]) and not source.from_workbook:
            raise InputError(f"line {line} has more cells than there are headings. Check its separators.")
        while any(cells[len(headings) :]):
            headings.append("")
            columns.append([""] * len(lines))
        for column, cell in zip(columns, chain(cells, [""] * len(headings)), strict=False):
            column.append(cell)
        lines.append(line)
        if len(lines) > most_rows:
            raise InputError(f"it has more than {most_rows:,} rows. Split it.")
        if len(headings) > MOST_COLUMNS:
            raise InputError(f"it has more than {MOST_COLUMNS} columns. Split it.")
    return Table(headings, columns, lines, source.warnings, [cells for _, cells in head[:place]], {}), head[
        :place
    ]
