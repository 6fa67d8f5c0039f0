"""OpenDocument spreadsheets, read as a stream.

The libraries for them either hold the whole document in memory, or give an error cell as an empty one.
"""

import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from instruments.files.cells import MOST_COLUMNS, MOST_ROWS, TOO_MANY, UNSAVED_FORMULA, Row
from instruments.files.xml import ended_elements
from tolerances.errors import InputError

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_MOST_CELLS = 20_000_000  # a few bytes can repeat a row a million times


def _rows(archive: zipfile.ZipFile) -> Iterator[tuple[str, Element]]:
    """Each row of each sheet, with the sheet's title."""
    with archive.open("content.xml") as content:
        for element, parents in ended_elements(content, _MOST_CELLS):
            if element.tag == f"{_TABLE}table-row":
                sheet = next(each for each in parents if each.tag == f"{_TABLE}table")
                yield sheet.get(f"{_TABLE}name", ""), element
                parents[-1].remove(element)


def ods_titles(archive: zipfile.ZipFile) -> list[str]:
    return list(dict.fromkeys(title for title, _ in _rows(archive)))


def ods_rows(archive: zipfile.ZipFile, wanted: str) -> Iterator[Row]:
    number = size = 0
    for title, row in _rows(archive):
        if title != wanted:
            continue
        cells: list[str] = []
        for cell in row:
            repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            cells += [_text(cell)] * min(repeats, MOST_COLUMNS - len(cells))
        while cells and not cells[-1]:
            cells.pop()
        repeats = max(1, int(row.get(f"{_TABLE}number-rows-repeated", 1)))
        size += repeats * len(cells)
        if cells and (number + repeats > MOST_ROWS or size > _MOST_CELLS):
            raise InputError(TOO_MANY)
        for line in range(number + 1, number + 1 + repeats) if cells else ():
            yield line, cells
        number += repeats


def _text(cell: Element) -> str:
    shown = " ".join("".join(each.itertext()) for each in cell.findall(f"{_TEXT}p"))
    formula = cell.get(f"{_TABLE}formula")
    # Older writers give an error the value 0, and name it only in the text.
    if cell.get(f"{_CALC}value-type") == "error" or (formula and shown.startswith(("#", "Err:"))):
        return "#" + re.sub(r"^#|[\s!?]", "", shown or "ERROR") + "!"
    if clock := re.fullmatch(r"PT(\d+)H(\d+)M(\d+)([.,]\d+)?S", cell.get(f"{_OFFICE}time-value", "")):
        return f"{int(clock[1]) % 24}:{int(clock[2]):02}:{int(clock[3]):02}{clock[4] or ''}"
    if value := cell.get(f"{_OFFICE}value") or cell.get(f"{_OFFICE}date-value"):
        return value
    return UNSAVED_FORMULA if formula and not shown and not cell.get(f"{_OFFICE}value-type") else shown
