"""Any file that holds a table, as numbered rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, takewhile

from instruments.files.acquisition import is_labview, is_rigol, labview_rows, rigol_rows
from instruments.files.aligned import aligned_rows, end_of_preamble
from instruments.files.cells import MOST_ROWS, TOO_MANY, Cells, Row
from instruments.files.logs import labeled_rows, without_terminal
from instruments.files.numbers import is_number
from instruments.files.source import check_size, decode
from instruments.files.workbooks import is_workbook, workbook_cells
from tolerances.errors import InputError

LONGEST_LINE = 10_000  # characters
_LINES_A_ROW = 12  # at most, where its cells hold line breaks


def read_cells(data: bytes, sheet: str | None, expected: Iterable[str | None]) -> Cells:
    """Each row that holds something, with its cells trimmed."""
    check_size(len(data))
    cells = (
        workbook_cells(data, sheet, expected) if is_workbook(data) else _text_cells(decode(data, expected))
    )
    if sheet and not cells.from_workbook:
        cells.warnings.append("The file is no workbook, so the sheet that was named was not used.")
    return replace(cells, rows=_trimmed(cells.rows))


def _trimmed(rows: Iterator[Row]) -> Iterator[Row]:
    for number, cells in rows:
        trimmed = [" ".join(cell.split()) if "\n" in cell else cell.strip() for cell in cells]
        if any(trimmed):
            yield number, trimmed


def _text_cells(text: str) -> Cells:
    # Blank lines do not count, but some loggers put one after each reading.
    if text.count("\n") > 2 * MOST_ROWS or text.count("\n") - text.count("\n\n") > MOST_ROWS:
        raise InputError(TOO_MANY)
    lines = text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        number = next(index for index, line in enumerate(lines, 1) if len(line) > LONGEST_LINE)
        raise InputError(f"line {number} is longer than {LONGEST_LINE:,} characters. Give one reading a row.")
    if is_labview(lines):
        return Cells(labview_rows(lines))
    if is_rigol(lines):
        return Cells(rigol_rows(lines))
    stamps = without_terminal(lines)
    return Cells(labeled_rows(lines) or _separated_rows(lines), stamps=stamps)


def _separated_rows(lines: list[str]) -> Iterator[Row]:
    start = end_of_preamble(lines)
    yield from ((number, [line]) for number, line in enumerate(lines[:start], 1))
    lines = lines[start:] if start else lines
    head = list(islice(filter(str.strip, lines), 400))
    separator = _separator([line.strip(" ") for line in head])
    sample = [line for line in head[len(head) // 2 :] if re.search(r"\d", line)]
    if separator == " ":
        yield from enumerate(aligned_rows(lines, sample), start + 1)
        return
    taken = 0  # lines up to here were part of a cell
    for place, line in enumerate(lines):
        if place < taken:
            continue
        if line.strip() == '""':
            yield (
                start + place + 1,
                ["-"],
            )  # an empty cell of a single column: a lost reading, not a blank line
        elif '"' in line:
            cells, used = _quoted_row(lines[place : place + _LINES_A_ROW], separator)
            taken = place + used
            yield start + place + 1, cells
        else:
            yield start + place + 1, line.split(separator)


def _quoted_row(lines: list[str], separator: str) -> tuple[list[str], int]:
    """Give the cells of the row that begins these lines, and how many lines it takes.

    A cell may hold a line break. But a stray quote, or two ditto marks, must not swallow the rows between them.
    """
    alone = next(csv.reader(lines[:1], delimiter=separator, skipinitialspace=True))
    if lines[0].count('"') % 2 == 0:
        return alone, 1
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        cells = next(reader)
    except csv.Error:
        return alone, 1
    inside = [part for cell in cells if "\n" in cell for part in cell.split("\n")]
    has_rows_inside = any(
        is_number(each.strip()) for part in inside if separator in part for each in part.split(separator)
    )
    return (alone, 1) if has_rows_inside else (cells, reader.line_num)


def _separator(lines: list[str]) -> str:
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0])):
        return declared[1]
    data = [re.sub(r'"[^"]*"', "0", line) for line in lines[len(lines) // 2 :] if re.search(r"\d", line)]
    data = [line for line in data if line.count('"') % 2 == 0] or data  # not the halves of a broken cell

    def usual(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line)) for line in data) > len(data) / 2

    for separator in "\t;|":
        if usual(re.escape(separator)):
            return separator
    above = list(takewhile(lambda line: not re.fullmatch(r"[+-]?\d*,\d+", line), lines))
    headed = any(re.search(r"[^\W\d].*,|,.*[^\W\d]", line) for line in above[-2:])
    if len(above) < len(lines) and usual(r"^[+-]?\d*,\d+$") and not headed:
        # One column with decimal commas, unless the part before the comma counts the rows.
        before = [line.partition(",")[0] for line in data]
        return "," if len(set(before)) == len(before) > 5 else "\t"
    if usual(r"^[+-]?[\d.,]*\d +[+-]?[\d.,]*\d( |$)") or usual(r"^\d+:[\d:.]+ +[+-]?[\d.,]+$"):
        return " "
    if usual(r"\w(?: {2,}[+-]?\w| [+-]?\d*\.\d+$)") and not usual(r"\D,|,\D|\.\d*,|,\d*\."):
        return " "
    return ","
