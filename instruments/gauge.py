"""Readings from one gauge: a protocol on a port, with the defenses that all protocols need."""

import re
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from types import TracebackType
from typing import Self

from instruments.port import GaugeFault, Port
from instruments.protocols import protocol_for
from instruments.protocols.protocol import LONGEST_FRAME, SKIPPED, Frame, FrameError, text_of
from instruments.protocols.scale import unit_conflict, wrong_unit
from instruments.settings import GaugeSettings
from tolerances.units import ReadingUnit, from_mm, to_mm

SILENCE = 3.0  # s without a reading
_SETTLES_WITHIN = 10.0  # s, for a balance
_REPLY_WAIT = 1.0
_QUERY_WAIT = 0.25
_ALONE = 0.5  # s of silence before a frame, after which it cannot have been met half way
_MOST_BAD, _AMONG = 5, 40  # frames


@dataclass(frozen=True, slots=True)
class Reading:
    time: float  # s, on a steady clock
    value: float  # mm, or grams
    unit: ReadingUnit  # that the gauge is in
    angle: float | None = None
    index: bool = False  # an index pulse began since the reading before

    def in_unit(self, unit: ReadingUnit) -> float:
        return self.value if unit == "g" else from_mm(self.value, unit)


class Gauge:
    """An open gauge. A port that cannot be opened is an `InputError`; all later trouble is a `GaugeFault`."""

    def __init__(self, settings: GaugeSettings, silence: float = SILENCE) -> None:
        self.settings, self.protocol, self.silence = settings, protocol_for(settings), silence
        self.skipped = 0  # damaged frames
        self.last_skipped = ""
        self.decimals = 0
        self._other_channel = ""  # the last of its frames
        self._unended = ""  # the last reply that no line end followed
        self._asked: float | None = None  # when the request that is still out was sent
        self._last_request = 0.0
        self._after_silence = False
        self._buffer = bytearray()
        self._arrived = time.perf_counter()
        self._recent: deque[bool] = deque(maxlen=_AMONG)
        self._format: tuple[ReadingUnit | None, int] | None = None
        self._first_shape: tuple[ReadingUnit | None, int] | None = None
        self._odd_frames = 0
        self._confirmed: deque[Reading] = deque()
        self._index_was_on = True  # a switch that is closed at the start is no pulse
        self._port = Port(
            settings.port,
            settings.baud or self.protocol.baud,
            settings.framing or self.protocol.framing,
            dtr=settings.dtr is not False,
            rts=self.protocol.rts if settings.rts is None else settings.rts,
        )
        try:
            self._port.drain(0.05 + settings.startup_delay)  # opening may have reset a bridge
            self.warnings = self.protocol.prepare(self)
            if self._streams:
                self._next_frame(_QUERY_WAIT)  # the first line is torn
            else:
                self._flush()
        except (FrameError, GaugeFault) as error:
            self.close()
            raise GaugeFault(str(error)) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    def close(self) -> None:
        self._port.close()

    @property
    def _streams(self) -> bool:
        return not (self.protocol.request or self.protocol.trigger_pulse)

    @property
    def notes(self) -> list[str]:
        """What whoever sets the gauge up should know, and an operator need not."""
        if not self._port.parity_unchecked:
            return []
        return [
            "Parity errors cannot be seen on this port, so a damaged digit may go unnoticed. Use a short cable."
        ]

    def ask(self, query: bytes, answer: str | None = None) -> bytes | None:
        self._buffer.clear()
        self._port.write(query)
        end = time.perf_counter() + _QUERY_WAIT
        while (frame := self._next_frame(end - time.perf_counter())) is not None:
            if len(frame) <= LONGEST_FRAME and (answer is None or re.fullmatch(answer, text_of(frame))):
                break
        return frame

    def _flush(self) -> None:
        self._port.drain()
        self._buffer.clear()

    def _next_frame(self, wait: float) -> bytes | None:
        end = time.perf_counter() + wait
        while (frame := self.protocol.take_frame(self._buffer)) is None:
            if len(self._buffer) > LONGEST_FRAME:
                frame, self._buffer = bytes(self._buffer), bytearray()
                return frame  # no line end is coming; this counts as one bad frame
            if time.perf_counter() > end:
                return None
            if data := self._port.read():
                if not self._buffer:
                    self._after_silence = time.perf_counter() - self._arrived > _ALONE
                self._buffer += data
                self._arrived = time.perf_counter()
        return frame

    def _exchange(self) -> tuple[bytes | None, float]:
        """The next frame and when it was measured. One request is out at a time."""
        if self._streams:
            return self._next_frame(0.2), self._arrived
        # After another channel's frame, this channel's may be right behind it.
        asked, self._asked = self._asked, None
        frame = self._next_frame(_QUERY_WAIT) if asked else None
        if asked is None or frame is None:
            asked = self._request()
            frame = self._next_frame(min(_REPLY_WAIT, self.silence))
        if frame is None:
            self._unended = text_of(bytes(self._buffer))[:40] or self._unended
            self._flush()  # a late reply must not answer the next request
        self._last_request = asked
        return frame, asked if self.protocol.latched_at_request else (asked + self._arrived) / 2

    def _request(self) -> float:
        self._buffer.clear()
        if self.protocol.quiet_time:
            time.sleep(max(0.0, self._arrived + self.protocol.quiet_time - time.perf_counter()))
        if self.protocol.trigger_pulse:
            self._port.pulse_dtr(self.protocol.trigger_pulse)
        asked = time.perf_counter()
        if self.protocol.request:
            self._port.write(self.protocol.request)
        return asked

    def _silent(self) -> GaugeFault:
        advice = "Check the cable, that the gauge is on, and the protocol."
        if self._other_channel:
            advice = f"Only other channels sent, such as {self._other_channel!r}. Check the channel."
        elif self.last_skipped:
            advice = (
                f"It sent {self.last_skipped!r}, which was skipped. Check the protocol and the baud rate."
            )
        elif unended := self._unended or text_of(bytes(self._buffer))[:40]:
            advice = f"It sent {unended!r}, and no line end. Check its line ending and the baud rate."
        return GaugeFault(
            f"the gauge on {self.settings.port} gave no reading for {self.silence:g} s. {advice}"
        )

    def read(self) -> Reading:
        """The next reading. A torn frame is skipped; an error frame is raised as a `FrameError`."""
        end = time.perf_counter() + self.silence
        while self._format is None or not self._confirmed:
            if time.perf_counter() > end:
                raise self._silent()
            data, moment = self._exchange()
            if data is None:
                continue
            try:
                if len(data) > LONGEST_FRAME:
                    raise FrameError("no_line_end")
                self._accept(self.protocol.parse(data), moment)
            except FrameError as error:
                if error.code not in SKIPPED:
                    raise
                if error.code == "wrong_channel":
                    self._other_channel, self._asked = text_of(data)[:40], self._last_request
                    continue
                self.last_skipped = text_of(data)[:40]
                self._skip(f"{error} It sent {self.last_skipped!r}.")
                if not self._streams:
                    self._flush()
        self._other_channel = self._unended = ""
        return self._confirmed.popleft()

    def _skip(self, why: str) -> None:
        self.skipped += 1
        self._recent.append(True)
        if sum(self._recent) >= _MOST_BAD:
            raise GaugeFault(why)

    def _accept(self, frame: Frame, moment: float) -> None:
        """Hold the unit and decimals to those of the first two frames that agree."""
        unit = frame.unit or self.settings.units
        assert unit is not None
        shape = (frame.unit, frame.decimals if self.settings.fixed_decimals else 0)
        changed = "the gauge changed its unit or its decimals. Set it back, and leave its buttons alone."
        if self._format is None:
            if self._confirmed and shape != self._first_shape:
                self._confirmed.clear()
                self._skip(changed)
            # A gauge that sends at the press of a button need not be pressed twice.
            if self._confirmed or self._after_silence:
                self._format, self.decimals = shape, frame.decimals
                self.warnings += unit_conflict(frame, self.settings)
            self._first_shape = shape
        elif shape != self._format:
            # One odd frame has lost a digit on the way; several mean that a button was pressed.
            self._odd_frames += 1
            if self._odd_frames >= 3:
                raise GaugeFault(changed)
            self._skip(changed)
            return
        if self._format and (doubt := wrong_unit(frame, self.settings)):
            raise GaugeFault(doubt)
        self._odd_frames = 0
        self._recent.append(False)
        value = round(frame.value if unit == "g" else to_mm(frame.value, unit), 9)
        self._confirmed.append(Reading(moment, value, unit, frame.angle, self._index_began()))

    def _index_began(self) -> bool:
        if self.settings.index_line is None:
            return False
        was_on, self._index_was_on = self._index_was_on, self._port.modem_line(self.settings.index_line)
        return self._index_was_on and not was_on

    def readings(self) -> Iterator[Reading]:
        """One after another. A gauge that keeps erring is a `GaugeFault`."""
        errors, last = 0, time.perf_counter()
        while True:
            try:
                yield self.read()
                errors, last = 0, time.perf_counter()
            except FrameError as error:
                if error.code == "settling":
                    if time.perf_counter() - last > max(self.silence, _SETTLES_WITHIN):
                        raise GaugeFault(str(error)) from None
                    continue
                errors += 1
                self.skipped, self.last_skipped = self.skipped + 1, str(error)
                if errors >= _MOST_BAD or error.code in ("not_live_value", "slow_pattern"):
                    raise GaugeFault(str(error)) from None

    def take(self, count: int) -> list[Reading]:
        return list(islice(self.readings(), count))
