"""Any file that holds a table, as numbered rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, takewhile

from instruments.files.acquisition import is_labview, is_rigol, labview_rows, rigol_rows
from instruments.files.cells import MOST_ROWS, TOO_MANY, Cells, Row
from instruments.files.logs import labeled_rows, without_terminal
from instruments.files.source import check_size, decode
from instruments.files.workbooks import is_workbook, workbook_cells
from tolerances.errors import InputError

LONGEST_LINE = 10_000  # characters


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
        trimmed = list(map(str.strip, cells))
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
    separator = _separator([line.strip(" ") for line in islice(filter(str.strip, lines), 400)])
    for number, line in enumerate(lines, 1):
        if line.strip() == '""':
            yield number, ["-"]  # an empty cell of a single column: a lost reading, not a blank line
        elif separator == " ":
            yield number, re.findall(r"(?:center |centre )?[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?|\S+", line, re.I)
        elif '"' in line:
            # Line by line, so that a stray quote cannot swallow the rows after it.
            yield number, next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            yield number, line.split(separator)


def _separator(lines: list[str]) -> str:
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0])):
        return declared[1]
    data = [re.sub(r'"[^"]*"', "0", line) for line in lines[len(lines) // 2 :] if re.search(r"\d", line)]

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
    return ","
