"""Read a caliper, micrometer or balance on a port of its own, and reconnect it when it is lost."""

import threading
import time
from collections import deque
from dataclasses import dataclass
from uuid import UUID, uuid4

from inspect_svc.errors import Conflict
from instruments.feed import Feed
from instruments.gauge import Gauge, Reading
from instruments.port import GaugeFault
from instruments.protocols.protocol import FrameError
from instruments.settings import GaugeSettings
from tolerances.errors import InputError

_FOREVER = 1e9  # s: a gauge that sends at the press of a button is silent in between
# A frame with this much silence round it is a press of the button.
_ALONE_BEFORE = 1.2  # s
_ALONE_AFTER = 0.5  # s
_STEADY_FOR = 0.5  # s
_NO_WEIGHT = ("settling", "overload", "underload", "not_a_weight")


@dataclass(frozen=True)
class Taken:
    """A taken reading is one that someone meant. Its id becomes its record's, so that it is saved once."""

    id: UUID
    reading: Reading


class HandGaugeLink:
    def __init__(self, settings: GaugeSettings) -> None:
        self.settings = settings
        self.fault = ""
        self.waiting = ""  # why a balance that answers gives no weight just now
        self._latest: deque[Reading] = deque(maxlen=500)
        self._taken: deque[Taken] = deque(maxlen=20)
        self._pressed: Taken | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="hand gauge", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(5)

    def _run(self) -> None:
        while not self._closing.is_set():
            try:
                with Feed(Gauge(self.settings, _FOREVER)) as feed:
                    self.fault = ""
                    while not self._closing.is_set():
                        self._follow(feed)
            except (InputError, GaugeFault) as error:
                self.fault = str(error)
            self._latest.clear()
            self._closing.wait(1)

    def _follow(self, feed: Feed) -> None:
        for event in feed.events():
            if isinstance(event, Reading):
                self.waiting = ""
                self._latest.append(event)
            elif isinstance(event, FrameError) and event.code in _NO_WEIGHT:
                is_settling = event.code == "settling"
                self.waiting = "The weight is settling. Wait a moment." if is_settling else str(event)
                self._latest.clear()  # those are of another load
            else:
                raise GaugeFault(str(event))
        if feed.gauge.protocol.weighs:
            return  # it is asked all the time, so a weight that stands alone is no press of a button
        *earlier, last = [None, *list(self._latest)[-2:]]
        if last is None or (self._pressed and self._pressed.reading is last):
            return
        after_silence = earlier[-1] is None or last.time - earlier[-1].time > _ALONE_BEFORE
        if after_silence and time.perf_counter() - last.time > _ALONE_AFTER:
            self._pressed = self._keep(last)

    def _keep(self, reading: Reading) -> Taken:
        self._taken.append(Taken(uuid4(), reading))
        return self._taken[-1]

    def _since(self, moment: float) -> list[Reading]:
        return [each for each in list(self._latest) if each.time > moment]

    def live(self) -> Reading | None:
        return next(reversed(self._since(time.perf_counter() - _ALONE_BEFORE)), None)

    def pressed_since(self, moment: float) -> Taken | None:
        """Give the last press of the gauge's button, if it came after this time by `time.perf_counter`."""
        pressed = self._pressed
        return pressed if pressed and pressed.reading.time > moment else None

    def take(self) -> Taken:
        """Take what a gauge that sends all the time shows now. Refuse a reading that is not steady."""
        recent = self._since(time.perf_counter() - _ALONE_BEFORE)
        if self.waiting and not self.fault:
            raise Conflict(self.waiting)
        if len(recent) < 2:
            raise Conflict("The gauge gives no reading. Press its data button, or type the value.")
        steady = [each for each in recent[:-1] if each.time > recent[-1].time - _STEADY_FOR] or recent[-2:]
        if any(each.value != recent[-1].value for each in steady):
            raise Conflict("The reading is not steady. Hold the piece still and try again.")
        return self._keep(recent[-1])

    def taken(self, reading_id: UUID) -> Taken:
        for each in list(self._taken):
            if each.id == reading_id:
                return each
        raise Conflict("That reading is gone. Measure the piece again.")
