"""Find the table in a file's rows: its headings, and its data without titles and footers."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from instruments.files.numbers import decimal_mark, is_clock, is_lost, is_number, to_numbers
from instruments.files.rows import MOST_COLUMNS, TOO_MANY, UNSAVED_FORMULA, Row, read_rows
from tolerances.errors import InputError
from tolerances.rolling.trace import MOST_READINGS, Array

UNIT = r"mm|[µμu]m|microns?|inch(?:es)?|in|\"|deg(?:rees?)?|°|grad|rad|ms|s|sec(?:onds?)?"


_CELL_ERROR = re.compile(r"#\S+[!?]|#{3,15}")  # as spreadsheets print them


def _is_data(cell: str) -> bool:
    bare = re.sub(rf" ?(?:{UNIT})$", "", cell, flags=re.I)
    return is_number(bare) or is_clock(cell) or cell == UNSAVED_FORMULA


@dataclass(frozen=True)
class Table:
    headings: list[str]  # empty strings where the file has none
    columns: list[list[str]]
    lines: list[int]
    warnings: list[str]

    def find(self, name: str) -> int:
        """The column with this heading, with or without its unit; or the column of this number."""
        wanted = " ".join(name.casefold().split())
        for tidy in (str.casefold, lambda heading: re.sub(r"\s*[(\[].*", "", heading).casefold()):
            found = [index for index, heading in enumerate(self.headings) if tidy(heading) == wanted]
            if len(found) > 1:
                raise InputError(f"two columns are headed {name!r}. Give the column's number instead.")
            if found:
                return found[0]
        if re.fullmatch("[0-9]{1,3}", wanted) and 1 <= int(wanted) <= len(self.headings):
            return int(wanted) - 1
        raise InputError(f"there is no column {name[:60]!r}. The columns are: {self.listing}.")

    @property
    def listing(self) -> str:
        return ", ".join(heading[:40] or str(number) for number, heading in enumerate(self.headings[:20], 1))

    def numbers(self, index: int, cells: list[str] | None = None) -> Array:
        """A column's numbers, NaN where a cell is empty."""
        mark = decimal_mark(chain(self.columns[index][:2000], *(column[:200] for column in self.columns)))
        heading = self.headings[index] or f"column {index + 1}"
        return to_numbers(cells or self.columns[index], self.lines, heading, mark)


def _shape(cells: list[str]) -> set[int]:
    return {index for index, cell in enumerate(cells) if _is_data(cell)}


def _first_data_row(head: list[Row]) -> int:
    """Title rows hold numbers too, so data starts where the rows take the shape of those further down."""
    shapes = [_shape(cells) for _, cells in head]
    filled = [shape for shape in shapes[len(shapes) // 2 :] if shape] or [shape for shape in shapes if shape]
    if not filled:
        raise InputError("it holds no readings. Give a table with one number a row.")
    usual = max(filled, key=filled.count)

    def fits(row: int) -> bool:
        cells = head[row][1]
        known = {index for index, cell in enumerate(cells) if is_lost(cell)} | shapes[row]
        return bool(shapes[row] & usual) and usual <= known

    starts = [row for row in range(len(head)) if fits(row)]
    first = next((row for row in starts if all(map(fits, range(row, min(row + 3, len(head)))))), starts[0])
    # A bad cell among the first readings must be reported, not taken for a title.
    while first and shapes[first - 1] & usual and len(head[first - 1][1]) == len(head[first][1]):
        first -= 1
    return first


def _headings(above: list[list[str]], width: int) -> list[str]:
    above = [cells for cells in above if not re.fullmatch(r"[-=_ ]*", "".join(cells))]
    while len(above) > 1 and above[-1][0].startswith("#") and len(above[-1]) < max(2, width):
        above.pop()  # a comment under the headings
    if not above:
        return [""] * width
    headings = above[-1]
    if len(above) > 1 and all(re.fullmatch(rf"[(\[]?(?:{UNIT}|-)?[)\]]?", cell, re.I) for cell in headings):
        units = (cell.strip("()[]-") for cell in chain(headings, [""] * width))
        headings = [
            f"{name} ({unit})" if unit and not name.endswith((f"({unit})", f"[{unit}]")) else name
            for name, unit in zip(above[-2], units, strict=False)
        ]
    return [" ".join(heading.lstrip("#").replace("\u200b", "").split()) for heading in headings]


def read_table(data: bytes, sheet: str | None = None, expected: Iterable[str | None] = ()) -> Table:
    """`expected` are headings that the user named, which settle an old file's code page."""
    rows = read_rows(data, sheet, expected)
    head = list(islice(rows, 200))
    if not head:
        raise InputError("the file is empty. Record the roll again, or choose another file.")
    first = _first_data_row(head)
    width = max(
        max(index for index, cell in enumerate(cells) if cell) + 1 for _, cells in head[first : first + 3]
    )
    headings = _headings([cells for _, cells in head[:first]], width)
    while len(headings) > width and not headings[-1]:
        headings.pop()
    if width > len(headings):
        if len(headings) > 1:
            raise InputError(
                f"line {head[first][0]} has more cells than there are headings. If the numbers have decimal "
                "commas, save the file with semicolons between the cells."
            )
        headings = [""] * width  # that was a title
    if len(headings) > MOST_COLUMNS:
        raise InputError(f"it has more than {MOST_COLUMNS} columns. Give one reading a row.")
    skip = [cells for _, cells in head[max(0, first - 2) : first]]
    return _collect(headings, chain(head[first:], rows), skip, _shape(head[first][1]))


def _collect(headings: list[str], rows: Iterator[Row], skip: list[list[str]], numeric: set[int]) -> Table:
    width, lines, body = len(headings), [], []
    for number, cells in rows:
        if cells in skip or (
            cells[0].startswith("#") and not is_lost(cells[0]) and not _CELL_ERROR.fullmatch(cells[0])
        ):
            continue  # headings repeated on each page, or a comment
        lines.append(number)
        body.append(cells if len(cells) >= width else cells + [""] * (width - len(cells)))
        if len(body) > MOST_READINGS:
            raise InputError(TOO_MANY)
    warnings = []
    for _ in range(min(20, len(body) - 1)):
        first = next(cell for cell in body[-1] if cell)
        if _is_data(first) or is_lost(first) or body[-1].index(first) not in numeric | {0} - _worded(body[0]):
            break
        warnings.append(f"Line {lines.pop()} ({first[:30]}) was taken for a footer and left out.")
        body.pop()
    for number, cells in zip(lines, body, strict=True):
        if len(cells) > width and any(cells[width:]):
            raise InputError(f"line {number} has more cells than the other rows. Check its separators.")
    return Table(headings, [[cells[index] for cells in body] for index in range(width)], lines, warnings)


def _worded(cells: list[str]) -> set[int]:
    return {index for index, cell in enumerate(cells) if cell and not _is_data(cell)}
