"""Find the table in a file's rows: its headings, and its data without titles and footers."""

import re
from array import array
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise, product

from instruments.files.cells import MOST_COLUMNS, TOO_MANY, UNSAVED_FORMULA, Cells, Row
from instruments.files.numbers import decimal_mark, is_clock, is_lost, is_number, to_numbers
from instruments.files.rows import read_cells
from instruments.files.words import MASS, RAW, TIME, UNIT, UNIT_TITLE, is_summary, plain, with_plain_primes
from tolerances.errors import InputError
from tolerances.rolling.trace import MOST_READINGS, Array

_CELL_ERROR = re.compile(r"#\S+[!?]|#{3,15}")  # as spreadsheets print them
_UNIT_CELL = re.compile(
    rf"[(\[][^()\[\]]{{0,20}}[)\]]|(?:(?:[x×] ?)?[\d.,/]+ ?)?(?:{UNIT}|{RAW}|m|min|[mk]?g)\.?|-|"
)
_LONGEST_HEADING = 200
_MOST_AT_AN_END = 20  # rows of footer


def is_data(cell: str) -> bool:
    bare = re.sub(rf" ?(?:{UNIT}|{MASS})$", "", cell, flags=re.I)
    return is_number(bare) or is_clock(cell) or cell == UNSAVED_FORMULA


def _in_any_case(text: str) -> str:
    return with_plain_primes(text).casefold()


@dataclass(frozen=True)
class Table:
    headings: list[str]  # empty strings where the file has none
    columns: list[list[str]]
    lines: Sequence[int]
    warnings: list[str]
    titles: list[list[str]]  # the rows over the headings
    notes: dict[int, list[str]]  # by line, what is typed beside the table or under it
    mark: str | None = None  # the decimal mark, if the file that it was cut from proves one

    @property
    def above(self) -> list[str]:
        return self.titles[-1] if self.titles else []

    def only(self, rows: Sequence[int]) -> "Table":
        columns = [[cells[row] for row in rows] for cells in self.columns]
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def without(self, rows: set[int], warning: str) -> "Table":
        kept = self.only([row for row in range(len(self.lines)) if row not in rows])
        return replace(kept, warnings=[*self.warnings, warning])

    def find(self, name: str) -> int:
        """The column with this heading, with or without its unit; or the column of this number."""
        wanted = " ".join(name.split())
        bare = [re.sub(r"\s*[(\[].*", "", heading) for heading in self.headings]
        # In their own letter case first: Fi'' is not fi''.
        for tidy, headings in product((with_plain_primes, _in_any_case), (self.headings, bare)):
            found = [index for index, heading in enumerate(headings) if tidy(heading) == tidy(wanted)]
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

    def decimal_mark(self, index: int) -> str | None:
        cells = chain(self.columns[index][:2000], *(column[:200] for column in self.columns))
        return self.mark or decimal_mark(cells)

    def numbers(self, index: int, cells: list[str] | None = None) -> Array:
        """A column's numbers, NaN where a cell is empty."""
        heading = self.headings[index] or f"column {index + 1}"
        return to_numbers(cells or self.columns[index], self.lines, heading, self.decimal_mark(index))


def _shape(cells: list[str]) -> set[int]:
    return {index for index, cell in enumerate(cells) if is_data(cell)}


def _filled(cells: list[str]) -> int:
    """How far the cells reach."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _first_data_row(head: list[Row]) -> int:
    """Title rows hold numbers too, so data starts where the rows take the shape of those further down."""
    shapes = [_shape(cells) for _, cells in head]
    filled = [shape for shape in shapes[len(shapes) // 2 :] if shape] or [shape for shape in shapes if shape]
    if not filled:
        raise InputError(
            "it holds no readings. Give a table with one number a row; for a gauge's own frames, name its --protocol."
        )
    usual = max(filled, key=filled.count)

    def fits(row: int) -> bool:
        cells = head[row][1]
        known = {index for index, cell in enumerate(cells) if is_lost(cell)} | shapes[row]
        return bool(shapes[row] & usual) and usual <= known

    starts = [row for row in range(len(head)) if fits(row)]
    first = next((row for row in starts if all(map(fits, range(row, min(row + 3, len(head)))))), starts[0])
    # A bad cell among the first readings must be reported, not taken for a title.
    last = max(usual) + 1
    while first and shapes[first - 1] & usual and len(head[first - 1][1][:last]) == last:
        first -= 1
    return first


def _heading_row(head: list[Row], word: str) -> int | None:
    """The last row with the word. One that labels several different rows is a name, such as an appraiser "Op"."""
    for row, (_, cells) in reversed(list(enumerate(head[:40]))):
        for place, cell in enumerate(cells[:4]):
            if _filled(cells) > 2 and re.fullmatch(word, plain(cell)):
                alike = {tuple(other) for _, other in head if other[place : place + 1] == [cell]}
                if len(alike) < 3 or not _shape(cells):
                    return row
    return None


def numbers_the_columns(cells: list[str]) -> bool:
    """Tell whether a row is a lower row of headings, with 1, 2, 3 under "Part" or under each appraiser."""
    numbers = list(filter(None, cells))
    return bool(cells) and not cells[0] and numbers[:2] == ["1", "2"] and all(map(str.isdecimal, numbers))


def _has_numbers_for_headings(cells: list[str], below: list[Row], named: Collection[str | None]) -> bool:
    """Tell whether the first row with numbers is one such as `1,2,3` or `Sample,5,6,8`, and so holds no values."""
    places = sorted(_shape(cells))
    if not all(re.fullmatch("[0-9]{1,3}", cells[place]) for place in places):
        return False
    numbers = [int(cells[place]) for place in places]
    under = [
        row[place] for _, row in below[:20] for place in places if is_data("".join(row[place : place + 1]))
    ]
    has_word = any(cell and not is_data(cell) for cell in cells)
    enough = 2 if has_word or all(cells[place] in named for place in places) else 3
    if len(numbers) < enough or not under or any(left >= right for left, right in pairwise(numbers)):
        return False
    if sum(not cell.isdecimal() for cell in under) > len(under) / 2:
        return numbers[0] == 1 or has_word or numbers[-1] - numbers[0] == len(numbers) - 1
    counts_from_one = numbers == list(range(1, len(numbers) + 1))
    return counts_from_one and all(not cell.isdecimal() or int(cell) > numbers[-1] for cell in under)


def _start(head: list[Row], heading_word: str | None, named: Collection[str | None]) -> int:
    """The first row under the headings. Limits may stand over them or under them, and look like data."""
    row = _heading_row(head, heading_word) if heading_word else None
    if row is not None:
        under = head[row + 1][1] if row + 1 < len(head) else []
        if numbers_the_columns(under):
            upper = chain(head[row][1], [""] * MOST_COLUMNS)
            under += [""] * (len(head[row][1]) - len(under))
            under[:] = [own or over for own, over in zip(under, upper, strict=False)]
            return row + 2
        return row + 2 if under and is_row_of_units(under) else row + 1
    pieces = [row for row, (_, cells) in enumerate(head) if not _is_about_pieces(cells)]
    if not any(_shape(head[row][1]) for row in pieces):
        pieces = list(range(len(head)))
    first = pieces[_first_data_row([head[row] for row in pieces])]
    above = head[first - 1][1] if first else []
    has_headings = _filled(above) >= _filled(head[first][1]) and all(
        above[place] for place in _shape(head[first][1])
    )
    if not has_headings and _has_numbers_for_headings(head[first][1], head[first + 1 :], named):
        return first + 1
    # Whether such rows are pieces is decided later, when the columns are known.
    while first and _is_about_pieces(head[first - 1][1]):
        first -= 1
    return first


def _is_about_pieces(cells: list[str]) -> bool:
    return is_summary(next(filter(None, cells))) and bool(_shape([cell.lstrip("±") for cell in cells]))


def is_row_of_units(cells: list[str]) -> bool:
    """One column may be in a unit that is not known here, such as N or °C."""
    unknown = [cell for cell in cells if not _UNIT_CELL.fullmatch(plain(cell))]
    known = sum(map(bool, cells)) - len(unknown)
    return len(unknown) < max(known, 1) and all(len(cell) <= 3 and not is_data(cell) for cell in unknown)


def _headings(above: list[list[str]], width: int) -> tuple[list[str], list[list[str]]]:
    """The headings, and the rows over them."""
    above = [[cell[:_LONGEST_HEADING] for cell in cells] for cells in above]
    above = [cells for cells in above if not re.fullmatch(r"[-=_ ]*", "".join(cells))]
    while len(above) > 1 and above[-1][0].startswith("#") and len(above[-1]) < max(2, width):
        above.pop()  # a comment under the headings
    if not above or (_filled(above[-1]) <= 2 and UNIT_TITLE.search(plain("\t".join(above[-1])))):
        return [""] * width, above
    headings = above.pop()
    if above and is_row_of_units(headings[:width]):
        units = (cell.strip("()[]-") for cell in chain(headings, [""] * MOST_COLUMNS))
        headings = [
            f"{name} ({unit})" if unit and not name.endswith((f"({unit})", f"[{unit}]")) else name
            for name, unit in zip(above.pop(), units, strict=False)
        ]
    return [" ".join(heading.lstrip("#").replace("\u200b", "").split()) for heading in headings], above


def _usual_width(rows: list[Row]) -> int:
    """Give how far most rows reach. Notes typed beside the table reach farther, in a few rows."""
    widths = sorted(_filled(cells) for _, cells in rows)
    return max(widths[len(widths) // 4], min(_filled(cells) for _, cells in rows[:3]) if len(rows) < 8 else 0)


def read_table(
    data: bytes,
    sheet: str | None = None,
    expected: Collection[str | None] = (),
) -> Table:
    """`expected` are headings that the user named, which settle an old file's code page and a workbook's sheet."""
    return table_in(read_cells(data, sheet, expected), expected)


def table_in(source: Cells, expected: Collection[str | None], heading_word: str | None = None) -> Table:
    """A row with a cell that matches `heading_word` is the headings, even if its other cells are numbers."""
    head = list(islice(source.rows, 200))
    if not head:
        raise InputError("the file is empty. Record the roll again, or choose another file.")
    first = _start(head, heading_word, expected)
    if first >= len(head):
        raise InputError("it holds no readings. Give a table with one number a row.")
    width = _usual_width([row for row in head[first:] if _shape(row[1])] or head[first:])
    headings, titles = _headings([cells for _, cells in head[:first]], width)
    if width > len(headings):
        if len(headings) > 1 and not source.from_workbook:
            raise InputError(
                f"line {head[first][0]} has more cells than there are headings. If the numbers have decimal "
                "commas, save the file with semicolons between the cells."
            )
        if len(headings) == 1 and not source.from_workbook:
            titles, headings = [*titles, headings], []  # that was a title
        headings += [""] * (width - len(headings))
    while width < len(headings) and headings[width]:
        width += 1  # a column that is mostly empty
    if width > MOST_COLUMNS:
        raise InputError(f"it has more than {MOST_COLUMNS} columns. Give one reading a row.")
    skip = [
        cells
        for _, cells in head[max(0, first - 2) : first]
        if not _shape(cells) or heading_word or cells == headings
    ]
    notes: dict[int, list[str]] = {}
    lines, body = _body(chain(head[first:], source.rows), skip, width, source, notes)
    warnings = source.warnings + _drop_footer(lines, body, width, notes)
    if not lines:
        raise InputError("it holds no readings. Give a table with one number a row.")
    headings, columns = headings[:width], [body[index::width] for index in range(width)]
    if source.stamps and not any(re.match(rf"(?:{TIME})\b", plain(heading)) for heading in headings):
        headings, columns = [*headings, "time"], [*columns, [source.stamps.get(line, "") for line in lines]]
    return Table(headings, columns, lines, warnings, titles, notes)


def _body(
    rows: Iterator[Row], skip: list[list[str]], width: int, source: Cells, notes: dict[int, list[str]]
) -> tuple["array[int]", list[str]]:
    """Each row's line, and all their cells in one list: a list for each row would take more than its cells."""
    lines, body = array("i"), []
    for number, cells in rows:
        if cells in skip or (
            cells[0].startswith("#") and not is_lost(cells[0]) and not _CELL_ERROR.fullmatch(cells[0])
        ):
            continue  # headings repeated on each page, or a comment
        if len(cells) > width:
            # A note begins with a word or after a gap. A bare number more may be half of one with a decimal comma.
            if not source.from_workbook and is_number(cells[width]) and is_data(cells[width - 1]):
                raise InputError(f"line {number} has more cells than the other rows. Check its separators.")
            if any(cells[width:]):
                notes[number] = cells[width:]
            cells = cells[:width]
            if not any(cells):
                continue
        lines.append(number)
        body += cells if len(cells) == width else cells + [""] * (width - len(cells))
        if len(lines) > MOST_READINGS:
            raise InputError(TOO_MANY)
    return lines, body


def _drop_footer(lines: "array[int]", body: list[str], width: int, notes: dict[int, list[str]]) -> list[str]:
    """Last rows that begin with a word where the others have a number."""
    warnings = []
    for _ in range(min(_MOST_AT_AN_END, len(lines) - 1)):
        start = len(lines) // 3 * width
        usual, last = body[start : start + width], body[-width:]
        place, first = next((index, cell) for index, cell in enumerate(last) if cell)
        in_a_label_column = bool(usual[place]) and not is_data(usual[place]) and _shape(last)
        if is_data(first) or is_lost(first) or _CELL_ERROR.fullmatch(first) or in_a_label_column:
            break
        if not usual[place] and _shape(last):
            break
        line = lines.pop()
        del body[-width:]
        warnings.append(f"Line {line} ({first[:30]}) was taken for a footer and left out.")
        notes[line] = last + notes.get(line, [])
    return warnings
