"""Saving a piece of a lot, early and late in a large sample."""

import statistics
import tempfile
import time
from pathlib import Path
from uuid import uuid4

from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import DialForm, inspect
from inspect_svc.ledger.store import Store
from inspect_svc.station.next_piece import plan_next
from tests.benchmarks import line
from tests.support.plant import ZERO, Plant


def main():
    with tempfile.TemporaryDirectory() as folder:
        plant = Plant(Store(Path(folder)))
        dial = DialForm(lowest=-0.02, highest=0.02, tooth_swing=0.01)
        jobs, times = {}, {"SMALL": [], "LARGE": []}
        for number, before in (("SMALL", 10), ("LARGE", 9_950)):
            plant.lot(number, size=20_000, sample_size=10_000)
            jobs[number] = Job(lot=number, gauge="G-1", zero=ZERO)
            first = inspect(plant.store, plant.actor, jobs[number], dial, "hand").doc
            with plant.store.write(plant.actor) as tx:
                for _ in range(before):
                    file_record(tx, first.model_copy(update={"id": uuid4(), "piece": None}), None)
        for _ in range(40):
            for number, job in jobs.items():
                start = time.perf_counter()
                inspect(plant.store, plant.actor, job, dial, "hand")
                with plant.store.read() as view:
                    plan_next(view, job, None)
                times[number].append(time.perf_counter() - start)
        small, large = map(statistics.median, times.values())
        baseline = f"piece 30: {small * 1e3:.1f} ms: {large / small:.2f}×"
        line("save piece 10,000 of a lot, and plan the next", f"{large * 1e3:.1f} ms", baseline, "1.5×")
        plant.store.close()
