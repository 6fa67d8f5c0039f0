"""Inspections as CSV and xlsx. Text stays text and numbers stay numbers."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, tzinfo
from itertools import chain
from typing import IO, Any

from tolerances.errors import InputError
from tolerances.measurement import Measurement
from tolerances.quality.lots import Exclusion
from tolerances.record import PieceRecord, Record
from tolerances.rolling.trace import Trace
from tolerances.units import from_mm

Cell = str | float | datetime | None

HEADINGS = (
    "id", "time", "part", "revision", "feature", "lot", "piece", "cavity", "serial", "verdict", "reasons", "units",
    "total_composite", "total_composite_max", "tooth_to_tooth", "tooth_to_tooth_max", "testing_radius_low",
    "testing_radius_high", "testing_radius_min", "testing_radius_max", "runout", "nick_height", "operator",
    "station", "master", "gauge", "remarks", "counts", "characteristic", "value", "min", "max", "defect", "run",
    "supplier", "customer", "press", "mold", "resin_lot", "lot_state", "findings",
)  # fmt: skip
_MOST_SHEET_ROWS = 1_048_576


def _of_a_roll(record: Record) -> tuple[dict[str, Cell], dict[str, bool]]:
    evaluation, units = record.evaluation, record.part.units
    cells: dict[str, Cell] = {
        "feature": record.feature,
        "reasons": " ".join(reason.code for reason in evaluation.reasons),
        "findings": " ".join(dict.fromkeys(finding.kind for finding in evaluation.findings)),
        "units": units,
        "master": record.master.name if record.master else "",
    }
    for name, judged in evaluation.characteristics.items():
        for field in ("value", "low", "high", "min", "max"):
            length = getattr(judged, field, None)
            cells[name if field == "value" else f"{name}_{field}"] = length and round(
                from_mm(length, units), 7
            )
    return cells, {
        "marginal": evaluation.marginal,
        "by_hand": record.origin == "hand",
        "operators_word": evaluation.coverage == "operator" and not record.reported,
        "no_trace": record.reported is not None,
    }


def _of_a_measurement(record: Measurement) -> tuple[dict[str, Cell], dict[str, bool]]:
    each = record.characteristic
    cells: dict[str, Cell] = {
        "characteristic": each.name,
        "units": each.unit,
        "defect": record.observed.defect,
    }
    for name, number in (("value", record.observed.value), ("min", each.low), ("max", each.high)):
        cells[name] = number and round(number * each.scale, 9)
    return cells, {"by_hand": record.origin == "hand"}


def row_of(
    record: PieceRecord, exclusion: Exclusion | None, zone: tzinfo, whose: Mapping[str, str] | None = None
) -> list[Cell]:
    """Give a record's cells, in the order of `HEADINGS`. `whose` has those that its lot or its run gives."""
    assert isinstance(record, Record | Measurement)
    cells, own_marks = _of_a_roll(record) if isinstance(record, Record) else _of_a_measurement(record)
    marks = {
        "void": exclusion == "void",
        "simulated": record.simulated,
        "provisional": record.provisional,
    } | own_marks
    cells |= {
        "id": str(record.id),
        "time": record.at.astimezone(zone).replace(microsecond=0),
        "part": record.part.number,
        "revision": record.part.revision,
        "remarks": " ".join(
            [*(mark for mark, is_so in marks.items() if is_so), *(flag.code for flag in record.flags)]
        ),
        "run": record.shot.run.name if record.shot else "",
        "counts": f"no: {exclusion}" if exclusion else "yes",
    }
    cells |= {name: getattr(record, name) for name in ("piece", "cavity", "serial", "verdict")}
    for name in ("lot", "operator", "station", "gauge"):
        cells[name] = named.name if (named := getattr(record, name)) else ""
    cells |= whose or {}
    return [cells.get(heading) for heading in HEADINGS]


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        # A spreadsheet would run these as formulas; the apostrophe keeps them text.
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    if isinstance(cell, float):
        return f"{cell:.9f}".rstrip("0").rstrip(".")
    if isinstance(cell, datetime):
        return cell.isoformat()
    return "" if cell is None else str(cell)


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


def write_xlsx(
    output: IO[bytes],
    headings: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    title: str = "Inspections",
    about: Sequence[Sequence[Cell]] = (),
) -> None:
    """What it is `about` goes on a second sheet."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    _fill(sheet, [len(heading) + 6 for heading in headings], chain([headings], rows))
    if about:
        _fill(book.create_sheet("About"), (20, 90), about)
    book.save(output)


def _fill(sheet: Any, widths: Sequence[int], rows: Iterable[Sequence[Cell]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for number, row in enumerate(rows, 1):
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


def trace_csv(trace: Trace, counts: bool = False) -> Iterator[bytes]:
    """The raw readings, as a trace file that reads back the same. With `counts`, the angles are those."""
    value = "center distance (mm)" if trace.absolute else "displacement (mm)"
    if trace.faults:
        value = f"faulted {value}"
    if trace.simulated:
        value = f"simulated {value}"
    columns = {
        "row" if trace.untimed else "time (s)": trace.times,
        "counts" if counts else "angle (deg)": trace.angles,
        value: trace.values,
    }
    given = {name: column.tolist() for name, column in columns.items() if column is not None}
    return csv_lines(list(given), zip(*given.values(), strict=True))
