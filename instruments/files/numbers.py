"""Cells as numbers and times, however they are spelled. What is ambiguous is refused."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from instruments.files.cells import UNSAVED_FORMULA
from tolerances.errors import InputError
from tolerances.rolling.trace import Array

_LOST = {"", "*", "-", "--", "---", "nan", "na", "n/a", "#n/a", "null", "none"}
_NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_CLOCK = re.compile(
    r"(?:^|[ T_])(?:(\d{1,2}):)?(\d{1,2}):(\d\d(?:[.,]\d+)?)(?::(\d{3}))? ?(?:([ap])\.? ?m)?", re.I
)


def _bare(cell: str) -> str:
    text = cell if cell.isascii() else re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell))
    text = re.sub(r"(?<=\d)[ '’](?=\d{3})|(?<=^[+-]) +|^'|^=\"|\"$", "", text.strip().lower())
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):
        return "-" + text.strip("()-")
    return text


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(cell)))


def is_lost(cell: str) -> bool:
    return cell.lower() in _LOST


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.search(cell))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that some cell proves: one that cannot be a thousands separator."""
    for cell in map(_bare, cells):
        marks = re.findall("[.,]", cell)
        if marks and _NUMBER.fullmatch(cell) and not _GROUPED[marks[-1]].fullmatch(cell):
            return str(marks[-1])
    return None


def to_numbers(cells: Sequence[str], lines: Sequence[int], heading: str, file_mark: str | None) -> Array:
    """A column's numbers, NaN where a cell is empty. `file_mark` is the decimal mark that the file proves."""
    if file_mark is None:
        _refuse_thousands(cells, lines)
    if file_mark != ",":
        try:
            plain = np.array(cells, dtype=float)
            if np.isfinite(plain).all() and "_" not in "".join(cells):
                return plain
        except ValueError:
            pass
    bare = [_bare(cell) for cell in cells]
    mark = decimal_mark(bare) or file_mark
    if mark is None:
        marked = [index for index, cell in enumerate(bare) if "," in cell]
        if marked and any(cell.lstrip("+-").isdigit() for cell in bare):
            raise InputError(
                f"line {lines[marked[0]]}: {cells[marked[0]]} may have a decimal comma or a thousands "
                "separator. Save the file without thousands separators, and with a decimal point."
            )
        mark = "," if marked else "."
    return np.array(
        [
            _number(text, mark, cell, line, heading)
            for text, cell, line in zip(bare, cells, lines, strict=True)
        ]
    )


def _refuse_thousands(cells: Sequence[str], lines: Sequence[int]) -> None:
    """987 beside 1.014 is no decimal point."""
    pointed = next((index for index, cell in enumerate(cells) if "." in cell), None)
    hundreds = pointed is not None and any(re.fullmatch(r"[+-]?[1-9]\d\d", cell) for cell in cells)
    if pointed is not None and hundreds and decimal_mark(cells) is None:
        raise InputError(
            f"line {lines[pointed]}: {cells[pointed][:30]} may have a decimal point or a thousands separator. "
            "Save the file without thousands separators."
        )


def _number(text: str, mark: str, cell: str, line: int, heading: str) -> float:
    if text in _LOST:
        return np.nan
    if cell == UNSAVED_FORMULA:
        raise InputError(f"row {line}: a formula has no saved value. Open the workbook in Excel and save it.")
    other = "." if mark == "," else ","
    whole, _, fraction = text.partition(mark)
    if _NUMBER.fullmatch(text) and not re.search("[.,]", fraction):
        if other not in whole or _GROUPED[other].fullmatch(whole):
            value = float(f"{whole.replace(other, '')}.{fraction}" if fraction else whole.replace(other, ""))
            if abs(value) < 1e15:
                return value
        else:
            raise InputError(
                f"line {line}: {cell[:30]} has another decimal mark than the rest. Use one kind."
            )
    raise InputError(
        f"line {line}: {cell[:30]!r} under {heading[:40]!r} is not a number. Correct or empty it."
    )


def to_clock_seconds(cells: Sequence[str], lines: Sequence[int]) -> Array:
    """Seconds from clock times. Dates are not needed: a roll passes midnight once at most."""
    seconds, day = np.full(len(cells), np.nan), 86_400
    for index, cell in enumerate(cells):
        if is_lost(cell):
            continue
        found = _CLOCK.search(cell)
        if found is None:
            raise InputError(f"line {lines[index]}: {cell[:30]!r} is not a clock time. Write it as 14:05:30.")
        hours, minutes, rest, thousandths, half = found.groups("")
        hour = int(hours or 0) % 12 + 12 * (half.lower() == "p") if half else int(hours or 0)
        seconds[index] = 3600 * hour + 60 * int(minutes) + float(rest.replace(",", "."))
        seconds[index] += int(thousandths or 0) / 1000
        day = 86_400 if hours else 3600
    known = ~np.isnan(seconds)
    seconds[known] = np.unwrap(seconds[known], period=day)
    return seconds
