"""A hundred open screens on twenty stations: how other pages fare, and how soon a verdict shows."""

import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from tests.benchmarks import line
from tests.support.crowd import Crowd


def main():
    with tempfile.TemporaryDirectory() as folder, closing(Crowd(Path(folder), stations=20)) as crowd:

        def page():
            return statistics.median(crowd.desk.get("/lots").elapsed.total_seconds() for _ in range(40))

        alone = page()
        screens = [crowd.watch(station) for station in crowd.stations * 5]
        time.sleep(3)
        line("a page, beside 100 screens", f"{page() * 1e3:.0f} ms", f"alone {alone * 1e3:.0f} ms", "200 ms")
        delays = []
        for place, station in enumerate(crowd.stations):
            start = time.perf_counter()
            crowd.enter(station)
            time.sleep(0.6)
            delays.append(max(screen.judged_at for screen in screens[place::20]) - start)
        worst = f"worst of 20: {max(delays) * 1e3:.0f} ms"
        line(
            "readings sent to verdict on its 5 screens",
            f"{statistics.median(delays) * 1e3:.0f} ms",
            worst,
            "300 ms",
        )
