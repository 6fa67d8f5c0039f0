"""Where station screens wait for news, without a thread each. To Waitress, it is the dispatcher of requests."""

import re
import threading
import time
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from waitress.task import ThreadedTaskDispatcher

from inspect_svc.station.access import CROWDED, WAITED
from inspect_svc.station.benches import Benches
from inspect_svc.station.console import Console

MOST_SCREENS = 200

_ASKS_FOR_NEWS = re.compile(
    r"/stations/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/screen/state\?after=(-1|\d{1,12})"
)
_LOOK_EVERY = 0.01  # s
_SEAT_KEPT = 6.0  # s after a screen last asked: longer than it waits for an answer
# A screen is answered without news after a second, and with a moving trace at once. Each other screen delays both.
_QUIET = 1.0
_QUIET_FOR_EACH = 0.005
_MOVING_FOR_EACH = 0.005


@dataclass(frozen=True)
class _Screen:
    channel: Any
    console: Console
    version: int
    since: float

    def is_due(self, now: float, crowd: int) -> bool:
        state = self.console.state
        waited = now - self.since
        if state.version < self.version or state.news > self.version:
            return True
        if state.version > self.version:
            return waited >= crowd * _MOVING_FOR_EACH
        return waited >= _QUIET + crowd * _QUIET_FOR_EACH


def _mark(channel: Any, header: str) -> None:
    channel.requests[0].headers[header.upper().replace("-", "_")] = "1"


class WaitingRoom(ThreadedTaskDispatcher):
    def __init__(self, benches: Benches, threads: int) -> None:
        super().__init__()
        self._benches = benches
        self._waiting = list[_Screen]()
        self._arrived = threading.Condition()
        self._seats: dict[object, float] = {}  # when each screen last asked
        self.set_thread_count(threads)
        threading.Thread(target=self._watch, name="waiting room", daemon=True).start()

    def add_task(self, task: Any) -> None:
        request = task.requests[0]
        asked = None if request.error else _ASKS_FOR_NEWS.fullmatch(request.request_uri)
        if asked:
            _mark(task, WAITED)
            if not self._has_seat(request.headers.get("X_GEARQC_SCREEN") or task.addr):
                _mark(task, CROWDED)
                request.headers["CONNECTION"] = "close"  # connections are limited too
            elif asked[2] != "-1" and (console := self._benches.console_if_open(UUID(asked[1]))):
                with self._arrived:
                    self._waiting.append(_Screen(task, console, int(asked[2]), time.monotonic()))
                    self._arrived.notify()
                return
        super().add_task(task)

    def _has_seat(self, screen: object) -> bool:
        """Tell whether a screen may wait here.

        A screen that is working keeps its seat: only a newcomer is refused.
        """
        with self._arrived:
            now = time.monotonic()
            if screen not in self._seats:
                self._seats = {each: at for each, at in self._seats.items() if now - at < _SEAT_KEPT}
                if len(self._seats) >= MOST_SCREENS:
                    return False
            self._seats[screen] = now
            return True

    def _watch(self) -> None:
        while True:
            with self._arrived:
                self._arrived.wait_for(lambda: self._waiting)
                screens = self._waiting
                self._waiting = []
                now = time.monotonic()
                for screen in screens:
                    if screen.is_due(now, len(screens)):
                        super().add_task(screen.channel)
                    else:
                        self._waiting.append(screen)
            time.sleep(_LOOK_EVERY)
