"""Trace files: which column is which, and in what unit."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from instruments.files.numbers import is_clock, is_lost, to_clock_seconds
from instruments.files.source import read_named
from instruments.files.table import UNIT, Table, read_table
from tolerances.errors import InputError
from tolerances.rolling.trace import Array, Trace
from tolerances.units import GaugeUnit, to_mm

# Without accents, in lower case: English, then German, Spanish, French and Italian.
_ABSOLUTE = "center distance|centre distance|achsabstand|distancia entre centros|entraxe|interasse"
_ORIGIN = "(?:simulated )?(?:faulted )?"  # as gearqc heads the readings that it exports
_COUNTS = "(?:encoder )?(?:counts?|pulses|ticks|steps|increments)"
_BOUNCE = 20  # readings
_FAULTED = "the gauge had a fault while this file was recorded. Roll the gear again."
_NAMES = {
    "value": f"{_ORIGIN}(?:displacement|reading|value|{_ABSOLUTE}|messwert|wert|weg|desplazamiento|lectura|"
    "valor|deplacement|valeur|mesure|spostamento|valore)",
    "angle": f"{_COUNTS}|encoder|angle|winkel|drehwinkel|angulo|angolo",
    "time": "time|timestamp|time stamp|date ?/? ?time|zeit|uhrzeit|tiempo|hora|temps|heure|tempo",
}
_LENGTHS: dict[str, GaugeUnit] = {"mm": "mm", "um": "um", "micron": "um", "microns": "um"}
_LENGTHS |= {"in": "in", "inch": "in", "inches": "in", '"': "in"}
_DEGREES_PER = {"": 1.0, "deg": 1.0, "degree": 1.0, "degrees": 1.0, "°": 1.0, "grad": 1.0, "rad": 180 / np.pi}
_SECONDS_PER = {"ms": 0.001, "min": 60.0, "um": 1e-6, "us": 1e-6}


@dataclass(frozen=True)
class Columns:
    """What a file does not say by itself. A column is named by its heading or its number."""

    value: str | None = None
    angle: str | None = None
    time: str | None = None
    units: GaugeUnit | None = None
    sheet: str | None = None
    counts: bool = False  # the angles are an encoder's counts
    index: str | None = None  # the column of an index pulse


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub("[µμ]", "u", text).replace("º", "°"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold().strip()


def _name_and_unit(heading: str) -> tuple[str, str]:
    text = _plain(heading)
    found = re.fullmatch(r"(.*?)\s*[(\[]\s*(.*?)\s*[)\]]", text) or re.fullmatch(
        rf"(.*?)(?:[ _,/-]+(?:in (?=\S))?|(?=°))({UNIT})", text
    )
    name, unit = found.groups() if found else (text, "")
    return " ".join(re.split(r"[\s_-]+", name)), unit.removeprefix("in ").rstrip(".")


def guess_column(table: Table, kind: str) -> list[int]:
    """The columns whose heading names them as `kind`: value, angle or time."""
    names = (_name_and_unit(heading)[0] for heading in table.headings)
    return [index for index, name in enumerate(names) if re.fullmatch(_NAMES[kind], name)]


def _column(table: Table, kind: str, chosen: str | None) -> int | None:
    if chosen:
        return table.find(chosen)
    found = guess_column(table, kind)
    if len(found) > 1:
        names = " and ".join(repr(table.headings[index]) for index in found)
        raise InputError(f"{names} could each be the {kind}. Name one with --{kind}-column.")
    return found[0] if found else None


def _with_unit(table: Table, index: int) -> tuple[Array, str]:
    """A column's numbers, and the unit that its heading or its cells state."""
    cells, unit = table.columns[index], _name_and_unit(table.headings[index])[1]
    suffix = re.compile(rf"(?<=[\d.]) ?({UNIT})$", re.I)
    if not any(map(suffix.search, cells[:20])):
        return table.numbers(index), unit
    stated = {_plain(found[1]) for found in map(suffix.search, cells) if found} | ({unit} - {""})
    if len({_LENGTHS.get(each, each) for each in stated}) > 1:
        raise InputError(f"one column mixes the units {' and '.join(sorted(stated))}. Record it in one unit.")
    return table.numbers(index, [suffix.sub("", cell) for cell in cells]), stated.pop()


def _values(table: Table, index: int, given: GaugeUnit | None, warnings: list[str]) -> Array:
    values, stated = _with_unit(table, index)
    unit = _LENGTHS.get(stated, given)
    if unit is None:
        problem = (
            f"the unit {stated!r} is not known" if stated else "it does not give the unit of its readings"
        )
        raise InputError(f"{problem}. Add --units mm, um or in.")
    if stated not in _LENGTHS and re.fullmatch("[cdn]?m|mils?|thou|u ?in", stated):
        raise InputError(f"its readings are in {stated}. Save them in mm, um or in.")
    if given and unit != given:
        warnings.append(f"The file gives its own unit ({unit}), so the one given ({given}) was not used.")
    return np.round(values * to_mm(1, unit), 9)


def _angles(table: Table, index: int, counts: bool) -> Array:
    angles, unit = _with_unit(table, index)
    if any(re.fullmatch(_COUNTS, word) for word in (unit, _name_and_unit(table.headings[index])[0])):
        if not counts:
            raise InputError("its angles are an encoder's counts. Give the counts a turn: --counts-per-turn.")
        return angles
    if counts and unit:
        raise InputError(f"its angles are in {unit}, not counts. Leave out --counts-per-turn.")
    if unit not in _DEGREES_PER:
        raise InputError(f"the angle's unit {unit!r} is not known. Save angles in deg or rad.")
    return angles * _DEGREES_PER[unit]


def _times(table: Table, index: int) -> Array:
    cells = table.columns[index]
    if any(map(is_clock, cells[:20])):
        return to_clock_seconds(cells, table.lines)
    times, unit = _with_unit(table, index)
    return times * _SECONDS_PER.get(unit, 1.0)


def _cut_short(cells: list[str]) -> bool:
    """Whether the last number lacks digits that all before it have, as when a logger is stopped."""
    places = [len(re.sub(r"^[^.,]*", "", cell)) for cell in cells[-200:] if not is_lost(cell)]
    return (
        len(places) > 20 and len(set(places[:-1])) == 1 and places[-1] < places[0] and not is_lost(cells[-1])
    )


def trace_from(table: Table, columns: Columns) -> Trace:
    warnings = list(table.warnings)
    value = _column(table, "value", columns.value)
    angle, time = _column(table, "angle", columns.angle), _column(table, "time", columns.time)
    if value is None and len(table.headings) == 1 and angle is None and time is None:
        value = 0
    if value is None:
        raise InputError(
            f"no column is headed as the reading. Name one with --value-column: {table.listing}."
        )
    if value in (angle, time):
        raise InputError("the reading cannot be the angle or the time as well. Name another column.")
    values = _values(table, value, columns.units, warnings)
    angles = None if angle is None else _angles(table, angle, columns.counts)
    times = _times(table, time) if time is not None and angles is None else None
    if time is not None and angles is not None:
        times = _times_beside_angles(table, time)
    untimed = False
    if _cut_short(table.columns[value]):
        values[-1] = np.nan
    kept = ~np.isnan(values + (0 if angles is None else angles) + (0 if times is None else times))
    if not kept.any():
        used = {value: values, angle: angles, time: times}
        empty = [index for index, column in used.items() if column is not None and np.isnan(column).all()]
        where = f"its column {table.headings[empty[0] or 0][:40]!r}" if empty else "it"
        raise InputError(f"{where} holds no readings. Record the roll again, or name another column.")
    if not kept.all():
        line = table.lines[int(np.argmin(kept))]
        warnings.append(f"{int((~kept).sum())} lost readings were left out; the first is on line {line}.")
        if angles is None and times is None:
            times, untimed = np.arange(len(values), dtype=float), True
    order = np.flatnonzero(kept)
    if times is not None:
        order = _in_time_order(order, times, table.lines)
    name = _name_and_unit(table.headings[value])[0]
    return Trace(
        values[order],
        None if angles is None else angles[order],
        None if times is None else np.round(times[order] - times[order[0]], 9),
        absolute=re.fullmatch(f"{_ORIGIN}(?:{_ABSOLUTE})", name) is not None,
        simulated="simulated" in name.split(),
        faults=(_FAULTED,) if "faulted" in name.split() else (),
        warnings=tuple(warnings),
        untimed=untimed,
        marks=_index_marks(table, columns.index, order) if columns.index else None,
    )


def _times_beside_angles(table: Table, time: int) -> Array | None:
    """They only show the gear's speed, so odd ones are left out. But a second roll would pass for a second turn."""
    try:
        times = _times(table, time)
    except InputError:
        return None
    _in_time_order(np.flatnonzero(~np.isnan(times)), times, table.lines)
    return None if np.isnan(times).any() else times


def _index_marks(table: Table, column: str, order: np.ndarray) -> tuple[int, int]:
    """The readings at which the first two pulses begin."""
    levels = np.nan_to_num(table.numbers(table.find(column)))[order]
    on = levels > (levels.min() + levels.max()) / 2
    begins = np.flatnonzero(on[1:] & ~on[:-1]) + 1
    # A switch bounces, which must not pass for a very quick turn.
    begins = begins[np.diff(begins, prepend=-_BOUNCE) >= _BOUNCE]
    if len(begins) < 2:
        raise InputError(f"its column {column[:40]!r} has fewer than two pulses. Roll past the index twice.")
    return int(begins[0]), int(begins[1])


def _in_time_order(order: np.ndarray, times: Array, lines: list[int]) -> np.ndarray:
    steps = np.diff(times[order])
    if (steps >= 0).all():
        return order
    if (steps <= 0).all():
        return order[::-1]  # newest first
    line = lines[order[int(np.argmax(steps < 0)) + 1]]
    raise InputError(f"line {line}: the time runs backward. Keep one roll in a file, in the order taken.")


def parse_trace(data: bytes, name: str, columns: Columns | None = None) -> Trace:
    """The trace in a file's bytes. `name` is for messages."""
    columns = columns or Columns()
    try:
        return trace_from(
            read_table(data, columns.sheet, (columns.value, columns.angle, columns.time, columns.index)),
            columns,
        )
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_trace(path: str | Path, columns: Columns | None = None) -> Trace:
    """The trace in a CSV, text or xlsx file."""
    data = read_named(Path(path))
    return parse_trace(data, str(path), columns)
