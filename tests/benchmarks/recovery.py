"""Verdicts on simulated hand rolls: whole, short and rocked; and the validity rules on sound encoder rolls."""

from collections import Counter
from functools import partial
from multiprocessing import Pool

import numpy as np

from instruments.virtual.probe import Probe
from tests.benchmarks import line
from tests.support.hard_rolls import shaped_gear
from tests.support.rolls import (
    even_roll,
    feature_of,
    hand_roll,
    part_turn_of_an_oval,
    passes_at_some_look,
    random_gear,
    rocked_on_a_shifting_slide,
    rocked_small_gear,
    shop_roll,
    truth,
    uneven_gear,
)
from tolerances import Conditions, Trace, evaluate

ROLLS = 500
FIRST_SEED = 800_000  # apart from the seeds that the thresholds were chosen on
WORD = Conditions(one_way=True)


def clear(seed):
    random = np.random.default_rng(seed)
    gear = random_gear(random)
    handling, trace = hand_roll(random, gear)
    found = evaluate(feature_of(gear.teeth), trace, WORD)
    if found.verdict == "invalid":
        return None
    total, tooth = truth(gear, handling.turns - 1 / gear.teeth, handling.start_angle)
    return found.total_composite.value - total, found.tooth_to_tooth.value - tooth


def in_a_shop(seed):
    """What coverage rests on; and by how much the upper bound falls short of an encoder's value for that roll."""
    random = np.random.default_rng(seed)
    gear = (random_gear, uneven_gear)[seed % 2](random)
    feature, trace = feature_of(gear.teeth), shop_roll(random, gear, encoder=True)
    found = evaluate(feature, Trace(trace.values, None, trace.times), WORD)
    if found.verdict != "pass":
        return None, 0, 0
    tooth, exact = found.tooth_to_tooth, evaluate(feature, trace).tooth_to_tooth.value
    return found.coverage, exact - (tooth.at_most or tooth.value), (tooth.at_least or tooth.value) - exact


def short(random):
    gear = (random_gear, uneven_gear)[random.integers(2)](random)
    return gear, shop_roll(random, gear, turns=random.uniform(0.3, 0.97))


def rocked(random):
    gear = (random_gear, uneven_gear)[random.integers(2)](random)
    rock = random.choice([0.5, random.uniform(0.25, 0.9)])
    return gear, shop_roll(random, gear, rock=rock, turns=random.uniform(1.3, 2.2))


def part_turn_of_a_shape(random):
    gear = shaped_gear(random, random.choice(["lobed", "rough", "precise"]))
    return gear, shop_roll(random, gear, turns=random.uniform(0.5, 0.97))


def passes(make, conditions, seed):
    gear, trace = make(np.random.default_rng(seed))
    return evaluate(feature_of(gear.teeth), trace, conditions).verdict == "pass"


def passes_on_a_shifting_slide(seed):
    return passes_at_some_look(*rocked_on_a_shifting_slide(np.random.default_rng(seed), 0.01))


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
        errors, shop, reasons = (pool.map(work, seeds) for work in (clear, in_a_shop, sound))
        for name, make, conditions in (
            ("short rolls, with the word", short, WORD),
            ("rocked rolls, unaided", rocked, None),
            ("rocked rolls, with a false word", rocked, WORD),
            ("small gears rocked by an even share, unaided", rocked_small_gear, None),
            ("part turns of two-pulse ovals, with the word", part_turn_of_an_oval, WORD),
            ("part turns of lobed or precise gears, with the word", part_turn_of_a_shape, WORD),
            ("the same, unaided", part_turn_of_a_shape, None),
        ):
            line(f"of {ROLLS} {name}, passed", str(sum(pool.map(partial(passes, make, conditions), seeds))))
        shifting = pool.map(passes_on_a_shifting_slide, seeds[:200])
        line("of 200 rocked on a slide that shifts by up to 10 µm, passed at some look", str(sum(shifting)))
    line(f"of {ROLLS} whole rolls in a shop, passed on", str(dict(Counter(each[0] for each in shop))))
    for name, column in (("upper bound under", 1), ("lower bound over", 2)):
        misses = 1000 * np.array([each[column] for each in shop])
        line(
            f"  {name} an encoder's value by over 1 µm",
            str((misses > 1.01).sum()),
            f"worst {misses.max():.1f} µm",
        )
    judged = np.abs([each for each in errors if each is not None]) * 1000
    within = (judged.max(axis=1) <= 2).mean()
    line(f"of {ROLLS} rolls with a clear ripple, judged", str(len(judged)), f"{within:.1%} within 2 µm")
    codes = Counter(code for each in reasons for code in each)
    line(
        f"of {ROLLS} sound encoder rolls, needlessly invalid", str(sum(map(bool, reasons))), str(dict(codes))
    )
