"""Simulated gears with a planted truth, for tests and benchmarks."""

from dataclasses import replace

import numpy as np

from instruments.virtual.gear import Lobes, MoldedGear, Nick
from instruments.virtual.motion import Handling, plan_motion, simulate
from instruments.virtual.probe import Probe
from tolerances.part import parse_part
from tolerances.rolling.evaluate import evaluate
from tolerances.rolling.trace import Trace


def part_data(teeth=32, gear=None, master=None, **quality):
    return {
        "number": "T-1",
        "units": "mm",
        "gear": {"teeth": teeth, "module": 1, "pressure_angle": 20} | (gear or {}),
        "master": {"teeth": 48, "tooth_thickness": 1.570796} | (master or {}),
        "quality": {"total_composite": 0.2, "tooth_to_tooth": 0.1} | quality,
    }


def feature_of(teeth=32, gear=None, master=None, tables=None, **quality):
    return parse_part(part_data(teeth, gear, master, **quality) | (tables or {})).select()


def even_roll(gear, per_tooth=40, turns=1.0, probe=None, start=0.0):
    """An encoder's readings at even angles."""
    angles = start + np.arange(round(gear.teeth * per_tooth * turns)) * 360 / gear.teeth / per_tooth
    values = (probe or Probe()).read(gear.displacement(angles), np.random.default_rng(gear.seed))
    return Trace(values, angles)


def truth(gear, turns=1.0, start=0.0):
    """Total and tooth-to-tooth error of the noiseless gear, by brute force at 200 points a tooth."""
    values = gear.displacement(start + np.arange(round((gear.teeth * turns + 1) * 200)) * 1.8 / gear.teeth)
    windows = np.lib.stride_tricks.sliding_window_view(values, 201)
    return np.ptp(values), np.ptp(windows, axis=1).max()


def random_gear(random, **planted):
    teeth = round(np.exp(random.uniform(np.log(12), np.log(150))))
    nicks = (Nick(random.uniform(0, 360), random.uniform(0.01, 0.04), random.uniform(0.5, 0.9)),)
    usual = {
        "teeth": teeth,
        "eccentricity": random.uniform(0.004, 0.035),
        "high_point": random.uniform(0, 360),
        "lobes": (Lobes(int(random.integers(2, 5)), random.uniform(0, 0.006), random.uniform(0, 360)),),
        "tooth_form": random.uniform(0.005, 0.016),
        "form": random.choice(["step", "step", "step", "cusp", "wave", "twin"]),
        "duty": random.uniform(0.2, 0.8),
        "pitch_scatter": random.uniform(0.0005, 0.0013),
        "nicks": nicks if random.random() < 0.15 else (),
        "master_teeth": 48,
        "master_runout": random.uniform(0, 0.001),
        "seed": int(random.integers(1 << 30)),
    }
    return MoldedGear(**usual | planted)


def hand_roll(random, gear, **planted):
    """±30 % wander, up to three re-grips, and at least 16 readings in the fastest tooth."""
    usual = {
        "turns": 1.3 + 2 / gear.teeth,
        "wander": 0.3,
        "regrips": int(random.integers(0, 4)),
        "start_angle": random.uniform(0, 360),
        "pull_back": random.choice([0, 0, 0.6, 2.5]),
        "seed": int(random.integers(1 << 30)),
    }
    handling = Handling(**usual | planted)
    probe = Probe(random.uniform(0.0001, 0.0003), 0.0005)
    return handling, simulate(gear, handling, per_tooth=random.uniform(21, 45), probe=probe)


def uneven_gear(random):
    """Like real traces: no two teeth alike, and the ripple no stronger than the rest."""
    return random_gear(
        random, tooth_form=random.uniform(0, 0.006), unevenness=random.uniform(0.0015, 0.005), nicks=()
    )


def shop_roll(random, gear, encoder=False, **planted):
    """A shaky hand, a slide with friction, a worn master and a 1 µm indicator."""
    usual = {
        "turns": 1.4,
        "wander": 0.3,
        "tremor": 0.25,
        "regrips": int(random.integers(1, 4)),
        "fall_back": random.uniform(0, 0.2),
        "start_angle": random.uniform(0, 360),
        "pull_back": random.choice([0, 2.5]),
        "seed": int(random.integers(1 << 30)),
    }
    worn = replace(gear, master_runout=random.uniform(0, 0.002), master_scatter=random.uniform(0, 0.0004))
    probe = Probe(0.0001, 0.001, friction=random.uniform(0, 0.0015))
    per_tooth = random.uniform(22, 40)
    return simulate(worn, Handling(**usual | planted), per_tooth=per_tooth, probe=probe, encoder=encoder)


def shifted(trace, teeth, shift, build_up=0.0, varying=0.0):
    """An encoder's `trace` on a slide that reads `shift` mm higher one way, and as much lower the other.

    The shift takes `build_up` pitches to change sides, and strays by the share `varying` along the gear.
    """
    shifts = Probe(shift=shift, take_up=build_up).shifts(trace.angles * teeth / 360)
    shifts *= 1 + varying * np.sin(2 * np.radians(trace.angles))
    return replace(trace, values=np.round(trace.values + shifts, 3))


def on_a_shifting_slide(random, gear, most, **planted):
    """A shop's roll with its angles, and a shift of up to `most` mm to either side."""
    return _randomly_shifted(random, shop_roll(random, gear, encoder=True, **planted), gear.teeth, most)


def _randomly_shifted(random, trace, teeth, most):
    build_up, varying = random.choice([0, random.uniform(0, 0.5)]), random.uniform(-0.25, 0.25)
    return shifted(trace, teeth, random.uniform(-most, most), build_up, varying)


def rocked_on_a_shifting_slide(random, most):
    gear = (random_gear, uneven_gear)[random.integers(2)](random)
    rock = random.choice([0.5, random.uniform(0.25, 0.9)])
    trace = on_a_shifting_slide(random, gear, most, rock=rock, turns=random.uniform(1.3, 2.2))
    return gear, replace(trace, angles=None)


def rocked_unevenly(random, most):
    """A small gear on such a slide, turned back at ever other places, and quicker one way than the other."""
    teeth = round(np.exp(random.uniform(np.log(10), np.log(60))))
    gear = replace((random_gear, uneven_gear)[random.integers(2)](random), teeth=teeth)
    hand = {
        "tremor": random.uniform(0, 0.4),
        "regrips": int(random.integers(5)),
        "fall_back": random.uniform(0, 0.3),
    }
    motion = plan_motion(teeth, Handling(turns=2.2, wander=0.4, seed=gear.seed, **hand))
    legs = np.arange(14)
    ends = 360 * random.uniform(0.35, 0.8) * (legs % 2 + random.uniform(-0.1, 0.1, len(legs)))
    slowness = random.uniform(0.8, 1.25) ** (-1.0) ** legs[1:]
    times = np.arange(0, motion.duration, 0.25 / random.uniform(24, 40))
    travel = np.interp(times, motion.times, motion.angles)
    angles = np.interp(travel, np.r_[0, np.cumsum(np.abs(np.diff(ends)) * slowness)], ends)
    probe = Probe(0.0001, 0.001, friction=random.uniform(0, 0.0015))
    trace = Trace(probe.read(probe.slide(gear.displacement(angles)), random), angles, times)
    return gear, replace(_randomly_shifted(random, trace, teeth, most), angles=None)


def passes_at_some_look(gear, trace, looks=3):
    """A live capture ends at the first look that passes."""
    ends = np.linspace(0.6 * len(trace), len(trace), looks, dtype=int)
    seen = (Trace(trace.values[:end], None, trace.times[:end]) for end in ends)
    return any(evaluate(feature_of(gear.teeth), look).verdict == "pass" for look in seen)


def rocked_small_gear(random):
    """The hardest reversal: few teeth, and a swing that repeats after exactly a turn's count."""
    teeth, form = int(random.integers(12, 50)), random.choice(["twin", "twin", "cusp", "wave", "step"])
    gear = random_gear(random, teeth=teeth, form=form)
    rock = random.choice([0.5, 0.5, 0.5, 0.25])
    return gear, hand_roll(random, gear, rock=rock, turns=random.uniform(1.2, 1.6))[1]


def part_turn_of_an_oval(random):
    """The hardest short roll: two pulses a tooth double the count, and an oval repeats after half a turn."""
    eccentricity, lobes = random.uniform(0, 0.002), (Lobes(2, random.uniform(0, 0.015)),)
    gear = random_gear(random, eccentricity=eccentricity, lobes=lobes, form="twin")
    return gear, hand_roll(random, gear, turns=random.uniform(0.6, 0.95))[1]


CAUSES = ("eccentricity", "ovality", "lobing", "tooth_form", "nick", "master_nick", "master_runout")


def diagnosed(random, cause):
    """Whether the planted cause is named, with its amount and place; and the findings that were not planted."""
    teeth, gates = int(random.integers(20, 101)), int(random.integers(3, 6))
    angle, size = random.uniform(0, 360), random.uniform(0.004, 0.015)
    nick = Nick(angle, 0.006 + 2 * size, random.uniform(0.5, 0.9))
    # A master shows apart from the gear only if their periods differ, and it comes round twice.
    master = round(teeth / random.uniform(1.3, 1.7))
    planted = {
        "eccentricity": {"eccentricity": 2 * size, "high_point": angle},
        "ovality": {"lobes": (Lobes(2, size, angle),)},
        "lobing": {"lobes": (Lobes(gates, size, angle),)},
        "tooth_form": {"tooth_form": 2 * size},
        "nick": {"nicks": (nick,)},
        "master_nick": {"master_nicks": (nick,)},
        "master_runout": {"master_runout": size},
    }[cause]
    # Every gear has some eccentricity and tooth form, so naming those is never false.
    quiet = {"teeth": teeth, "lobes": (), "nicks": (), "master_runout": 0.0003, "master_teeth": master}
    gear = random_gear(random, **quiet | planted)
    feature = feature_of(teeth, master={"teeth": master}, tables={"mold": {"gates": gates}})
    turns = 2.2 if "master" in cause else random.choice([1, 1.05, 1.3])
    findings = evaluate(feature, even_roll(gear, int(random.integers(20, 50)), turns)).findings
    kind, order, amount = {
        "eccentricity": ("eccentricity", 1, 2 * size),
        "ovality": ("lobing", 2, size),
        "lobing": ("lobing", gates, size),
        "tooth_form": ("tooth_form", None, 2 * size),
        "nick": ("nick", None, nick.height),
        "master_nick": ("master", None, nick.height),
        "master_runout": ("master", round(teeth / master, 3), size),
    }[cause]

    def is_planted(finding):
        placed = kind != "nick" or abs(((finding.angle or 0) - angle + 180) % 360 - 180) < 360 / teeth
        return (finding.kind, finding.order) == (kind, order) and placed

    named = any(is_planted(each) and abs(each.amount - amount) < 0.001 + 0.25 * amount for each in findings)
    usual = ("eccentricity", "tooth_form")
    return named, [each.kind for each in findings if not is_planted(each) and each.kind not in usual]
