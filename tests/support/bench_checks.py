"""Bench checks on the virtual bench, with planted effects."""

from dataclasses import replace

import numpy as np

from inspect_svc import record_roll
from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import Probe
from tests.support.rolls import part_data, random_gear
from tolerances import Conditions, evaluate, parse_part
from tolerances.bench_check.effects import effects_of, snag_of
from tolerances.bench_check.steps import check_roll, plan

SPEEDS = {"usual": 1, "backward": 1, "faster": 2, "fastest": 3.2}
WORD = Conditions(one_way=True)


def rolled(random, gear, probe, way="usual", encoder=True, **handling):
    """One roll as a step asks for it: the master turned on by itself, a rest, and then a turn and a half by hand."""
    usual = {
        "turns": 1.15 if encoder else 1.45,
        "tooth_time": 0.5 / SPEEDS[way],
        "wander": 0.2,
        "rest": 4,
        "backward": way == "backward",
        "start_angle": random.uniform(0, 360),
        "seed": int(random.integers(1 << 30)),
    }
    meshed = replace(gear, master_start=int(random.integers(gear.master_teeth)))
    per_tooth = 32 / SPEEDS[way]
    return simulate(meshed, Handling(**usual | handling), per_tooth=per_tooth, probe=probe, encoder=encoder)


def part_for(gear):
    return parse_part(part_data(gear.teeth, master={"teeth": gear.master_teeth}))


def checked(random, gear, probe, encoder=True, tries=4):
    """The effects that a whole check finds; None if some step was refused every time."""
    part, rolls = part_for(gear), []
    for way in plan(reverse=True, speed=True):
        for _ in range(tries):
            trace = rolled(random, gear, probe, way, encoder)
            roll = check_roll(record_roll(part, trace, WORD), trace, way)
            if not isinstance(roll, str) and not snag_of(roll, rolls, gear.teeth):
                rolls.append(roll)
                break
        else:
            return None
    return effects_of(part.select(), rolls)


def random_bench(random):
    """A gear, and a bench on which each effect is absent one time in four."""

    def planted(low, high):
        return random.uniform(low, high) * (random.random() > 0.25)

    teeth = int(random.integers(18, 61))
    master = int(random.choice([teeth, 2 * teeth, random.integers(20, 81), random.integers(20, 81)]))
    gear = random_gear(
        random, teeth=teeth, nicks=(), master_teeth=master, master_runout=planted(0.0005, 0.004)
    )
    probe = Probe(
        noise=random.uniform(0.00005, 0.0006),
        step=random.choice([0.0001, 0.0005, 0.001]),
        friction=planted(0, 0.001),
        shift=planted(-0.003, 0.003),
        seating=planted(0.0003, 0.002),
        response_time=planted(0.015, 0.06),
    )
    return replace(gear, master_scatter=planted(0, 0.0003)), probe


def planted_effects(random, gear, probe, encoder, rolls=30):
    """The true repeatabilities are those of many more rolls."""
    feature, values = part_for(gear).select(), []
    for _ in range(rolls):
        trace = rolled(random, gear, probe, encoder=encoder)
        found = evaluate(feature, trace, WORD)
        if found.is_whole:
            judged = trace.values[found.span[0] : found.span[1] + 1]
            values.append((np.ptp(judged), found.tooth_to_tooth.value, judged.min(), judged.max()))
    total, tooth, *ends = np.var(values, axis=0, ddof=1)
    return {
        "noise": probe.noise,
        "total_repeatability": np.sqrt(total),
        "tooth_repeatability": np.sqrt(tooth),
        "size_repeatability": np.sqrt(np.mean(ends)),
        "shift": probe.shift,
        "response_time": probe.response_time,
        "master_runout": 2 * gear.master_runout,
    }


def trace_data(trace):
    return {"units": "mm"} | {name: getattr(trace, name).tolist() for name in ("values", "angles", "times")}


def finished_check(desk, probe=None, **keys):
    """A bench check at a station named Bench 1, with all its rolls sent through the API."""
    check = desk.post("/bench-checks", station="Bench 1", part="T-1", **keys)["id"]
    random, gear = np.random.default_rng(1), MoldedGear(32, master_teeth=48, master_runout=0.002)
    while step := desk.get(f"/bench-checks/{check}")["next_step"]:
        trace = rolled(random, gear, probe or Probe(), step["gear"])
        desk.post("/inspections", station="Bench 1", study=step, trace=trace_data(trace))
    return check
