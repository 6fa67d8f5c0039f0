"""A file's rows of cells, and the limits on them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from tolerances.rolling.trace import MOST_READINGS

MOST_COLUMNS = 200
MOST_ROWS = MOST_READINGS + 1000
UNSAVED_FORMULA = "\0formula"
TOO_MANY = f"the file has more than {MOST_READINGS:,} readings. Record a shorter roll, or split the file."

Row = tuple[int, list[str]]  # its line number, and its cells


@dataclass
class Cells:
    rows: Iterator[Row]
    from_workbook: bool = False  # so no cell can have been split at a decimal comma
    warnings: list[str] = field(default_factory=list)
    stamps: dict[int, str] = field(default_factory=dict)  # the clock time that a terminal put before a line
    other_sheets: list[str] = field(default_factory=list)  # that hold numbers, and were passed over
