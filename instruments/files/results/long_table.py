"""The table that Q-DAS, QIF and PC-DMIS reports are turned into: one value a row."""

from collections.abc import Iterable, Mapping

from instruments.files.table import Table
from tolerances.errors import InputError

MOST_VALUES_IN_A_FILE = 1_000_000
Entry = tuple[int, Mapping[str, str]]  # its line, and its cells by their headings
_FIRST = ("Piece", "Serial", "Characteristic", "Value")


def long_table(entries: Iterable[Entry], mark: str | None = ".") -> Table:
    """A column that no entry fills is left out."""
    columns: dict[str, list[str]] = {heading: [] for heading in _FIRST}
    lines: list[int] = []
    for line, cells in entries:
        for heading, cell in cells.items():
            if cell:
                column = columns.setdefault(heading, [])
                column += [""] * (len(lines) - len(column))
                column.append(cell)
        lines.append(line)
        if len(lines) > MOST_VALUES_IN_A_FILE:
            raise InputError(f"it has more than {MOST_VALUES_IN_A_FILE:,} values. Split it.")
    if not columns["Value"]:
        raise InputError("it holds no measured value. Export the results, not only the plan.")
    filled = {
        heading: column + [""] * (len(lines) - len(column)) for heading, column in columns.items() if column
    }
    return Table(list(filled), list(filled.values()), lines, [], [], {}, mark)


def as_cell(number: str, line: int) -> str:
    """Write a number as a table's cell, with a decimal point."""
    try:
        value = float(number.replace(",", "."))
    except ValueError:
        value = float("nan")
    if not abs(value) < 1e15 or "_" in number:
        raise InputError(f"line {line}: {number[:30]!r} is not a number. Export the file again.")
    return repr(value)
