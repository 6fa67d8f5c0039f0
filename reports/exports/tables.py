"""Inspections as CSV and xlsx. Text stays text and numbers stay numbers."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, tzinfo
from itertools import chain
from typing import IO

from tolerances.errors import InputError
from tolerances.quality.lots import Aside
from tolerances.record import Record
from tolerances.rolling.trace import Trace
from tolerances.units import from_mm

Cell = str | float | datetime | None

HEADINGS = (
    "id", "time", "part", "revision", "feature", "lot", "piece", "cavity", "serial", "verdict", "reasons", "units",
    "total_composite", "total_composite_max", "tooth_to_tooth", "tooth_to_tooth_max", "testing_radius_low",
    "testing_radius_high", "testing_radius_min", "testing_radius_max", "runout", "nick_height", "operator",
    "station", "master", "gauge", "remarks", "counts",
)  # fmt: skip
_MOST_SHEET_ROWS = 1_048_576


def row_of(record: Record, aside: Aside | None, zone: tzinfo) -> list[Cell]:
    evaluation, part = record.evaluation, record.part
    total, tooth, radius = evaluation.total_composite, evaluation.tooth_to_tooth, evaluation.testing_radius
    lengths = (
        total.value,
        total.max,
        tooth.value,
        tooth.max,
        radius.low,
        radius.high,
        radius.min,
        radius.max,
        evaluation.runout.value,
        evaluation.nick_height.value,
    )
    marks = {"void": aside == "void", "simulated": record.simulated, "provisional": evaluation.provisional}
    marks |= {"marginal": evaluation.marginal, "by_hand": record.origin == "hand"}
    marks |= {"operators_word": evaluation.coverage == "operator"}
    return [
        str(record.id),
        record.at.astimezone(zone).replace(microsecond=0),
        *(part.number, part.revision, record.feature, record.lot.name if record.lot else ""),
        *(record.piece, record.cavity, record.serial, evaluation.verdict),
        *(" ".join(reason.code for reason in evaluation.reasons), part.units),
        *(None if length is None else round(from_mm(length, part.units), 7) for length in lengths),
        *(
            named.name if named else ""
            for named in (record.operator, record.station, record.master, record.gauge)
        ),
        " ".join([*(mark for mark, is_so in marks.items() if is_so), *(flag.code for flag in record.flags)]),
        f"no: {aside}" if aside else "yes",
    ]


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        # A spreadsheet would run these as formulas; the apostrophe keeps them text.
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    if isinstance(cell, float):
        return f"{cell:.9f}".rstrip("0").rstrip(".")
    return "" if cell is None else cell.isoformat() if isinstance(cell, datetime) else str(cell)


def csv_lines(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    """UTF-8 with the mark that Excel needs to know it."""
    line = io.StringIO()
    writer = csv.writer(line)
    yield "\ufeff".encode()
    for row in chain([headings], rows):
        writer.writerow(map(_csv_cell, row))
        yield line.getvalue().encode()
        line.seek(0)
        line.truncate()


def write_xlsx(output: IO[bytes], headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Inspections")
    sheet.freeze_panes = "A2"
    for number, row in enumerate(chain([headings], rows), 1):
        if number > _MOST_SHEET_ROWS:
            raise InputError(
                f"A sheet holds {_MOST_SHEET_ROWS:,} rows at most. Narrow the search, or export CSV."
            )
        cells = [
            WriteOnlyCell(sheet, cell.replace(tzinfo=None) if isinstance(cell, datetime) else cell)
            for cell in row
        ]
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # never a formula
        sheet.append(cells)
    book.save(output)


def trace_csv(trace: Trace, counts: bool = False) -> Iterator[bytes]:
    """The raw readings, as a trace file that reads back the same. With `counts`, the angles are those."""
    value = "center distance (mm)" if trace.absolute else "displacement (mm)"
    value = "simulated " * trace.simulated + "faulted " * bool(trace.faults) + value
    columns = {
        "row" if trace.untimed else "time (s)": trace.times,
        "counts" if counts else "angle (deg)": trace.angles,
        value: trace.values,
    }
    given = {name: column.tolist() for name, column in columns.items() if column is not None}
    return csv_lines(list(given), zip(*given.values(), strict=True))
