"""A simulated bench on a real loopback port, read through the real drivers."""

import contextlib
import select
import socket
import threading
import time
from collections import deque
from collections.abc import Mapping
from types import TracebackType
from typing import Literal, Self

import numpy as np

from instruments.settings import GaugeSettings
from instruments.virtual.dialects import DIALECTS
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, plan_motion
from instruments.virtual.probe import SHOP_PROBE, Probe
from tolerances.errors import InputError

Fault = Literal[
    "error_frames", "hold", "decimals", "garbage", "torn", "late", "no_line_end", "silent", "unplugged",
    "stuck", "end_of_travel", "dropout",
]  # fmt: skip


class VirtualBench:
    """Gives `rate` readings a second at most. Its clock waits for a late reader, so a busy PC loses none."""

    def __init__(
        self,
        protocol: str = "angle-line",
        *,
        rate: float = 200,
        probe: Probe | None = None,
        split: bool = False,
        answers: Mapping[bytes, bytes] | None = None,
    ) -> None:
        """With `split`, each frame is sent in random pieces. `answers` replace the gauge's own to queries."""
        if protocol not in DIALECTS:
            raise InputError(
                f"The virtual bench does not speak {protocol!r}. Use one of {', '.join(DIALECTS)}."
            )
        self.fault: Fault | None = None
        self.rate, self._dialect, self._probe, self._split = (
            rate,
            DIALECTS[protocol],
            probe or SHOP_PROBE,
            split,
        )
        self._answers = {**self._dialect.queries, **(answers or {})}
        self._random = np.random.default_rng(0)
        self._script: deque[tuple[float, float]] = deque()  # angle and slide position of each coming reading
        self.angle = self._position = self._shown = 0.0
        self._frames = 0
        self._closing = threading.Event()
        self._listener = socket.create_server(("127.0.0.1", 0))
        url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        self.settings = GaugeSettings(protocol=protocol, port=url, units="mm", simulated=True)
        self._thread = threading.Thread(target=self._serve, name="virtual bench", daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        self._listener.close()

    def roll(self, gear: MoldedGear, handling: Handling | None = None) -> None:
        """Take off whatever is on the bench, and handle this gear."""
        handling = handling or Handling()
        motion = plan_motion(gear.teeth, handling)
        angles, positions = motion.at(
            gear, np.arange(0, motion.duration, 1 / self.rate), self._probe, handling.seed
        )
        angles *= handling.encoder_ratio
        angles += self.angle - angles[0]  # the encoder does not jump when gears are changed
        self._script = deque(zip(angles.tolist(), positions.tolist(), strict=True))

    def hold(self, position: float) -> None:
        """Rest the slide at `position` mm, as on gauge blocks."""
        self._script = deque([(self.angle, position)])

    @property
    def busy(self) -> bool:
        return bool(self._script)

    def _serve(self) -> None:
        while not self._closing.is_set():
            if select.select([self._listener], [], [], 0.05)[0]:
                with self._listener.accept()[0] as connection, contextlib.suppress(OSError):
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    connection.settimeout(1)
                    self._talk(connection)

    def _talk(self, connection: socket.socket) -> None:
        heard, due, request = b"", time.perf_counter(), self._dialect.request
        while not self._closing.is_set() and self.fault != "unplugged":
            if select.select([connection], [], [], 0.05 if request else 0)[0]:
                if not (data := connection.recv(4096)):
                    return
                heard = (heard + data)[-64:]
            query = next((query for query in self._answers if heard.endswith(query)), None)
            if query:
                connection.sendall(self._answers[query])
                heard = b""
            elif heard.endswith(request):
                heard = b""
                due = max(due + 1 / self.rate, time.perf_counter() - 2 / self.rate)
                time.sleep(max(0.0, due - time.perf_counter()))
                self._send(connection, self._next_frame())

    def _send(self, connection: socket.socket, frame: bytes) -> None:
        while self._split and len(frame) > 1 and self._random.random() < 0.7:
            cut = int(self._random.integers(1, len(frame)))
            connection.sendall(frame[:cut])
            frame = frame[cut:]
            time.sleep(0.0005)
        connection.sendall(frame)

    def _next_frame(self) -> bytes:
        script, fault = self._script, self.fault
        if script:
            self.angle, self._position = script.popleft()
        self._frames += 1
        if fault != "stuck":
            self._shown = float(self._probe.read(np.array([self._position]), self._random)[0])
        if fault == "end_of_travel":
            self._shown = min(self._shown, 0.0)
        said = self._dialect.frame(self._shown, 3 if fault == "decimals" else 4, self.angle)
        frame = said.encode() if isinstance(said, str) else said
        if fault in ("late", "dropout"):
            # One reply comes after its time-out, or the gear rolls on unseen for a second.
            self.fault = None
            for _ in range(min(len(script), round(self.rate)) if fault == "dropout" else 0):
                script.popleft()
            time.sleep(1.02)
        replacements = {
            "error_frames": self._dialect.error,
            "hold": self._dialect.hold or self._dialect.error,
            "garbage": frame if self._frames % 2 else b"\xfe\x80#" + frame[3:],
            "torn": frame if self._frames % 50 else b"\x7f" + frame[4:],
            "no_line_end": b"8" * 512,
            "silent": b"",
        }
        return replacements.get(fault or "", frame)
