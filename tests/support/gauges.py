"""A gauge that sends what a test has written for it."""

import socket
import threading
from contextlib import contextmanager, suppress
from itertools import chain, repeat

from instruments.gauge import Gauge
from instruments.settings import GaugeSettings


@contextmanager
def scripted(protocol, request, frames, queries=None, units="mm", connections=1):
    """A gauge that gives these frames in turn, and the last one for ever."""
    frames = chain(frames, repeat(frames[-1]))

    def serve():
        for _ in range(connections):
            with suppress(OSError), listener.accept()[0] as link:
                while heard := link.recv(64):
                    link.sendall(next(frames) if heard == request else (queries or {}).get(heard, b""))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield GaugeSettings(
            protocol=protocol, port=f"socket://127.0.0.1:{listener.getsockname()[1]}", units=units
        )


def values(settings, count):
    with Gauge(settings) as gauge:
        return [reading.value for reading in gauge.take(count)]
