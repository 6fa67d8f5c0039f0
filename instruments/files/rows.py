"""A CSV, text or xlsx file as numbered rows of cells."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from instruments.files.source import check_size, decode
from tolerances.errors import InputError
from tolerances.rolling.trace import MOST_READINGS

LARGEST_UNPACKED = 400_000_000  # bytes in an xlsx
LONGEST_LINE = 10_000  # characters
MOST_COLUMNS = 200
_MOST_ROWS = MOST_READINGS + 1000
UNSAVED_FORMULA = "\0formula"

Row = tuple[int, list[str]]

TOO_MANY = f"the file has more than {MOST_READINGS:,} readings. Record a shorter roll, or split the file."


def read_rows(data: bytes, sheet: str | None, expected: Iterable[str | None]) -> Iterator[Row]:
    """Each row that holds something, with its line number and its cells trimmed."""
    check_size(len(data))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "this is an old or a protected Excel file. Save it as xlsx or CSV, without a password."
        )
    rows = _sheet_rows(data, sheet) if data.startswith(b"PK") else _text_rows(decode(data, expected))
    for number, cells in rows:
        trimmed = [cell.strip() for cell in cells]
        if any(trimmed):
            yield number, trimmed


def _text_rows(text: str) -> Iterator[Row]:
    # Blank lines do not count, but some loggers put one after each reading.
    if text.count("\n") > 2 * _MOST_ROWS or text.count("\n") - text.count("\n\n") > _MOST_ROWS:
        raise InputError(TOO_MANY)
    lines = text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        number = next(index for index, line in enumerate(lines, 1) if len(line) > LONGEST_LINE)
        raise InputError(f"line {number} is longer than {LONGEST_LINE:,} characters. Give one reading a row.")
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


def _sheet_rows(data: bytes, name: str | None) -> Iterator[Row]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                raise InputError(
                    f"it unpacks to more than {LARGEST_UNPACKED // 10**6} MB. Save the roll as CSV."
                )
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sizes = {}
        for each in book.worksheets:
            each.reset_dimensions()  # some writers state them wrongly
            sizes[each.title] = sum(any(cell is not None for cell in row) for row in islice(each.values, 300))
        title = _chosen_sheet(sizes, name)
        formulas = load_workbook(io.BytesIO(data), read_only=True)[title]
        formulas.reset_dimensions()
        written = enumerate(formulas.values, 1)
        for number, row in enumerate(book[title].values, 1):
            if number > _MOST_ROWS:
                raise InputError(TOO_MANY)
            cells = [_cell(value) for value in row[:MOST_COLUMNS]]
            if "" in cells:
                # A formula that was never calculated has no value, and must not pass for an empty cell.
                sources = next(source for line, source in written if line == number)
                cells = [
                    cell or (UNSAVED_FORMULA if str(source).startswith("=") else "")
                    for cell, source in zip(cells, sources, strict=False)
                ]
            yield number, cells
    except InputError:
        raise
    # openpyxl lets through whatever its zip and XML readers raise.
    except Exception:
        raise InputError(
            "this is not a readable xlsx workbook. Open it and save it again, or as CSV."
        ) from None


def _chosen_sheet(sizes: dict[str, int], name: str | None) -> str:
    titles = ", ".join(sizes)
    if name is not None:
        if name not in sizes:
            raise InputError(f"there is no sheet {name!r}. The sheets are: {titles}.")
        return name
    if sum(size >= 60 for size in sizes.values()) > 1:
        raise InputError(f"several sheets hold data ({titles}). Name one with --sheet.")
    return max(sizes, key=lambda title: sizes[title])


def _cell(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    return "" if value is None else str(value)
