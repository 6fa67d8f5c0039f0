"""Simulated gears made to suit a part's limits, for demonstrations."""

from dataclasses import replace
from typing import Literal

import numpy as np

from instruments.virtual.gear import Lobes, MoldedGear, Nick
from instruments.virtual.motion import Handling
from tolerances.feature import Feature
from tolerances.rolling.bench_setting import nominal_distance

Sample = Literal["good", "uneven", "even", "eccentric", "nicked", "small", "part_turn"]

VIRTUAL_RATE = 320  # readings a second: 32 a tooth at the usual speed


def bench_zero(feature: Feature) -> float:
    """The center distance in mm at which the virtual gauge reads zero: mid-tolerance, to 0.01 mm."""
    return round(nominal_distance(feature), 2)


def sample_gear(feature: Feature, kind: Sample = "good", seed: int = 0) -> MoldedGear:
    if feature.gear.stretches_a_pitch > 1:
        return _sample_worm(feature, kind, seed)
    random, limits = np.random.default_rng(seed), feature.limits
    total = limits.total_composite.max if limits.total_composite else 0.08
    tooth = limits.tooth_to_tooth.max if limits.tooth_to_tooth else total / 3
    band = limits.testing_radius.max - (limits.testing_radius.min or 0) if limits.testing_radius else total
    # On a small gear the runout's own slope uses up the tooth-to-tooth limit.
    eccentricity = min(total * random.uniform(0.13, 0.2), tooth * feature.gear.teeth / 30)
    gear = MoldedGear(
        teeth=feature.gear.teeth,
        size=random.normal(0, band / 40),
        eccentricity=eccentricity,
        high_point=random.uniform(0, 360),
        lobes=(Lobes(feature.gates, eccentricity / 4, random.uniform(0, 360)),) if feature.gates else (),
        tooth_form=0.28 * tooth,
        pitch_scatter=0.03 * tooth,
        unevenness=0.025 * tooth,
        master_teeth=feature.master.teeth,
        seed=seed,
    )
    if kind == "uneven":
        return replace(gear, tooth_form=0.05 * tooth, unevenness=0.09 * tooth)
    if kind == "even":
        # Its own mirror image, so that only the operator can say which way it turned.
        middle_of_a_tooth = gear.duty / 2 * 360 / gear.teeth
        return replace(gear, lobes=(), pitch_scatter=0, unevenness=0, high_point=middle_of_a_tooth)
    if kind == "eccentric":
        return replace(gear, eccentricity=0.52 * total)
    if kind == "nicked":
        height = 1.1 * tooth * feature.gear.side
        return replace(gear, nicks=(Nick(random.uniform(0, 360), height),))
    return replace(gear, size=-0.55 * band) if kind == "small" else gear


def _sample_worm(feature: Feature, kind: Sample, seed: int) -> MoldedGear:
    """A wave for each start, and no ripple. Its window takes in most of its runout."""
    gear = sample_gear(feature.in_stretches, kind, seed)
    starts = (Lobes(feature.gear.teeth, gear.tooth_form / 4),) if feature.gear.teeth > 1 else ()
    eccentricity = gear.eccentricity if kind == "eccentric" else min(gear.eccentricity, gear.tooth_form * 0.7)
    return replace(gear, eccentricity=eccentricity, lobes=starts, tooth_form=0, pitch_scatter=0)


def sample_handling(
    feature: Feature, kind: Sample = "good", seed: int = 0, tooth_time: float = 0.1
) -> Handling:
    """Loaded, turned by hand and unloaded."""
    gear = feature.in_stretches.gear
    turns = 1.45 + 3 / gear.teeth if gear.is_round else (gear.pitches_to_roll + 1) / gear.teeth
    return Handling(
        turns=turns * (0.45 if kind == "part_turn" else 1),
        tooth_time=tooth_time,
        wander=0.2,
        tremor=0.2,
        regrips=1,
        fall_back=0.1,
        rest=0.4,
        pull_back=2.2 * gear.module * gear.side,
        encoder_ratio=1 / gear.turns_a_spindle_turn(feature.master),
        seed=seed,
    )


def sample_check(feature: Feature, kind: Sample, way: str, seed: int) -> tuple[MoldedGear, Handling]:
    """Always the same gear, on a master that runs out a little, handled as a step of a bench check asks."""
    gear = replace(
        sample_gear(feature, kind), master_runout=0.001, master_start=seed * (feature.master.teeth // 6)
    )
    handling = sample_handling(feature, kind, seed, {"faster": 0.05, "fastest": 0.03}.get(way, 0.1))
    return gear, replace(handling, regrips=0, tremor=0.1, rest=2.6, backward=way == "backward")
