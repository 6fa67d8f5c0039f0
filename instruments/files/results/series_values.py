"""One series of a file, as values of a characteristic in its own unit."""

import math
import re
from dataclasses import dataclass, replace

from instruments.files.numbers import is_lost
from instruments.files.results.layouts import Results, Series
from instruments.files.results.pieces import Origin
from instruments.files.table import Table
from instruments.files.units import DEGREES_PER, Unit, name_and_unit, quantity
from instruments.files.words import BAD, GOOD, plain
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.measurement import Observed, is_possible, judge_observed
from tolerances.names import print_key
from tolerances.units import GRAMS_PER, GaugeUnit

# Times under its limit, that a rolled error is too small to be true; and the same where its unit is not known.
_TOO_SMALL, _MAYBE_INCHES = 300, 8


@dataclass(frozen=True, slots=True)
class SheetValue:
    """`value` is in the characteristic's unit."""

    line: int
    row: int
    origin: Origin
    characteristic: Characteristic
    value: float | None = None
    good: bool | None = None
    defect: str = ""
    factor: float = 1.0  # that turned the file's unit into the characteristic's
    has_unit: bool = True  # the file or its sender said which, or the file's limits show it

    @property
    def is_bad(self) -> bool:
        value = None if self.value is None else self.value / self.characteristic.scale
        return judge_observed(self.characteristic, Observed(value=value, good=self.good))[0] == "fail"


def factor_from(unit: Unit | None, characteristic: Characteristic, name: str) -> float:
    """What turns values in `unit` into the characteristic's own. `name` is for messages."""
    if unit is None or characteristic.kind == "number":
        return 1.0
    if characteristic.kind == "length" and unit.mm:
        return unit.mm * characteristic.scale
    known = {"angle": DEGREES_PER, "mass": GRAMS_PER}.get(characteristic.kind, {})
    if unit.name not in known:
        raise InputError(
            f"{name}: its values are in {unit}, which is no {characteristic.kind}. Save them in {characteristic.unit}."
        )
    return unit.factor * known[unit.name]


def _attribute(cell: str, characteristic: Characteristic, line: int) -> tuple[bool, str]:
    defect = next((each for each in characteristic.defects if print_key(each) == print_key(cell)), "")
    if defect or re.fullmatch(BAD, plain(cell)):
        return False, defect
    if re.fullmatch(GOOD, plain(cell)):
        return True, ""
    # Yes, no, 1 and 0 mean either, by how the column is headed.
    raise InputError(
        f"line {line}: {cell[:30]!r} under {characteristic.title} is not clear. Write good or bad."
    )


def column_of(results: Results, series: Series, index: int) -> tuple[Table, list[int]]:
    """Give one column of a series as a table with any unit beside it, and the rows that it fills."""
    table = results.table
    rows = [row for row in series.rows if not is_lost(table.columns[index][row])]
    # A merged heading gives its unit to all its columns.
    heading = next(filter(None, reversed(table.headings[: index + 1])), series.key)
    if results.is_long and (found := re.search(r"[(\[][^()\[\]]*[)\]]$", series.label)):
        unit = name_and_unit(series.label)[1]
        is_known = unit and (unit.mm or unit.name in DEGREES_PER or unit.name in GRAMS_PER)
        heading = f"{heading} {found[0]}" if is_known else heading
    units = [place for place, role in enumerate(results.roles) if role == "unit"]
    beside = [index + 1] if index + 1 in units else units[:1] if len(units) == 1 else []
    headings = [heading, *("Unit" for _ in beside)]
    columns = [[table.columns[place][row] for row in rows] for place in (index, *beside)]
    titles = [["".join(cells[index : index + 1]), *cells] for cells in table.titles]
    lines = [table.lines[row] for row in rows]
    return Table(headings, columns, lines, [], titles, {}, table.decimal_mark(index)), rows


def numbers_of(results: Results, series: Series, index: int) -> tuple[list[int], list[float], Unit | None]:
    table, rows = column_of(results, series, index)
    if not rows:
        return [], [], None
    values, unit = quantity(table, 0)
    return rows, values.tolist(), unit


def _compare_limits(
    series: Series, each: Characteristic, factor: float, has_unit: bool, warnings: list[str]
) -> bool:
    """Warn of limits that are not the drawing's, and tell whether some are."""
    for limits in series.limits:
        if not limits.times(factor).differ_from(each):
            continue
        for name in ("mm", "in", "um") if each.kind == "length" and not has_unit else ():
            other = factor_from(Unit(name), each, "")
            if not math.isclose(other, factor) and limits.times(other).are_about(each):
                raise InputError(
                    f"its limits for {each.title}, {limits}, are the drawing's if they are in {name}. It gives no "
                    "unit, so say which its lengths are in."
                )
        warnings.append(
            f"The file's limits for {each.full_title} are {each.with_unit(str(limits.times(factor)))}. "
            f"The drawing's, {each.limit_text}, were used."
        )
    return any(limits.times(factor).are_about(each) for limits in series.limits)


def read_series(
    results: Results,
    series: Series,
    each: Characteristic,
    origins: list[Origin],
    units: GaugeUnit | None,
    warnings: list[str],
) -> list[SheetValue]:
    found: list[SheetValue] = []
    lines = results.table.lines
    for index in series.columns:

        def origin(row: int, index: int = index) -> Origin:
            if index not in results.across:
                return origins[row]
            piece, cavity = results.across[index]
            return replace(origins[row], piece=piece, cavity=cavity or origins[row].cavity)

        if each.is_attribute:
            cells = results.table.columns[index]
            rows = [row for row in series.rows if not is_lost(cells[row])]
            found += (
                SheetValue(
                    lines[row], row, origin(row), each, None, *_attribute(cells[row], each, lines[row])
                )
                for row in rows
            )
            continue
        rows, numbers, unit = numbers_of(results, series, index)
        if not rows:
            continue
        unit = unit or (Unit(units) if units and each.kind == "length" else None)
        factor = factor_from(unit, each, each.title)
        has_unit = _compare_limits(series, each, factor, bool(unit), warnings) or bool(unit)
        found += (
            SheetValue(
                lines[row],
                row,
                origin(row),
                each,
                round(number * factor, 10),
                factor=factor,
                has_unit=has_unit,
            )
            for row, number in zip(rows, numbers, strict=True)
        )
    return found


def require_no_slips(values: list[SheetValue]) -> None:
    """Refuse values of one series that look like a wrong unit or a misplaced point."""
    each = values[0].characteristic
    numbers = [(value.line, value.value / each.scale) for value in values if value.value is not None]
    for line, number in numbers:
        if not is_possible(each, number):
            raise InputError(
                f"line {line}: {each.title} {each.text(number)} is far from its limits ({each.limit_text}). Check the "
                "decimal point and the unit. If it is right, send it as confirmed."
            )
    # With no lower limit, inches that are taken for millimeters would pass anything.
    least = (each.high or 0) / (_TOO_SMALL if values[0].has_unit or each.unit != "mm" else _MAYBE_INCHES)
    largest = max((number for _, number in numbers), default=0)
    if each.has_natural_zero and 0 < largest < least:
        raise InputError(
            f"{each.title} is at most {each.text(largest)}, far too small for its limit ({each.limit_text}). Say which "
            "unit it is in. If it is right, send it as confirmed."
        )
