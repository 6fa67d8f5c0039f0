"""Trace files: which column is which, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from instruments.files.numbers import is_clock, is_lost, to_clock_seconds
from instruments.files.source import read_named
from instruments.files.summaries import without_summaries
from instruments.files.table import Table, is_data, read_table
from instruments.files.units import DEGREES_PER, SECONDS_PER, Unit, name_and_unit, quantity
from instruments.files.words import ABSOLUTE, ANGLE, COUNTS, READING, TIME
from tolerances.errors import InputError
from tolerances.rolling.trace import Array, Trace
from tolerances.units import GaugeUnit, to_mm

_ORIGIN = "(?:simulated )?(?:faulted )?"  # as gearqc heads the readings that it exports
_BOUNCE = 20  # readings
_FAULTED = "the gauge had a fault while this file was recorded. Roll the gear again."
_NAMES = {"value": f"{_ORIGIN}(?:{READING}|{ABSOLUTE})", "angle": f"{COUNTS}|{ANGLE}", "time": TIME}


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
    scale: float | None = None  # `units` in one volt, count or other raw unit
    protocol: str | None = None  # the file is a log of this gauge's frames


def guess_column(table: Table, kind: str) -> list[int]:
    """The columns whose heading names them as `kind`: value, angle or time."""
    names = (name_and_unit(heading)[0] for heading in table.headings)
    found = [index for index, name in enumerate(names) if re.fullmatch(_NAMES[kind], name)]
    # Loggers also head a row's number "count".
    return [index for index in found if not _numbers_the_rows(table, index)] if kind == "angle" else found


def _numbers_the_rows(table: Table, index: int) -> bool:
    cells = table.columns[index][:200]
    if not re.fullmatch(COUNTS, name_and_unit(table.headings[index])[0]) or not all(
        map(str.isdecimal, cells)
    ):
        return False
    return [int(cell) - int(cells[0]) for cell in cells] == list(range(len(cells)))


def _column(table: Table, kind: str, chosen: str | None, taken: int | None = None) -> int | None:
    if chosen:
        return table.find(chosen)
    found = [index for index in guess_column(table, kind) if index != taken]
    if len(found) > 1:
        names = " and ".join(repr(table.headings[index]) for index in found)
        raise InputError(f"{names} could each be the {kind}. Name one with --{kind}-column.")
    return found[0] if found else None


def _columns(table: Table, columns: Columns) -> tuple[int, int | None, int | None]:
    value = _column(table, "value", columns.value)
    angle, time = (_column(table, kind, getattr(columns, kind), value) for kind in ("angle", "time"))
    if value is None:
        rest = [
            index
            for index, cells in enumerate(table.columns)
            if index not in (angle, time) and (len(table.columns) == 1 or any(map(is_data, cells[:50])))
        ]
        if not rest and angle is not None and not columns.angle and not columns.counts:
            rest, angle = [angle] if re.search(COUNTS, table.headings[angle].lower()) else [], None
        if len(rest) != 1:
            raise InputError(
                f"no column is headed as the reading. Name one with --value-column: {table.listing}."
            )
        value = rest[0]
    if value in (angle, time):
        raise InputError("the reading cannot be the angle or the time as well. Name another column.")
    return value, angle, time


def _values(table: Table, index: int, columns: Columns, warnings: list[str]) -> Array:
    """Give the readings in mm. What the file says about its unit outranks what was given."""
    (values, stated), given, scale = quantity(table, index), columns.units, columns.scale
    if scale is not None and not 0 < scale < 1e9:
        raise InputError(
            "the scale must be over zero. If readings fall as center distance grows, use --invert."
        )
    if stated and stated.mm:
        if scale:
            warnings.append(f"The file gives its own unit ({stated}), so the scale was not used.")
        elif given and stated != Unit(given):
            warnings.append(
                f"The file gives its own unit ({stated}), so the one given ({given}) was not used."
            )
        return np.round(values * stated.mm, 9)
    if stated and not (scale and given):
        raise InputError(
            f"its readings are in the unit {str(stated)!r}, which is not known as a length. "
            f"Say what length one {stated.symbol} is, with --scale and --units."
        )
    if given is None:
        raise InputError("it does not give the unit of its readings. Add --units mm, um or in.")
    if scale:
        warnings.append(
            f"One {stated.symbol if stated else 'unit of the file'} was taken as {scale:g} {given}."
        )
    return np.round(values * to_mm(scale or 1, given) * (stated.factor if stated else 1), 9)


def _angles(table: Table, index: int, counts: bool) -> Array:
    angles, unit = quantity(table, index, of_lengths=False)
    if re.fullmatch(COUNTS, unit.name if unit else name_and_unit(table.headings[index])[0]):
        if not counts:
            raise InputError("its angles are an encoder's counts. Give the counts a turn: --counts-per-turn.")
        return angles
    if unit is None:
        return angles
    if counts:
        raise InputError(f"its angles are in {unit}, not counts. Leave out --counts-per-turn.")
    if unit.name not in DEGREES_PER:
        raise InputError(f"the angle's unit {unit.name!r} is not known. Save angles in deg or rad.")
    return angles * unit.factor * DEGREES_PER[unit.name]


def _times(table: Table, index: int) -> tuple[Array, bool]:
    """The times, and whether they are known to be seconds."""
    cells = table.columns[index]
    if any(map(is_clock, cells[:20])):
        return to_clock_seconds(cells, table.lines), True
    times, unit = quantity(table, index, of_lengths=False)
    if unit is None:
        return times * (0.001 if name_and_unit(table.headings[index])[0] == "millis" else 1), True
    return times * unit.factor * SECONDS_PER.get(unit.name, 1.0), unit.name in SECONDS_PER


def _times_beside_angles(table: Table, time: int) -> tuple[Array | None, bool]:
    """They only show the gear's speed, so odd ones are left out. But a second roll would pass for a second turn."""
    try:
        times, in_seconds = _times(table, time)
    except InputError:
        return None, True
    _in_time_order(np.flatnonzero(~np.isnan(times)), times, table.lines)
    return None if np.isnan(times).any() else times, in_seconds


def _torn(cell: str, neighbors: list[str]) -> bool:
    """Whether a number at an end of a log lacks what all the others have, as when a logger starts or stops."""

    def shape(text: str) -> tuple[bool, int]:
        return text.startswith(("+", "-")), len(re.sub(r"^[^.,]*", "", text))

    shapes = [shape(each) for each in neighbors if not is_lost(each)]
    if len(shapes) < 20 or is_lost(cell):
        return False
    signed, places = shape(cell)
    same_places = len({each for _, each in shapes}) == 1
    return (same_places and places < shapes[0][1]) or (
        not signed and "+" in "".join(neighbors) and all(s for s, _ in shapes)
    )


def trace_from(table: Table, columns: Columns) -> Trace:
    value, angle, time = _columns(table, columns)
    table = without_summaries(table, [value])
    warnings, cells = list(table.warnings), table.columns[value]
    values = _values(table, value, columns, warnings)
    angles = None if angle is None else _angles(table, angle, columns.counts)
    times, in_seconds = None, True
    if time is not None:
        times, in_seconds = _times(table, time) if angles is None else _times_beside_angles(table, time)
    if _torn(cells[-1], cells[-200:-1]):
        values[-1] = np.nan
    if not table.headings[value] and _torn(cells[0], cells[1:200]):
        values[0] = np.nan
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
            times, in_seconds = np.arange(len(values), dtype=float), False
    order = np.flatnonzero(kept)
    if times is not None:
        order = _in_time_order(order, times, table.lines)
    name = name_and_unit(table.headings[value])[0]
    return Trace(
        values[order],
        None if angles is None else angles[order],
        None if times is None else np.round(times[order] - times[order[0]], 9),
        absolute=re.fullmatch(f"{_ORIGIN}(?:{ABSOLUTE})", name) is not None,
        simulated="simulated" in name.split(),
        faults=(_FAULTED,) if "faulted" in name.split() else (),
        warnings=tuple(warnings),
        untimed=times is not None and not in_seconds,
        marks=_index_marks(table, columns.index, order) if columns.index else None,
    )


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


def _in_time_order(order: np.ndarray, times: Array, lines: Sequence[int]) -> np.ndarray:
    steps = np.diff(times[order])
    if (steps >= 0).all():
        return order
    if (steps <= 0).all():
        return order[::-1]  # newest first
    line = lines[order[int(np.argmax(steps < 0)) + 1]]
    raise InputError(f"line {line}: the time runs backward. Keep one roll in a file, in the order taken.")


def parse_trace(
    data: bytes, name: str, columns: Columns | None = None, gauge: Mapping[str, Any] | None = None
) -> Trace:
    """The trace in a file's bytes. `name` is for messages. `gauge` are further settings, for a log of frames."""
    columns = columns or Columns()
    try:
        if columns.protocol:
            from instruments.files.frames import trace_of_frames
            from instruments.settings import VIRTUAL_PORT, parse_settings

            keys = {
                "protocol": columns.protocol,
                "port": VIRTUAL_PORT,
                "units": columns.units,
                "scale": columns.scale,
            }
            return trace_of_frames(data, parse_settings({**keys, **(gauge or {})}))
        named = (columns.value, columns.angle, columns.time, columns.index)
        return trace_from(read_table(data, columns.sheet, named), columns)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_trace(path: str | Path, columns: Columns | None = None) -> Trace:
    """The trace in a text file, a terminal's log or a workbook."""
    return parse_trace(read_named(Path(path)), str(path), columns)
