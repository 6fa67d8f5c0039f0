"""Work that goes through the whole ledger, and a very long roll: time and peak memory of each command."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np

from inspect_svc.ledger.store import Store
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from tests.benchmarks import line
from tests.benchmarks.filling import Filler
from tests.support.plant import Plant
from tests.support.reference import ROOT

# Run from a small process of its own: a child's peak memory starts at its parent's.
MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def run(*arguments):
    start, command = time.perf_counter(), [sys.executable, "-m", "inspect_svc", *map(os.fspath, arguments)]
    peak = subprocess.check_output([sys.executable, "-c", MEASURED, *command])
    return time.perf_counter() - start, int(peak) / 1000


def report(what, small, large, target):
    line(
        what,
        "{:.1f} s, {:.0f} MB".format(*large),
        "a tenth as many: {:.1f} s, {:.0f} MB".format(*small),
        target,
    )


def whole_ledger(data, out):
    out.mkdir()
    commands = {"verify": (), "reindex": (), "backup": (out / "b.zip",), "pack": (out / "p.zip",)}
    commands["export"] = (out / "e.csv",)
    return {name: run(name, *arguments, "--data", data) for name, arguments in commands.items()}


def long_roll(folder):
    found = []
    for count in (200_000, 2_000_000):
        trace = simulate(MoldedGear(80), Handling(turns=1.4, wander=0.3, regrips=2), per_tooth=count // 128)
        np.savetxt(folder / "roll.csv", trace.values[:count], "%.4f", header="value_mm", comments="")
        found.append(run("inspect", ROOT / "examples/drive-gear.toml", folder / "roll.csv", "--no-size"))
    report(f"inspect a file of {min(count, len(trace)):,} readings without angles", *found, "10 s, 400 MB")


def main():
    with tempfile.TemporaryDirectory() as scratch, closing(Store(Path(scratch) / "data")) as store:
        long_roll(Path(scratch))
        filler, found = Filler(Plant(store)), []
        for size in (10_000, 100_000):
            filler.fill(size)
            found.append(whole_ledger(store.folder, Path(scratch) / str(size)))
        for name, small in found[0].items():
            report(f"{name} 100,000 inspections", small, found[1][name], "linear, flat")
