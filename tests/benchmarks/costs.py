"""Work at ten times its usual size, against the usual, and how long it holds the writers' lock."""

import random
import tempfile
import time
from pathlib import Path
from statistics import median

from tests.benchmarks import line
from tests.support.desk import Desk, file_of
from tests.support.plant import BORE, PART
from tests.support.site import Site

DIAL = PART | {"quality": {"total_composite": 0.08, "tooth_to_tooth": 0.03}, "mold": {"cavities": 1}}
FIXED = {"scheme": "fixed", "sample_size": 1}


def timed(desk, work):
    """Give its time, and its longest hold of the lock."""
    desk.plant.store.longest_write, start = 0, time.perf_counter()
    work()
    return time.perf_counter() - start, desk.plant.store.longest_write


def sheets(desk):
    names = [f"Dim {n}" for n in range(10)]
    desk.plant.part(
        DIAL | {"number": "W", "characteristic": [BORE | {"name": name, "balloon": ""} for name in names]}
    )

    def sheet(number, pieces):
        desk.lot(number, part="W", sample_size=pieces)
        rows = [
            [str(piece + 1), *(f"{random.uniform(6.01, 6.04):.4f}" for _ in names)] for piece in range(pieces)
        ]
        file = file_of("\n".join(map(",".join, [["Piece", *names], *rows])))
        return timed(desk, lambda: desk.post("/measurements/sheet", lot=number, gauge="G-1", file=file))

    small = median(sheet(f"S{n}", 20)[0] for n in range(3))
    large, held = map(median, zip(*(sheet(f"L{n}", 200) for n in range(3)), strict=True))
    line("a sheet of 2,000 values", f"{large:.2f} s", f"{large / small:.1f}× one of 200", "10×")
    line("its hold of the lock", f"{held:.2f} s", "", "1 s")


def dial(desk, total=0.04, **keys):
    readings = {"lowest": -total / 2, "highest": total / 2 + random.random() / 500, "tooth_swing": 0.01}
    return desk.post("/inspections", gauge="G-1", dial=readings, **keys)


def failed_checks(desk):
    desk.plant.part(DIAL | {"number": "D"})
    runs = {}
    for number, checks, lots in (("NEW", 5, 1), ("OLD", 2000, 150)):
        runs[number] = desk.post("/runs", part="D", press=number, mold=number, number=number)["id"]
        dial(desk, run=number)
        desk.post(f"/runs/{runs[number]}/events", kind="signed_off")
        for lot in range(lots):
            opened = desk.post("/lots", number=f"{number}-{lot}", run=number, size=100, **FIXED)
            dial(desk, lot=f"{number}-{lot}")
            desk.release(opened["id"])
        for _ in range(checks):
            dial(desk, run=number)
    found = {number: [] for number in runs}
    for _ in range(9):
        for number, own in found.items():
            own.append(timed(desk, lambda number=number: dial(desk, 0.12, run=number)))
            desk.post(f"/runs/{runs[number]}/events", kind="adjusted", reason="Pressure.")
            dial(desk, run=number)
    new, old = ([median(each) for each in zip(*own, strict=True)] for own in found.values())
    for place, name in enumerate(("a failed check, after 2,000 checks and 150 lots", "its hold of the lock")):
        line(name, f"{old[place] * 1e3:.0f} ms", f"{old[place] / new[place]:.1f}× that in a new run", "1.5×")


def shipments(desk):
    lot, found = desk.certified("SHIP", size=5000), []
    for count in (range(50), range(50, 500)):
        last = [desk.ship(f"S-{n}", "SHIP", 1) for n in count][-1]
        paths = {
            "the list of shipments": "/shipments",
            "one shipment": f"/shipments/{last}",
            "their lot": f"/lots/{lot}",
        }
        found.append(
            {
                name: median(timed(desk, lambda path=path: desk.web.get(path))[0] for _ in range(21))
                for name, path in paths.items()
            }
        )
    for name, took in found[1].items():
        line(
            f"{name}, when a lot has 500",
            f"{took * 1e3:.0f} ms",
            f"{took / found[0][name]:.1f}× that with 50",
            "1.5×",
        )


def main():
    for work in (sheets, failed_checks, shipments):
        with tempfile.TemporaryDirectory() as scratch:
            site = Site(Path(scratch)).set_up()
            work(Desk(site))
            site.service.close()
