"""Where station screens wait for news, without a thread each. To Waitress, it is the dispatcher of requests."""

import re
import threading
import time
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from waitress.task import ThreadedTaskDispatcher

from inspect_svc.station.benches import Benches
from inspect_svc.station.console import Console

MOST_SCREENS = 200
WAITED, CROWDED = "X-Gearqc-Waited", "X-Gearqc-Crowded"  # headers, for the route

_ASKS_FOR_NEWS = re.compile(
    r"/stations/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/screen/state\?after=(\d{1,12})"
)
_LOOK_EVERY = 0.01  # s
# A screen is answered without news after a second, and with a moving trace at once. Each other screen delays both.
_QUIET, _QUIET_FOR_EACH = 1.0, 0.005
_MOVING_FOR_EACH = 0.005


@dataclass(frozen=True)
class _Screen:
    channel: Any
    console: Console
    version: int
    since: float

    def is_due(self, now: float, crowd: int) -> bool:
        state, waited = self.console.state, now - self.since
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
        self._benches, self._waiting = benches, list[_Screen]()
        self._arrived = threading.Condition()
        self.set_thread_count(threads)
        threading.Thread(target=self._watch, name="waiting room", daemon=True).start()

    def add_task(self, task: Any) -> None:
        request = task.requests[0]
        asked = None if request.error else _ASKS_FOR_NEWS.fullmatch(request.request_uri)
        console = self._benches.console_if_open(UUID(asked[1])) if asked else None
        if asked:
            _mark(task, WAITED)
        if asked and console:
            with self._arrived:
                if len(self._waiting) < MOST_SCREENS:
                    self._waiting.append(_Screen(task, console, int(asked[2]), time.monotonic()))
                    self._arrived.notify()
                    return
            _mark(task, CROWDED)
        super().add_task(task)

    def _watch(self) -> None:
        while True:
            with self._arrived:
                self._arrived.wait_for(lambda: self._waiting)
                screens, self._waiting, now = self._waiting, [], time.monotonic()
                for screen in screens:
                    if screen.is_due(now, len(screens)):
                        super().add_task(screen.channel)
                    else:
                        self._waiting.append(screen)
            time.sleep(_LOOK_EVERY)
