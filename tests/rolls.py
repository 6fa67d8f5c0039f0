"""Simulated gears with a planted truth, for tests and benchmarks."""

import numpy as np

from instruments.virtual.gear import Lobes, MoldedGear, Nick
from instruments.virtual.motion import Handling, Probe, simulate
from tolerances.part import parse_part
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
        "turns": 1.2 + 3 / gear.teeth,
        "wander": 0.3,
        "regrips": int(random.integers(0, 4)),
        "start_angle": random.uniform(0, 360),
        "pull_back": random.choice([0, 0, 0.6, 2.5]),
        "seed": int(random.integers(1 << 30)),
    }
    handling = Handling(**usual | planted)
    probe = Probe(random.uniform(0.0001, 0.0003), 0.0005)
    return handling, simulate(gear, handling, per_tooth=random.uniform(21, 45), probe=probe)


def uncovered_roll(random, gear):
    """A roll that misses part of the gear: cut short, or rocked to and fro."""
    kind = random.integers(4)
    if kind == 0:
        return hand_roll(random, gear, turns=random.uniform(0.5, 0.97))
    rock = [0.5, random.choice([0.125, 0.25, 0.5]), random.uniform(0.15, 0.9)][kind - 1]
    return hand_roll(random, gear, rock=rock, turns=random.uniform(1.2, 2.4))
