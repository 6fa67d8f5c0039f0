"""The master's share of a trace: its size, and the wave that its runout adds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tolerances.feature import Feature
from tolerances.gear import Master
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.measuring.ordered import in_order_of_angle, tooth_means
from tolerances.rolling.trace import Array

_NEARLY = 0.99  # of the turns that are needed, since a roll stops a step short


def oversize(feature: Feature, thickness: float | None, test_radius: float | None) -> float:
    """Give how much larger in radius a master of this test radius, or else thickness, is than the drawing's."""
    gear, drawn = feature.gear, feature.master
    if test_radius:
        return test_radius - (drawn.test_radius or gear.master_test_radius(drawn))
    return ((thickness or drawn.tooth_thickness) - drawn.tooth_thickness) / (2 * gear.mean_tangent)


def slide_shift(feature: Feature, conditions: Conditions) -> float:
    """Give how much further out the slide stands than it would with the drawing's master."""
    if not conditions.master_oversize:
        return 0.0
    gear, drawn = feature.gear, feature.master
    thicker = 2 * gear.mean_tangent * conditions.master_oversize
    real: Master = replace(drawn, tooth_thickness=drawn.tooth_thickness + thicker)
    tooth = sum(feature.thickness) / 2 if feature.thickness else math.pi * gear.module / 2
    return gear.tight_distance(tooth, real) - gear.tight_distance(tooth, drawn)


def known_runout(feature: Feature, conditions: Conditions) -> float:
    """Give the runout of the master on the bench, or else of the drawing's; 0 if neither is known."""
    return (feature.master.runout or 0.0) if conditions.master_runout is None else conditions.master_runout


def runout_effects(master: Master, runout: float) -> dict[str, float]:
    """Give the most that a master's runout can add to each characteristic, or take from it."""
    in_a_pitch = runout * math.sin(math.pi / max(master.teeth, 2))
    return {
        "total_composite": runout,
        "runout": runout,
        "tooth_to_tooth": in_a_pitch,
        "testing_radius": runout / 2,
    }


def turns_to_separate(feature: Feature) -> float:
    """Give the turns of the gear in which the master's wave drifts a whole cycle from the gear's nearest order.

    It never does if the master's teeth divide the gear's, or on a sector.
    """
    order = feature.gear.teeth / feature.master.teeth
    drift = abs(order - round(order))
    return 1 / drift if drift and feature.gear.is_round else math.inf


@dataclass(frozen=True, eq=False)
class Separated:
    """A roll without its master's wave; or the roll as it was, and why."""

    roll: Roll
    runout: float | None = None
    why_not: str = ""


def take_out_master(feature: Feature, conditions: Conditions, roll: Roll) -> Separated:
    """Take the master's runout out of the readings, if the part or the conditions ask for that."""
    if not (conditions.take_out_master or feature.take_out_master):
        return Separated(roll)
    needed = turns_to_separate(feature)
    if math.isinf(needed):
        return Separated(
            roll,
            why_not="the master meets this gear in the same way on every turn, so its runout cannot be told from "
            "the gear's. Use a master with another number of teeth.",
        )
    if not roll.teeth_line_up or roll.angles is None:
        return Separated(
            roll,
            why_not="the master's runout can be told from the gear's only where each tooth's angle is known. "
            "Use an encoder or a motor, or turn more steadily.",
        )
    if roll.travel < _NEARLY * 360 * needed:
        return Separated(
            roll,
            why_not=f"the master's runout takes {needed:.1f} turns to tell from the gear's. Roll that many.",
        )
    wave, runout = _master_wave(feature.in_stretches, roll, roll.angles)
    return Separated(replace(roll, signal=replace(roll.signal, values=roll.values - wave)), runout)


def _master_wave(feature: Feature, roll: Roll, angles: Array) -> tuple[Array, float]:
    """Fit the wave to what differs between one turn and the next, in which the gear has no share."""
    gear, ordered = feature.gear, in_order_of_angle(roll, 1)
    assert ordered.angles is not None
    middles, means = tooth_means(ordered.angles, ordered.values, gear.pitch_angle)

    def waves(at: Array) -> Array:
        turned = np.radians(at) * gear.teeth / feature.master.teeth
        return np.column_stack((np.cos(turned), np.sin(turned)))

    columns = np.column_stack((waves(middles), means))
    for tooth in range(gear.teeth):
        columns[tooth :: gear.teeth] -= columns[tooth :: gear.teeth].mean(axis=0)
    # A mean over one pitch flattens the wave a little.
    fit = np.linalg.lstsq(columns[:, :2], columns[:, 2])[0] / np.sinc(1 / max(feature.master.teeth, 2))
    return waves(angles) @ fit, 2 * float(np.hypot(*fit))
