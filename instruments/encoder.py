"""An encoder on a port of its own, whose angles are joined to the gauge's readings by time."""

import threading
from collections import deque
from dataclasses import replace

from instruments.gauge import Gauge, Reading
from instruments.port import GaugeFault
from instruments.protocols.protocol import FrameError
from instruments.settings import GaugeSettings

_KEPT = 5000  # angles
_LONGEST_PAUSE = 0.25  # s between two angles that a reading may lie in


class Encoder:
    """Reads in its own thread until closed. A port that cannot be opened is an `InputError`."""

    def __init__(self, settings: GaugeSettings, silence: float) -> None:
        own = GaugeSettings(
            protocol="line",
            port=settings.encoder_port or "",
            baud=settings.encoder_baud,
            request=settings.encoder_request,
            units="mm",
            scale=1,  # taken as they come
            fixed_decimals=False,
        )
        self._gauge = Gauge(own, silence)
        self._angles: deque[Reading] = deque(maxlen=_KEPT)
        self._fault: GaugeFault | None = None
        self._lock, self._closing = threading.Lock(), False
        self._thread = threading.Thread(target=self._read, name="encoder", daemon=True)
        self._thread.start()

    def _read(self) -> None:
        while not (self._closing or self._fault):
            try:
                angle = self._gauge.read()
            except (FrameError, GaugeFault) as error:
                self._fault = GaugeFault(f"the encoder failed: {error}")
                continue
            with self._lock:
                self._angles.append(angle)

    def place(self, readings: deque[Reading]) -> list[Reading]:
        """Take from `readings` those that the encoder has caught up with, and give each its angle."""
        if self._fault:
            raise self._fault
        placed = []
        with self._lock:
            angles = self._angles
            while readings and angles and readings[0].time <= angles[-1].time:
                reading = readings.popleft()
                while len(angles) > 1 and angles[1].time < reading.time:
                    angles.popleft()
                if (angle := self._angle_at(reading.time)) is not None:
                    placed.append(replace(reading, angle=angle))
        return placed

    def _angle_at(self, moment: float) -> float | None:
        """Give None where the encoder was silent: the reading is then lost, and the roll shows a gap."""
        if len(self._angles) < 2:
            return None
        before, after = self._angles[0], self._angles[1]
        pause, step = after.time - before.time, after.value - before.value
        if moment < before.time or not 0 < pause <= _LONGEST_PAUSE:
            return None
        share = (moment - before.time) / pause
        # Half way across a counter's wrap is no angle at all.
        wrapped = abs(step) > max(abs(before.value), abs(after.value)) / 2
        return round(before.value + step * (round(share) if wrapped else share), 4)

    def close(self) -> None:
        self._closing = True
        self._thread.join(0.3)
        self._gauge.close()
        self._thread.join(2)
