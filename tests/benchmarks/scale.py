"""Pages at 100,000 and 1,000,000 inspections. It needs about 6 GB of disk."""

import gc
import os
import re
import shutil
import tempfile
import time
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import numpy as np

from inspect_svc import Settings, create_app
from inspect_svc.features.inspections.queries import InspectionSearch, find_inspections
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.ledger.store import Store
from tests.benchmarks import line
from tests.benchmarks.filling import Filler
from tests.support.plant import PASSWORD, Plant

SIZES = [int(size) for size in os.environ.get("SIZES", "100000,1000000").split(",")]


def fill(folders):
    with closing(Store(folders[-1])) as store:
        filler = Filler(Plant(store))
        filler.plant.account("admin")
        for size, folder in zip(SIZES, folders, strict=True):
            filler.fill(size)
            filler.start_runs()
            if folder != folders[-1]:
                store.engine.dispose()
                shutil.copytree(folders[-1], folder)


def pages_in(view):
    record = find_inspections(view, InspectionSearch(q="L-1003")).items[0].entry.doc
    supplier, run = view.named(Supplier, "S-0").subject, active_runs(view)[0].run.id
    return {
        "home": "/",
        "wall display": "/wall",
        "inspections": "/inspections",
        "inspections, far back": f"/inspections?before={view.head().seq // 2}",
        "search by lot": "/inspections?q=L-77",
        "search by part and verdict": "/inspections?part=P-3&verdict=pass",
        "the same for fails, which fill no page at 100,000": "/inspections?part=P-3&verdict=fail",
        "search by day": f"/inspections?until={record.at.date()}",
        "search that finds nothing": "/inspections?q=nothing&cavity=9",
        "search by a cavity with no rolls": "/inspections?cavity=9",
        "one inspection": f"/inspections/{record.id}",
        "lots": "/lots",
        "lot search": "/lots?q=77",
        "lot search that finds nothing": "/lots?q=nothing",
        "one lot": f"/lots/{record.lot.id}",
        "runs": "/runs",
        "one run": f"/runs/{run}",
        "one part": f"/parts/{record.revision_id}",
        "process": f"/parts/{record.revision_id}/process",
        **{
            f"process, by {name}": f"/parts/{record.revision_id}/process?{query}"
            for name, query in {
                "a mold in use": "mold=M-0",
                "a retired mold": "mold=Old",
                "a supplier": "supplier=S-3",
                "a press and a cavity": "press=Press 2&cavity=3",
                "an old lot": "lot=L-1003",
                "an old period": f"since={record.at.date() - timedelta(30)}&until={record.at.date()}",
                "names that no piece has together": "mold=M-0&supplier=S-1",
            }.items()
        },
        "cavities of a retired mold": f"/parts/{record.revision_id}/cavities?mold=Old",
        "a run's process study": f"/runs/{run}/process-study",
        "a month's review": f"/review?month={record.at:%Y-%m}",
        "cavities": f"/parts/{record.revision_id}/cavities",
        "suppliers": "/suppliers",
        "scorecard": f"/suppliers/{supplier}",
        "a gauge": f"/equipment/{record.gauge.id}",
        "shipments": "/shipments",
        "new shipment": "/shipments/new",
        "ledger": "/ledger",
    }


def opened(folder):
    start = time.perf_counter()
    app = create_app(Settings(data=folder, database_url=None))
    line("the server's start", f"{time.perf_counter() - start:.1f} s")
    app.extensions["gearqc"].store._filler.join()
    line("and its check of the chain, in the background", f"{time.perf_counter() - start:.1f} s")
    client = app.test_client()
    token = re.search(r'name="csrf_token" value="(.*?)"', client.get("/login").text)[1]
    client.post("/login", data={"login": "admin", "password": PASSWORD, "csrf_token": token})
    with app.extensions["gearqc"].store.read() as view:
        return client, pages_in(view)


def compare(folders, repeats=21):
    """Turn about, so that a busy moment slows both alike."""
    sites = [opened(folder) for folder in folders]
    gc.freeze()  # as the gearqc command does
    for name in sites[0][1]:
        times = [[] for _ in sites]
        for _ in range(repeats):
            for (client, pages), own in zip(sites, times, strict=True):
                start = time.perf_counter()
                assert client.get(pages[name]).status_code == 200, name
                own.append(time.perf_counter() - start)
        small, large = np.median(times[0]), np.median(times[-1])
        baseline = f"{small * 1e3:.0f} ms at {SIZES[0]:,}: {large / small:.1f}×"
        line(f"{name}, at {SIZES[-1]:,}", f"{large * 1e3:.0f} ms", baseline, "100 ms, 1.5×")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(scratch) / str(size) for size in SIZES]
        fill(folders)
        compare(folders)
