"""A log of a gauge's own frames, read by its protocol."""

from collections.abc import Iterator

import numpy as np

from instruments.files.cells import MOST_ROWS, TOO_MANY
from instruments.files.logs import without_terminal
from instruments.files.numbers import to_clock_seconds
from instruments.files.source import check_size, decode
from instruments.protocols import protocol_for_rolls
from instruments.protocols.protocol import LONGEST_FRAME, SKIPPED, Frame, FrameError, GaugeProtocol
from instruments.protocols.scale import unit_conflict, wrong_unit
from instruments.settings import GaugeSettings
from tolerances.errors import InputError
from tolerances.rolling.trace import Trace
from tolerances.units import to_mm

_MOST_DAMAGED = 0.125  # of the frames, as on a live port
_EARLY = 200  # frames, after which a log of something else is given up


def _frames(data: bytes, protocol: GaugeProtocol) -> Iterator[tuple[int, bytes, str]]:
    """Each frame with its line or number, and its time stamp if it has one."""
    if protocol.binary or protocol.settings.terminator:
        buffer, number = bytearray(), 0
        for start in range(0, len(data), LONGEST_FRAME):
            buffer += data[start : start + LONGEST_FRAME]
            while (frame := protocol.take_frame(buffer)) is not None:
                number += 1
                yield number, frame, ""
            del buffer[:-LONGEST_FRAME]
        return
    lines = decode(data if data[:2] in (b"\xff\xfe", b"\xfe\xff") else data.replace(b"\0", b"")).split("\n")
    if len(lines) > 2 * MOST_ROWS:
        raise InputError(TOO_MANY)
    stamps, echo = without_terminal(lines), protocol.request.strip()
    for number, line in enumerate(lines, 1):
        sent = line.encode("latin-1", "replace")
        if sent.strip() not in (b"", echo):
            yield number, sent[: LONGEST_FRAME + 1], stamps.get(number, "")


def trace_of_frames(data: bytes, settings: GaugeSettings) -> Trace:
    check_size(len(data))
    protocol = protocol_for_rolls(settings)
    read: list[tuple[int, int, str, Frame]] = []
    faults, damaged = [], 0
    for line, text, stamp in _frames(data, protocol):
        try:
            read.append((len(read) + damaged, line, stamp, protocol.parse(text)))
        except FrameError as error:
            if error.code == "wrong_channel":
                continue
            damaged += 1
            if error.code not in SKIPPED and read:
                faults.append(f"line {line}: {error}")
        if len(read) + damaged > MOST_ROWS:
            raise InputError(TOO_MANY)
        if damaged > _EARLY + len(read):
            break
    if not read or (damaged > 2 + _MOST_DAMAGED * len(read) and not faults):
        raise InputError(
            f"too few of its lines are {protocol.name} frames. Check the protocol and the channel."
        )
    return _trace(read, damaged, faults, settings)


def _trace(
    read: list[tuple[int, int, str, Frame]], damaged: int, faults: list[str], settings: GaugeSettings
) -> Trace:
    def shape(frame: Frame) -> object:
        return frame.unit, frame.decimals if settings.fixed_decimals else 0

    middle = read[len(read) // 2][3]
    # A log starts and stops in mid-frame. Anywhere else, another shape is a button pressed.
    odd = [place for place, each in enumerate(read) if shape(each[3]) != shape(middle)]
    if len([place for place in odd if 0 < place < len(read) - 1]) >= 3:
        faults.append("the gauge changed its unit or its decimals. Set it back, and roll again.")
    places, lines, stamps, frames = zip(
        *(each for each in read if shape(each[3]) == shape(middle)), strict=True
    )
    for frame in frames:
        if doubt := wrong_unit(frame, settings):
            raise InputError(doubt)
    warnings = unit_conflict(middle, settings)
    if lost := damaged + len(odd):
        warnings.append(f"{lost} damaged frames were skipped.")
    times = to_clock_seconds(stamps, lines) if all(stamps) else np.array(places, dtype=float)
    if (np.diff(times) < 0).any():
        raise InputError("its time runs backward. Keep one roll in a file, in the order taken.")
    unit = middle.unit or settings.units or "mm"
    assert unit != "g"
    return Trace(
        np.round(np.array([frame.value for frame in frames]) * to_mm(1, unit), 9),
        None if middle.angle is None else np.array([frame.angle for frame in frames]),
        np.round(times - times[0], 9),
        faults=tuple(faults[:3]),
        warnings=tuple(warnings),
        untimed=not all(stamps),
    )
