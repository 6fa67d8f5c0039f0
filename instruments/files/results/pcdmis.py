"""PC-DMIS reports in blocks: a line that names a dimension, then headings from AX on, then a row an axis.

The layout is recalled. A sheet with a column for the dimension's name is an ordinary table, and is not read here.
"""

import re
from collections.abc import Iterator

from instruments.files.cells import Row
from instruments.files.numbers import is_number
from instruments.files.results.long_table import Entry, long_table
from instruments.files.table import Table
from tolerances.errors import InputError

_HEADINGS = re.compile(r"(?m)^ *AX(?: +[-+A-Z]+)* +MEAS\b")
_SERIAL = re.compile(r"SER(?:IAL)? (?:NUMBER|NO\.?) *:? *(?!STATS)([^\s:]+)", re.I)
_UNIT = re.compile(r"(?:^|\s|UNITS=)(MM|IN|DEG)\b")
_OWN = {"", "AX", "NOMINAL", "+TOL", "-TOL", "BONUS", "MEAS", "MAX", "MIN", "DEV", "DEVANG", "OUTTOL"}
_GRAPH = re.compile(r" [-<>#]{5,}\s*$")


def is_text_report(text: str) -> bool:
    return bool(_HEADINGS.search(text[:20_000]))


def _are_headings(cells: list[str]) -> bool:
    filled = [cell.upper() for cell in cells if cell]
    return filled[:1] == ["AX"] and "MEAS" in filled


def has_blocks(rows: list[Row]) -> bool:
    return any(cells[0] and _are_headings(cells) and set(map(str.upper, cells)) <= _OWN for _, cells in rows)


def text_rows(text: str) -> Iterator[Row]:
    """Numbers end under the end of their heading, and a row may lack some."""
    ends: list[int] = []
    for line, written in enumerate(text.split("\n"), 1):
        words = list(re.finditer(r"\S+", _GRAPH.sub("", written[:1000])))
        cells = [word[0] for word in words]
        if _are_headings(cells):
            ends = [word.end() for word in words]
        elif 0 < len(cells) < len(ends) and _is_an_axis(cells):
            cells = [cells[0], *[""] * (len(ends) - 1)]
            for word in words[1:]:
                place = min(range(1, len(ends)), key=lambda each: abs(ends[each] - word.end()))
                cells[place] = f"{cells[place]} {word[0]}".strip()
        if cells:
            yield line, cells


def _is_an_axis(cells: list[str]) -> bool:
    return bool(re.fullmatch("[A-Z]{1,2}[12]?", cells[0])) and any(map(is_number, cells[1:]))


def _entries(rows: Iterator[Row]) -> Iterator[Entry]:
    headings: list[str] = []
    above = name = unit = serial = ""
    for line, cells in rows:
        if _are_headings(cells):
            headings = ["Value" if cell.upper() == "MEAS" else cell.upper() for cell in cells]
            name = (
                found[1]
                if (found := re.search(r"DIM (.+?) ?=", above))
                else _UNIT.sub("", above).split(" - ")[0].strip()
            )
            unit = found[1] if (found := _UNIT.search(above)) else ""
        elif headings and _is_an_axis(cells):
            if any(cells[len(headings) :]):
                raise InputError(f"line {line} has more cells than its headings. Export the report again.")
            own = {
                heading: cell
                for heading, cell in zip(headings, cells, strict=False)
                if cell not in ("RFS", "MMC", "LMC")
            }
            yield (
                line,
                own
                | {
                    "Characteristic": name,
                    "Unit": "deg" if cells[0] in ("A", "PA") else unit,
                    "Serial": serial,
                },
            )
        else:
            above = " ".join(filter(None, cells))
            if found := _SERIAL.search(above):
                serial = found[1]
            elif headings and sum(bool(re.fullmatch(r"[+-]?\d*[.,]\d+", cell)) for cell in cells) > 1:
                raise InputError(f"line {line} has numbers, and names no axis. Export the report again.")


def pcdmis_table(rows: Iterator[Row]) -> Table:
    return long_table(_entries(rows), mark=None)
