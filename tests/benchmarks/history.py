"""A long import of history: its time, its memory, and how long a station waits meanwhile."""

import multiprocessing
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from inspect_svc.features.imports.actions import HistoryForm, import_as_a_job
from inspect_svc.ledger.store import SYSTEM
from inspect_svc.ledger.uploads import Upload
from tests.benchmarks import line, seconds
from tests.support.desk import Desk
from tests.support.site import Site
from tests.support.workbooks import WAYS

ROWS = 100_000


def table():
    random, start = np.random.default_rng(0), datetime(2020, 1, 1, tzinfo=UTC)
    totals = random.uniform(0.03, 0.06, ROWS).round(4).tolist()
    rows = (
        [
            f"{start + timedelta(minutes=20 * n):%Y-%m-%d %H:%M}",
            f"L{n // 200}",
            n % 4 + 1,
            total,
            round(total / 4, 4),
            15.97,
            15.97 + total,
        ]
        for n, total in enumerate(totals)
    )
    return [
        [
            "Date",
            "Lot",
            "Cavity",
            "Total composite",
            "Tooth-to-tooth",
            "Testing radius low",
            "Testing radius high",
        ],
        *rows,
    ]


def imported(settings, file, results):
    found = import_as_a_job(settings, SYSTEM, HistoryForm(part="T-1"), file, lambda share: None)
    peak = next(
        each for each in Path("/proc/self/status").read_text().splitlines() if each.startswith("VmHWM")
    )
    results.put((found.added, int(peak.split()[1]) / 1000))


def main():
    context = multiprocessing.get_context("spawn")
    for way in ("csv", "xlsx"):
        with tempfile.TemporaryDirectory() as folder:
            desk, results = Desk(Site(Path(folder)).set_up()), context.Queue()
            arguments = (desk.site.service.settings, Upload(f"old.{way}", WAYS[way](Sheet=table())), results)
            process, start, waits = context.Process(target=imported, args=arguments), time.perf_counter(), []
            process.start()
            while process.is_alive():
                began = time.perf_counter()
                desk.roll("")
                waits.append(time.perf_counter() - began)
                time.sleep(0.1)
            added, megabytes = results.get(timeout=1)
            line(
                f"import {ROWS:,} rows of {way}, {added:,} values",
                f"{time.perf_counter() - start:.0f} s, {megabytes:.0f} MB",
                "",
                "60 s, 500 MB",
            )
            line(
                "  the slowest roll that was saved meanwhile",
                f"{1000 * max(waits):.0f} ms",
                f"usually {1000 * np.median(waits):.0f} ms",
            )
            line("  a chart of them", f"{1000 * seconds(desk.charted, 5):.0f} ms")
            desk.site.service.close()
