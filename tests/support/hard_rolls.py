"""Kinds of simulated roll, each with a test of whether it was judged rightly. The gears are small, and so quick."""

from dataclasses import replace

import numpy as np

from instruments.virtual.gear import Lobes, MoldedGear
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import SHOP_PROBE, Probe
from tests.support.rolls import (
    even_roll,
    feature_of,
    on_a_shifting_slide,
    part_turn_of_an_oval,
    random_gear,
    rocked_unevenly,
    shop_roll,
    truth,
    uneven_gear,
)
from tolerances import Conditions, Trace, evaluate
from tolerances.rolling.coverage.placing import place

WORD = Conditions(one_way=True)
SHAPES = ("plain", "uneven", "rough", "lobed", "twin", "precise")


def shaped_gear(random, shape=None, teeth=None):
    """A gear of one of `SHAPES`. A lobed one and one with twin pulses are well centered."""
    shape, teeth = shape or random.choice(SHAPES), teeth or int(random.integers(12, 33))
    gear = replace((uneven_gear if shape in ("uneven", "rough") else random_gear)(random), teeth=teeth)
    centered = {"eccentricity": random.uniform(0, 0.002), "nicks": ()}
    lobes = (Lobes(int(random.integers(2, 5)), random.uniform(0.004, 0.015)),)
    small = {"tooth_form": random.uniform(0.0015, 0.003), "pitch_scatter": 0.0004, "lobes": (), "nicks": ()}
    changes = {
        "rough": {"tooth_form": 0.001, "lobes": lobes} | centered,
        "lobed": {"lobes": lobes, "tooth_form": random.uniform(0.002, 0.012)} | centered,
        "twin": {"lobes": (Lobes(2, random.uniform(0, 0.015)),), "form": "twin"} | centered,
        "precise": small | {"eccentricity": random.uniform(0.0015, 0.004)},
    }
    return replace(gear, **changes.get(shape, {}))


def judged(gear, trace, conditions=None):
    return evaluate(feature_of(gear.teeth), trace, conditions)


def whole(random, **handling):
    """On the operator's word it passes, with bounds that hold what an encoder reads, and are not far wider."""
    gear = shaped_gear(random)
    trace = shop_roll(random, gear, encoder=True, **handling)
    found, exact = judged(gear, replace(trace, angles=None), WORD), judged(gear, trace)
    tooth, true = found.tooth_to_tooth, exact.tooth_to_tooth.value
    if found.verdict != "pass" or exact.verdict != "pass":
        return False
    least, most = tooth.at_least or tooth.value, tooth.at_most or tooth.value
    is_as_long = abs(found.revolutions / exact.revolutions - 1) < 0.2
    return is_as_long and true - 0.008 < least <= true + 0.001 and true - 0.001 <= most < true + 0.005


def several_turns(random):
    return whole(random, turns=random.uniform(2.2, 4))


def unsteady(random):
    return whole(random, wander=0.45, tremor=0.45, regrips=4, fall_back=0.3)


def unaided(random):
    gear = shaped_gear(random, random.choice(["plain", "uneven"]))
    return judged(gear, shop_roll(random, gear)).coverage == "trace"


def part_turn(random):
    gear = shaped_gear(random)
    return judged(gear, shop_roll(random, gear, turns=random.uniform(0.6, 0.96)), WORD).verdict != "pass"


def part_turn_unaided(random):
    gear = shaped_gear(random, random.choice(["lobed", "rough", "twin"]))
    return judged(gear, shop_roll(random, gear, turns=random.uniform(0.7, 0.96))).verdict != "pass"


def rocked(random):
    gear, handling = shaped_gear(random), {"rock": random.uniform(0.4, 0.6), "turns": random.uniform(1.3, 2)}
    trace = on_a_shifting_slide(random, gear, random.choice([0, 0.003, 0.01]), **handling)
    return judged(gear, replace(trace, angles=None)).verdict != "pass"


def rocked_anyhow(random):
    return judged(*rocked_unevenly(random, 0.01)).verdict != "pass"


def rocked_with_a_false_word(random):
    gear = shaped_gear(random, "uneven")
    return judged(gear, shop_roll(random, gear, rock=0.5, turns=1.5), WORD).verdict != "pass"


def other_teeth(random):
    gear = shaped_gear(random, "plain")
    other = gear.teeth + int(random.choice([-6, -3, -1, 1, 3]))
    return (
        evaluate(feature_of(other), simulate(gear, Handling(turns=1.7, wander=0.3)), WORD).verdict != "pass"
    )


def hurried(random):
    """Its quickest teeth have fewer than eight readings."""
    gear = shaped_gear(random)
    trace = simulate(
        gear, Handling(turns=1.4, wander=0.4, seed=gear.seed), per_tooth=random.uniform(6.5, 8.5)
    )
    return judged(gear, trace, WORD).verdict != "pass"


def at_rest(random):
    probe = replace(SHOP_PROBE, shake=random.uniform(0.0005, 0.0015))
    handling = Handling(turns=0.01, rest=random.uniform(3, 15), seed=int(random.integers(1 << 30)))
    return (
        judged(MoldedGear(16), simulate(MoldedGear(16), handling, per_tooth=6, probe=probe), WORD).verdict
        != "pass"
    )


def by_encoder(random):
    gear = replace(shaped_gear(random), master_runout=random.uniform(0, 0.008))
    handling = Handling(turns=random.choice([1.01, 1.2, 2]), pull_back=random.choice([0, 2.5]), wander=0.3)
    found = judged(gear, simulate(gear, handling, probe=Probe(0.0004, 0.001, friction=0.001), encoder=True))
    return found.verdict == "pass" and found.total_composite.value < truth(gear, 2)[0] + 0.005


def wrong_scale(random):
    gear, scale = shaped_gear(random), random.choice([0.2, 1.15, 1.4, 2])
    trace = even_roll(gear, turns=random.choice([1.01, 1.4]) / scale)
    return judged(gear, Trace(trace.values, trace.angles * scale)).verdict != "pass"


def by_a_motor(random):
    gear = shaped_gear(random)
    gear = replace(gear, tooth_form=0, pitch_scatter=0, unevenness=0) if random.random() < 0.3 else gear
    turns, period = random.choice([0.97, 1.0, 1.1]), Conditions(turn_seconds=0.25 * gear.teeth)
    return (judged(gear, simulate(gear, Handling(turns=turns)), period).verdict == "pass") == (turns > 1)


def by_a_tester(random):
    gear, turns = shaped_gear(random), random.choice([0.8, 1])
    found = judged(gear, Trace(even_roll(gear, turns=turns).values), Conditions(turns=1))
    return (
        (found.verdict == "pass", bool(found.warnings)) == (True, False)
        if turns == 1
        else found.verdict != "pass"
    )


def by_marks(random):
    gear, share = shaped_gear(random), random.choice([0.6, 0.8, 1])
    trace = simulate(gear, Handling(turns=1.1, rest=0)).marked(20, 20 + round(share * gear.teeth * 32))
    return (judged(gear, trace).verdict == "pass") == (share == 1)


def by_an_index(random):
    gear, rock = shaped_gear(random, "uneven"), random.choice([None, 0.55])
    trace = simulate(gear, Handling(turns=1.1, rock=rock, wander=0.3), probe=SHOP_PROBE, encoder=True)
    first, *_, last = np.flatnonzero(np.diff((trace.angles - 20) // 360)).tolist()
    found = judged(gear, replace(trace, angles=None, marks=(first, last)), Conditions(index_pulse=True))
    return (found.verdict == "pass") == (rock is None)


def part_turn_of_twins(random):
    gear = shaped_gear(random, "twin", int(random.integers(12, 20)))
    return judged(gear, shop_roll(random, gear, turns=random.uniform(0.7, 0.96)), WORD).verdict != "pass"


def half_an_oval(random):
    return judged(*part_turn_of_an_oval(random), WORD).verdict != "pass"


def already_over(random):
    gear = shaped_gear(random, "uneven")
    trace = shop_roll(random, gear, turns=0.8, pull_back=0)
    return (
        evaluate(feature_of(gear.teeth, total_composite=0.01, tooth_to_tooth=0.01), trace).verdict == "fail"
    )


def ended_early(random):
    gear = shaped_gear(random, "uneven")
    trace = simulate(gear, Handling(turns=1.13))
    return place(feature_of(gear.teeth), trace, WORD, stopped_early=True).coverage is not None


def by_a_sagging_motor(random):
    """The runout's slope is most of this gear's tooth-to-tooth error, so the window's width matters."""
    gear = MoldedGear(12, eccentricity=0.04, tooth_form=0.003, seed=int(random.integers(1000)))
    trace = simulate(gear, Handling(turns=1.1, wander=0.04, seed=gear.seed), per_tooth=80)
    tooth = judged(gear, trace, Conditions(turn_seconds=3)).tooth_to_tooth
    return (tooth.at_least or 1) - 0.0005 <= truth(gear)[1] <= (tooth.at_most or 0) + 0.0005


def is_right(kind, seed):
    return bool(globals()[kind](np.random.default_rng(seed)))
