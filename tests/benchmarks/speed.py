"""One roll: evaluation, angle recovery, its PDF, and the command's start."""

import compileall
import io
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from reportlab.pdfgen.canvas import Canvas
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from inspect_svc.features.documents.actions import draft
from inspect_svc.features.documents.keys import require_document_key, sign_document
from inspect_svc.ledger.store import SYSTEM, Store
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from reports.exports.tables import trace_csv
from tests.benchmarks import in_turns, line, seconds
from tests.support.plant import Plant
from tests.support.rolls import even_roll, feature_of
from tolerances import Conditions
from tolerances.rolling.evaluate import evaluate


def evaluation():
    feature, first = feature_of(80), None
    for count in (10_000, 100_000, 1_000_000):
        trace, window = even_roll(MoldedGear(80), count // 80), count // 80 + 1

        def kernel(values=trace.values, window=window):
            spread = maximum_filter1d(values, window, mode="wrap") - minimum_filter1d(
                values, window, mode="wrap"
            )
            return spread.max(), np.fft.rfft(values)

        repeats = 1_000_000 // count + 4
        ours, bare = seconds(lambda trace=trace: evaluate(feature, trace), repeats), seconds(kernel, repeats)
        tracemalloc.start()
        evaluate(feature, trace)
        memory = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        first = first or (ours, memory)
        growth = count * np.log(count) / (10_000 * np.log(10_000))
        target = (
            "10×"
            if count == 10_000
            else f"time ×{ours / first[0]:.0f}, memory ×{memory / first[1]:.0f}; n log n is ×{growth:.0f}"
        )
        line(
            f"evaluate {count:,} readings",
            f"{ours * 1e3:.1f} ms, {memory / 1e6:.1f} MB",
            f"kernel {bare * 1e3:.2f} ms: {ours / bare:.1f}×",
            target,
        )
        if count == 10_000:
            values = trace.values.tolist() * 2
            loop = seconds(
                lambda v=values, w=window: max(max(v[i : i + w]) - min(v[i : i + w]) for i in range(10_000)),
                3,
            )
            line("  a Python loop over the same windows", f"{loop * 1e3:.0f} ms")


def recovery():
    gears = ((40, 85, 0), (80, 44, 0), (80, 44, 0.004), (150, 23, 0), (150, 23, 0.004))
    names, judges = [], []
    for teeth, per_tooth, uneven in gears:
        gear = MoldedGear(teeth, unevenness=uneven)
        trace = simulate(gear, Handling(turns=1.4, wander=0.3, regrips=2), per_tooth=per_tooth)
        names.append(f"judge {len(trace):,} hand readings, {teeth} {'uneven' if uneven else 'even'} teeth")
        judges.append(partial(evaluate, feature_of(teeth), trace, Conditions(one_way=True)))
        assert judges[-1]().verdict == "pass"
    times = in_turns(*judges)
    for name, took in zip(names, times, strict=True):
        line(name, f"{took * 1e3:.0f} ms", f"{took / times[0]:.1f}× the first", "3×")


def documents(plant):
    trace = even_roll(MoldedGear(32), 75)
    record = plant.roll(trace=trace, part="T-1")

    def bare():
        canvas = Canvas(io.BytesIO())
        path = canvas.beginPath()
        path.moveTo(0, 0)
        for x, y in zip(trace.angles.tolist(), trace.values.tolist(), strict=True):
            path.lineTo(x, 1000 * y)
        canvas.drawPath(path)
        canvas.save()

    def signed():
        pdf = draft(view, "inspection", record.id, "http://127.0.0.1:8000")
        return sign_document(plant.store, view, pdf, SYSTEM)

    require_document_key(plant.store)
    with plant.store.read() as view:
        ours, base = (
            seconds(signed, 30),
            seconds(bare, 30),
        )
    line(
        "one signed inspection PDF",
        f"{ours * 1e3:.0f} ms",
        f"bare trace {base * 1e3:.1f} ms: {ours / base:.1f}×",
        "6×",
    )
    lot = plant.lot("BIG", size=20_000, scheme="z1.4", aql="2.5")
    for piece in range(315):
        plant.roll("fail" if piece % 30 == 0 else "pass", lot="BIG", cavity=piece % 4 + 1)
    with plant.store.read() as view:
        took = seconds(lambda: draft(view, "lot", lot.id, ""), 3)
    line("a 315-piece lot report with 11 failures", f"{took:.2f} s", target="3 s")


def cold_start(folder):
    (folder / "roll.csv").write_bytes(b"".join(trace_csv(even_roll(MoldedGear(80), 32))))
    part = Path(__file__).parents[2] / "examples/drive-gear.toml"
    # An installed package has its bytecode, as the baseline's libraries do.
    for package in ("tolerances", "instruments", "reports", "inspect_svc"):
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
    ours = [sys.executable, "-m", "inspect_svc", "inspect", part, folder / "roll.csv", "--no-size", "--json"]
    bare = [sys.executable, "-c", "import numpy, scipy.ndimage, pydantic, click"]
    took, base = in_turns(
        *(partial(subprocess.run, run, check=True, capture_output=True) for run in (ours, bare))
    )
    line(
        "gearqc inspect on a file, cold",
        f"{took:.2f} s",
        f"the imports alone {base:.2f} s: {took / base:.2f}×",
        "1.5×",
    )


def main():
    evaluation()
    recovery()
    with tempfile.TemporaryDirectory() as folder:
        documents(Plant(Store(Path(folder) / "data")))
        cold_start(Path(folder))
