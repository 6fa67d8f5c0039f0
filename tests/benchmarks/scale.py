"""Pages at 100,000 and 1,000,000 inspections, and the memory of jobs that stream.

A few rolls are judged for real and then filed over and over, under new ids, lots and times.
The ledger is whole and signed. It needs about 6 GB of disk.
"""

import gc
import os
import re
import tempfile
import time
import tracemalloc
from datetime import timedelta
from pathlib import Path
from uuid import uuid4

import numpy as np

from inspect_svc import Settings, create_app
from inspect_svc.store.indexes import append_inspection, refresh_lot
from inspect_svc.workflows import lots, suppliers
from inspect_svc.workflows.exporting import export
from inspect_svc.workflows.packs import PackForm, write_pack
from inspect_svc.workflows.searching import InspectionSearch
from inspect_svc.workflows.verifying import verify_ledger
from instruments.virtual.gear import MoldedGear
from tests.benchmarks import line
from tests.plant import PART, PASSWORD, Plant
from tests.rolls import even_roll
from tolerances.rolling.packing import pack

SIZES = [int(size) for size in os.environ.get("SIZES", "100000,1000000").split(",")]
PARTS, SUPPLIERS, SAMPLE = 20, 5, 50


class Filler:
    def __init__(self, plant):
        self.plant, self.count, self.now = plant, 0, plant.store.clock() - timedelta(days=800)
        traces = [
            even_roll(MoldedGear(32, eccentricity=0.012 + 0.0004 * seed + 0.03 * (seed == 0), seed=seed), 30)
            for seed in range(23)
        ]
        self.packed, self.samples = [pack(trace) for trace in traces], []
        for number in range(PARTS):
            plant.part(PART | {"number": f"P-{number}"})
            self.samples.append([plant.roll(trace=trace, part=f"P-{number}") for trace in traces])
        self.suppliers = [
            plant.do(suppliers.save_supplier, suppliers.SupplierForm(name=f"S-{number}"))
            for number in range(SUPPLIERS)
        ]

    def fill(self, size):
        while self.count < size:
            with self.plant.store.write(self.plant.actor) as tx:
                for _ in range(min(40, (size - self.count) // SAMPLE)):
                    self._lot(tx, self.count // SAMPLE)

    def _lot(self, tx, number):
        tx.now = self.now = self.now + timedelta(minutes=50)
        keys = {
            "part": f"P-{number % PARTS}",
            "supplier": f"S-{number % SUPPLIERS}",
            "size": 5000,
            "sample_size": SAMPLE,
        }
        self.lot = lots.open_lot(tx, lots.LotForm(number=f"L-{number}", scheme="fixed", **keys))
        for piece in range(SAMPLE):
            which = 0 if (number % 9, piece) == (0, 7) else 1 + (piece + number) % 22
            place = {
                "id": uuid4(),
                "at": self.now + timedelta(minutes=piece),
                "lot": self.lot.named,
                "piece": piece + 1,
                "cavity": piece % 4 + 1,
            }
            self.record = self.samples[number % PARTS][which].model_copy(update=place)
            append_inspection(tx, self.record, self.packed[which])
        refresh_lot(tx, self.lot.id)
        self.count += SAMPLE


def page_times(client, filler):
    record, lot = filler.record, filler.lot
    pages = {
        "home": "/",
        "inspections": "/inspections",
        "inspections, far back": f"/inspections?before={filler.count // 2}",
        "search by lot": "/inspections?q=L-77",
        "search by part and verdict": "/inspections?part=P-3&verdict=fail",
        "search by day": f"/inspections?until={filler.now.date() - timedelta(days=30)}",
        "search that finds nothing": "/inspections?q=nothing&cavity=9",
        "search by a cavity with no rolls": "/inspections?cavity=9",
        "one inspection": f"/inspections/{record.id}",
        "lots": "/lots",
        "lot search": "/lots?q=77",
        "one lot": f"/lots/{lot.id}",
        "control chart": f"/parts/{record.revision_id}/process",
        "cavities": f"/parts/{record.revision_id}/cavities",
        "scorecard": f"/suppliers/{filler.suppliers[0].subject}",
    }
    found = {}
    gc.freeze()  # as the gearqc command does
    for name, url in pages.items():
        times = []
        for _ in range(41):
            start = time.perf_counter()
            assert client.get(url).status_code == 200, url
            times.append(time.perf_counter() - start)
        found[name] = np.quantile(times[1:], 0.95)
    return found


def peaks(store):
    with store.read() as view, tempfile.TemporaryFile() as file:
        jobs = {
            "verify the ledger": lambda: verify_ledger(store).problem,
            "export CSV": lambda: export(view, InspectionSearch(), "csv", file) and None,
            "write an audit pack": lambda: write_pack(store, PackForm(), file) and None,
        }
        found = {}
        for name, job in jobs.items():
            tracemalloc.start()
            assert job() is None
            found[name] = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
    return found


def main():
    with tempfile.TemporaryDirectory() as folder:
        app = create_app(Settings(data=Path(folder), database_url=None))
        plant, client = Plant(app.extensions["gearqc"].store), app.test_client()
        plant.account("admin")
        token = re.search(r'name="csrf_token" value="(.*?)"', client.get("/login").text)[1]
        client.post("/login", data={"login": "admin", "password": PASSWORD, "csrf_token": token})
        filler, memory, times = Filler(plant), [], []
        for size in (500, 4000):
            filler.fill(size)
            memory.append(peaks(plant.store))
        for name, small in memory[0].items():
            line(
                f"{name}: peak memory at 4,460 inspections",
                f"{memory[1][name]:.1f} MB",
                f"{small:.1f} MB at 960",
                "constant",
            )
        for size in SIZES:
            filler.fill(size)
            times.append(page_times(client, filler))
        for name, small in times[0].items():
            large = times[-1][name]
            line(
                f"{name}: p95 at {SIZES[-1]:,}",
                f"{large * 1e3:.0f} ms",
                f"{small * 1e3:.0f} ms at {SIZES[0]:,}: {large / small:.1f}×",
                "200 ms, 2×",
            )
        plant.store.close()
