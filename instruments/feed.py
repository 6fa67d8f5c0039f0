"""Read a gauge without a break, so that no reading is missed while the last ones are being judged."""

import queue
import threading
from collections import deque
from collections.abc import Sequence
from types import TracebackType
from typing import Self

from instruments.encoder import Encoder
from instruments.gauge import Gauge, Reading
from instruments.port import GaugeFault
from instruments.protocols.protocol import FrameError
from tolerances.errors import InputError

Event = Reading | FrameError | GaugeFault


class Feed:
    """Owns `gauge` until closed. A `GaugeFault` is the last event."""

    def __init__(self, gauge: Gauge) -> None:
        self.gauge = gauge
        self.fault: GaugeFault | None = None  # once it has been handed out
        self._events: queue.Queue[Event] = queue.Queue(maxsize=100_000)
        self._closing = threading.Event()
        self._unplaced: deque[Reading] = deque()
        try:
            self._encoder = Encoder(gauge.settings, gauge.silence) if gauge.settings.encoder_port else None
        except (InputError, GaugeFault):
            gauge.close()
            raise
        self._thread = threading.Thread(target=self._read, name="gauge", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    def _read(self) -> None:
        while not self._closing.is_set():
            for event in self._next_events():
                while self._events.full() and not self._closing.wait(0.05):
                    pass
                if not self._closing.is_set():
                    self._events.put(event)
                if isinstance(event, GaugeFault):
                    return

    def _next_events(self) -> Sequence[Event]:
        try:
            reading = self.gauge.read()
            if self._encoder is None:
                return [reading]
            self._unplaced.append(reading)
            return self._encoder.place(self._unplaced)
        except (FrameError, GaugeFault) as error:
            return [error]

    def events(self, wait: float = 0.02) -> list[Event]:
        """What has arrived after `wait` seconds."""
        self._closing.wait(wait)
        events = [self._events.get_nowait() for _ in range(self._events.qsize())]
        if events and isinstance(events[-1], GaugeFault):
            self.fault = events[-1]
        return events

    def close(self) -> None:
        self._closing.set()
        self._thread.join(0.3)
        self.gauge.close()
        self._thread.join(2)
        if self._encoder:
            self._encoder.close()
