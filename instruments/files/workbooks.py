"""The rows of one sheet of an xlsx, xls or ods workbook."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

from instruments.files.cells import MOST_COLUMNS, MOST_ROWS, TOO_MANY, UNSAVED_FORMULA, Cells, Row
from instruments.files.ods import ods_rows, ods_titles
from tolerances.errors import InputError

LARGEST_UNPACKED = 400_000_000  # bytes
_LOOKED_AT = 300  # rows of each sheet, to choose one
_COVER_SHEET = 60  # rows: a sheet with fewer, beside one several times as long, is a note on that one
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

Sheets = dict[str, Callable[[], Iterator[Row]]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_EXCEL))


def workbook_cells(data: bytes, sheet: str | None, expected: Iterable[str | None]) -> Cells:
    old = data.startswith(_OLD_EXCEL)
    try:
        sheets = _xls(data) if old else _zipped(data)
        title, others = _chosen(sheets, sheet, [name.casefold() for name in expected if name])
    except InputError:
        raise
    # The libraries let through whatever their zip and XML readers raise.
    except Exception:
        raise _unreadable(old) from None
    warning = f"Sheet {title!r} was read, and not {', '.join(others)}. Name another with --sheet."
    return Cells(_guarded(sheets[title], old), True, [warning] if others else [], other_sheets=others)


def _unreadable(old: bool) -> InputError:
    if old:
        return InputError(
            "this Excel file is damaged or has a password. Save it as xlsx or CSV, without one."
        )
    return InputError("this is not a readable xlsx or ods workbook. Open it and save it again, or as CSV.")


def _guarded(rows: Callable[[], Iterator[Row]], old: bool) -> Iterator[Row]:
    try:
        for row in rows():
            if row[0] > MOST_ROWS:
                raise InputError(TOO_MANY)
            yield row
    except InputError:
        raise
    except Exception:
        raise _unreadable(old) from None


def _chosen(sheets: Sheets, name: str | None, expected: list[str]) -> tuple[str, list[str]]:
    """The sheet to read and, unless it was named, the others that hold numbers."""
    if name is not None:
        found = [title for title in sheets if title.strip().casefold() == name.strip().casefold()]
        if not found:
            raise InputError(f"there is no sheet {name[:40]!r}. The sheets are: {', '.join(sheets)}.")
        return found[0], []
    if len(sheets) == 1:
        return next(iter(sheets)), []
    heads = {title: [cells for _, cells in islice(rows(), _LOOKED_AT)] for title, rows in sheets.items()}
    sizes = {title: sum(any(map(_has_digit, cells)) for cells in head) for title, head in heads.items()}
    filled = [title for title in sheets if sizes[title]]
    headed = [title for title in filled if expected and _has_all(heads[title], expected)]
    rivals = headed or filled or list(sheets)
    best = max(rivals, key=lambda title: sizes[title])
    if any(title != best and sizes[title] >= min(_COVER_SHEET, max(1, sizes[best] / 3)) for title in rivals):
        raise InputError(f"several sheets hold data ({', '.join(rivals)}). Name one with --sheet.")
    return best, [title for title in filled if title != best]


def _has_digit(cell: str) -> bool:
    return bool(re.search(r"\d", cell))


def _has_all(head: list[list[str]], names: list[str]) -> bool:
    return all(any(cell.casefold().startswith(name) for cells in head for cell in cells) for name in names)


def _zipped(data: bytes) -> Sheets:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
        raise InputError(f"it unpacks to more than {LARGEST_UNPACKED // 10**6} MB. Save the roll as CSV.")
    if "content.xml" in archive.namelist():
        return {title: partial(ods_rows, archive, title) for title in ods_titles(archive)}
    from openpyxl import load_workbook

    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
    )
    return {each.title: partial(_xlsx_rows, each, formulas[each.title]) for each in values.worksheets}


def _xlsx_rows(values: Any, formulas: Any) -> Iterator[Row]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some writers state them wrongly
    written = enumerate(formulas.values, 1)
    for number, row in enumerate(values.values, 1):
        cells = [_text(value) for value in row[:MOST_COLUMNS]]
        if "" in cells:
            # A formula that was never calculated has no value, and must not pass for an empty cell.
            sources = next(source for line, source in written if line == number)
            cells = [
                cell or (UNSAVED_FORMULA if str(source).startswith("=") else "")
                for cell, source in zip(cells, sources, strict=False)
            ]
        yield number, cells


def _text(value: object) -> str:
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    return "" if value is None else str(value)


def _xls(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True)

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR")).rstrip("!?") + "!"
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        return str(cell.value).removesuffix(".0") if cell.ctype == xlrd.XL_CELL_NUMBER else str(cell.value)

    def rows(title: str) -> Iterator[Row]:
        for number, row in enumerate(book.sheet_by_name(title).get_rows(), 1):
            yield number, [text(cell) for cell in row[:MOST_COLUMNS]]

    return {title: partial(rows, title) for title in book.sheet_names()}
