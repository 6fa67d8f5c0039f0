"""The third step: composite errors and size, each with the least and the most that it can be."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import uniform_filter1d

from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.rolling.coverage.roll import MEASURED, STEADY, UNGUIDED, Roll
from tolerances.rolling.evaluation import Reason
from tolerances.rolling.measuring.composite import LongWaves, Windows
from tolerances.rolling.measuring.ordered import Ordered
from tolerances.rolling.signal.noise import Mask, runs
from tolerances.rolling.trace import Array

_SPEED_DOUBT = 0.5  # of the eccentricity's slope that is left in, when it is removed at a guessed speed


@dataclass(frozen=True)
class Bounded:
    """A value in mm. It passes on `most` and fails on `least`."""

    value: float
    least: float
    most: float
    angle: float | None = None


def exactly(value: float, angle: float | None = None) -> Bounded:
    return Bounded(value, value, value, angle)


@dataclass
class Measured:
    """Values in mm from the sound part of a roll; None where it gave none."""

    problems: list[Reason]
    warnings: list[str]
    size_known: bool
    total: Bounded | None = None
    tooth: Bounded | None = None
    tooth_by_reading: dict[bool, float] = field(default_factory=dict)  # the most, by "eccentricity removed"
    runout: Bounded | None = None
    nick: Bounded | None = None
    radius: tuple[float, float, float] | None = None  # lowest, mean and highest, as measured
    readings_per_tooth: float | None = None
    step: float = 0.0
    master_runout: float | None = None  # that was taken out
    with_master: "Measured | None" = None  # the values before that
    master_left_in: str = ""  # why it was not taken out, though that was asked for

    @property
    def deviations(self) -> dict[str, Bounded | None]:
        return {
            "total_composite": self.total,
            "tooth_to_tooth": self.tooth,
            "runout": self.runout,
            "nick_height": self.nick,
        }

    seen: float | None = None  # the range of the readings, sound or not


def measure(
    feature: Feature, roll: Roll, ordered: Ordered, sound: Mask, origin: float | None, measured: Measured
) -> None:
    """Fill in `measured`. `origin` is the testing radius at which the reading is zero."""
    if not sound.any():
        return
    angles, values = ordered.angles, ordered.values
    low, high = float(values[sound].min()), float(values[sound].max())
    measured.total = exactly(high - low)
    if origin is not None:
        measured.radius = (origin + low, origin + _mean_by_angle(angles, values), origin + high)
    if angles is None:
        return
    if measured.problems:
        measured.tooth = _tooth_in_part(feature, roll, angles, values, sound)
    else:
        _measure_whole(feature, roll, angles[roll.first_sure :], values[roll.first_sure :], measured)


def _mean_by_angle(angles: Array | None, values: Array) -> float:
    """Over whole revolutions where there are any, so that pauses and overlap do not weigh."""
    if angles is None:
        return float(values.mean())
    turns = (angles[-1] - angles[0]) // 360
    stop = int(np.searchsorted(angles, angles[0] + 360 * turns, side="right")) if turns else len(angles)
    arcs = np.diff(angles[:stop])
    return float(arcs @ values[: stop - 1] / arcs.sum()) if arcs.any() else float(values.mean())


def _tooth_in_part(feature: Feature, roll: Roll, angles: Array, values: Array, sound: Mask) -> Bounded | None:
    """The least that tooth-to-tooth error can be, from the sound stretches alone."""
    stretches = [(max(start, roll.first_sure), stop) for start, stop in runs(sound) if stop > roll.first_sure]
    if feature.limits.removes_eccentricity or not stretches or roll.bounds.under == 0:
        return None
    width = feature.gear.pitch_angle * roll.bounds.under
    angles = angles if roll.swift_angles is None else roll.swift_angles
    longest = sorted(stretches, key=lambda run: run[0] - run[1])[:50]
    swings = (Windows(angles[start:stop], width).largest_swing(values[start:stop]) for start, stop in longest)
    worst = max(swings, key=lambda swing: swing.size)
    return exactly(worst.size, worst.angle)


def _measure_whole(feature: Feature, roll: Roll, angles: Array, values: Array, measured: Measured) -> None:
    gear, bounds = feature.gear, roll.bounds
    round_gear = gear.is_round
    # Only a turn that is known exactly may be joined at its seam. A longer roll holds the seam anyway.
    closed = round_gear and (bounds == MEASURED or angles[-1] - angles[0] <= 360.001)
    nominal = under = over = Windows(angles, gear.pitch_angle, closed=closed)
    exact = bounds == MEASURED and not roll.open_seam
    if roll.open_seam:
        # The step between the ends may be the gear's or the bench's, so it counts only in the upper bound.
        nominal = under = Windows(angles, gear.pitch_angle)
    elif not exact:
        swift = angles if roll.swift_angles is None else roll.swift_angles[roll.first_sure :]
        under = Windows(swift, bounds.under * gear.pitch_angle)
        over = Windows(angles, bounds.over * gear.pitch_angle, closed=closed)

    def tooth_error(of: Array, doubt: float = 0.0) -> Bounded:
        worst = nominal.largest_swing(of)
        if exact:
            return exactly(worst.size, worst.angle)
        least, most = under.largest_swing(of).size - doubt, over.largest_swing(of).size + doubt
        return Bounded(worst.size, max(0.0, min(least, worst.size)), most, worst.angle)

    raw = removed = tooth_error(values)
    if round_gear:
        waves = LongWaves(angles, values, gear.teeth)
        slope = waves.eccentricity_amplitude * math.radians(gear.pitch_angle)
        removed = tooth_error(
            values - waves.eccentricity(), _SPEED_DOUBT * slope if bounds in (STEADY, UNGUIDED) else 0.0
        )
        measured.runout = exactly(waves.runout())
    else:
        measured.runout = _sector_runout(gear, angles, values) if gear.has_runout else None
        if feature.limits.removes_eccentricity:
            measured.warnings.append("A sector shows no eccentricity to remove: tooth-to-tooth is read raw.")
    measured.tooth = removed if feature.limits.removes_eccentricity else raw
    measured.tooth_by_reading = {False: raw.most, True: removed.most}


def _sector_runout(gear: Gear, angles: Array, values: Array) -> Bounded | None:
    """The range of the mean over one pitch: a sector has no orders."""
    even = np.interp(np.arange(angles[0], angles[-1], gear.pitch_angle / 32), angles, values)
    smooth = uniform_filter1d(even, 32)[16:-16]
    return exactly(float(np.ptp(smooth))) if len(smooth) else None
