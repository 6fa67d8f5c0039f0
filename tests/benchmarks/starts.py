"""From an empty folder to the first page: the demo, which first plays four months, beside a plain server."""

import statistics
import tempfile
import time
from pathlib import Path

from tests.benchmarks import line
from tests.support.processes import Process, client


def to_the_first_page(command):
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        with Process(command, Path(folder) / "data") as process, client(process.url) as http:
            http.get("/", follow_redirects=True).raise_for_status()
            return time.perf_counter() - start


def main():
    rounds = [[to_the_first_page(command) for command in ("demo", "serve")] for _ in range(5)]
    demo, serve = (statistics.median(times) for times in zip(*rounds, strict=True))
    line("gearqc demo, to its first page", f"{demo:.1f} s", f"serve {serve:.1f} s: {demo / serve:.1f}×", "3×")
