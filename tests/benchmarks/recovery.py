"""Angle recovery on simulated hand rolls, and the validity rules on sound encoder rolls."""

from collections import Counter
from functools import partial
from multiprocessing import Pool

import numpy as np

from instruments.virtual.motion import Probe
from tests.benchmarks import line
from tests.rolls import (
    even_roll,
    feature_of,
    hand_roll,
    part_turn_of_an_oval,
    random_gear,
    rocked_small_gear,
    truth,
    uncovered_roll,
)
from tolerances.rolling.evaluate import evaluate

ROLLS = 3000
FIRST_SEED = 600_000  # apart from the seeds that the thresholds were chosen on


def covered(seed):
    random = np.random.default_rng(seed)
    gear = random_gear(random)
    handling, trace = hand_roll(random, gear)
    found = evaluate(feature_of(gear.teeth), trace)
    if found.verdict == "invalid":
        return None
    total, tooth = truth(gear, handling.turns - 1 / gear.teeth, handling.start_angle)
    return found.total_composite.value - total, found.tooth_to_tooth.value - tooth


def uncovered(seed):
    random = np.random.default_rng(seed)
    gear = random_gear(random)
    return evaluate(feature_of(gear.teeth), uncovered_roll(random, gear)[1]).verdict


def hardest(make, seed):
    gear, trace = make(np.random.default_rng(seed))
    return evaluate(feature_of(gear.teeth), trace).verdict


def sound(seed):
    """Down to gears far better than any molded one, on gauges from noisy to silent."""
    random = np.random.default_rng(seed)
    scale = random.choice([1, 0.5, 0.2])
    form = {"tooth_form": scale * random.uniform(0.002, 0.016), "pitch_scatter": scale * 0.001}
    gear = random_gear(random, eccentricity=scale * random.uniform(0.004, 0.035), **form)
    probe = Probe(random.choice([0, 0.0001, 0.0003]), random.choice([0.0001, 0.0005, 0.001]))
    return [reason.code for reason in evaluate(feature_of(gear.teeth), even_roll(gear, probe=probe)).reasons]


def main():
    seeds = range(FIRST_SEED, FIRST_SEED + ROLLS)
    with Pool(2) as pool:
        errors, verdicts, reasons = (pool.map(work, seeds) for work in (covered, uncovered, sound))
        ovals, rocked = (
            pool.map(partial(hardest, make), seeds) for make in (part_turn_of_an_oval, rocked_small_gear)
        )
    judged = np.abs([each for each in errors if each is not None]) * 1000
    within = (judged.max(axis=1) <= 2).sum()
    line(f"of {ROLLS} hand rolls, needlessly invalid", f"{1 - len(judged) / ROLLS:.2%}", target="under 2 %")
    line(
        "of those judged, both errors within 2 µm",
        f"{within / len(judged):.2%}",
        f"{within / ROLLS:.2%} of all",
        "99 %",
    )
    for name, column in zip(("total", "tooth-to-tooth"), judged.T, strict=True):
        line(
            f"{name} error: median, 99th percentile, worst",
            "{:.1f}, {:.1f}, {:.1f} µm".format(*np.quantile(column, (0.5, 0.99, 1))),
        )
    line(f"of {ROLLS} short or rocked rolls, passed", str(verdicts.count("pass")), target="none")
    line(f"of {ROLLS} part turns of two-pulse ovals, passed", str(ovals.count("pass")), target="none")
    line(f"of {ROLLS} small gears rocked by an even share, passed", str(rocked.count("pass")), target="none")
    codes = Counter(code for each in reasons for code in each)
    line(
        f"of {ROLLS} sound encoder rolls, needlessly invalid",
        f"{sum(map(bool, reasons)) / ROLLS:.2%}",
        str(dict(codes)),
    )
