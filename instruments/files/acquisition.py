"""LabVIEW's and Rigol's files, whose headers hold the units and the time between readings."""

from collections.abc import Iterator

from instruments.files.cells import Row
from instruments.files.numbers import to_clock_seconds
from tolerances.errors import InputError

_END = "***End_of_Header***"


def _number(text: str, line: int) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"line {line}: {text[:30]!r} is not a time. Save the file again.") from None


def is_labview(lines: list[str]) -> bool:
    return lines[0].startswith("LabVIEW Measurement")


def labview_rows(lines: list[str]) -> Iterator[Row]:
    """The blocks of an lvm file as one table."""
    separator = "," if any(line.startswith("Separator,") for line in lines[:20]) else "\t"
    header: dict[str, list[str]] = {}
    headings: list[str] = []
    in_header, blocks = True, _Blocks()
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line.split(separator)]
        if not any(cells):
            continue
        if cells[0] == "X_Value":
            names = _labview_headings(cells, header)
            if headings and names != headings:
                raise InputError(
                    f"line {number}: this block has other channels or units. Keep one roll in a file."
                )
            if not headings:
                yield number, names
            headings, in_header = names, False
            blocks.begin(header, number)
        elif in_header or cells[0] in ("Channels", "Notes", "Test_Name", "Test_Series", "UUT_Name"):
            header[cells[0]], in_header = cells[1:], cells[0] != _END or not headings
            if not in_header:
                blocks.begin(header, number)
        else:
            yield number, [blocks.time_of(cells[0], number), *cells[1:]]


def _labview_headings(cells: list[str], header: dict[str, list[str]]) -> list[str]:
    in_time = header.get("X_Dimension", ["Time"])[:1] == ["Time"]
    names = ["time (s)" if in_time else "X_Value"]
    units = header.get("Y_Unit_Label", [])
    for index, name in enumerate(cells[1:]):
        unit = units[index] if index < len(units) else ""
        names.append(f"{name} ({unit})" if unit and name not in ("X_Value", "Comment") else name)
    return names


class _Blocks:
    """The time of each row. A block may leave its X column empty, or start it from zero again."""

    def __init__(self) -> None:
        self._start = self._step = self._offset = 0.0
        self._rows = 0
        self._first: tuple[str, float] | None = None  # the first block's clock time and start
        self._last = float("-inf")

    def begin(self, header: dict[str, list[str]], line: int) -> None:
        self._start, self._step = (
            _number((header.get(key) or ["0"])[0] or "0", line) for key in ("X0", "Delta_X")
        )
        clock, self._rows, self._offset = (header.get("Time") or [""])[0], 0, 0.0
        self._first = self._first or (clock, self._start)
        if self._start < self._last and clock:
            first, now = to_clock_seconds([self._first[0], clock], [line, line]).tolist()
            self._offset = self._first[1] + now - first - self._start

    def time_of(self, cell: str, line: int) -> str:
        own = _number(cell, line) if cell else self._start + self._rows * self._step
        self._rows, self._last = self._rows + 1, own + self._offset
        return f"{self._last:.9f}"


def is_rigol(lines: list[str]) -> bool:
    return len(lines) > 2 and lines[0].startswith("X,") and ",Start,Increment" in lines[0]


def rigol_rows(lines: list[str]) -> Iterator[Row]:
    names, units = (line.split(",") for line in lines[:2])
    last = names.index("Start")
    if len(units) < last + 2:
        raise InputError(
            "line 2 lacks the start and the increment. Save the file from the oscilloscope again."
        )
    start, step = (_number(cell, 2) for cell in units[last : last + 2])
    yield 1, ["time (s)", *(f"{name} ({unit})" for name, unit in zip(names[1:last], units[1:], strict=False))]
    for number, line in enumerate(lines[2:], 3):
        if line.strip():
            cells = line.split(",")
            yield number, [f"{start + step * _number(cells[0], number):.12f}", *cells[1:]]
