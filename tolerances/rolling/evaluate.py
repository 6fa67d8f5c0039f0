"""Measure a roll and judge it."""

from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.rolling.composite import LongWaves, Windows
from tolerances.rolling.conditions import Conditions, DialReadings
from tolerances.rolling.evaluation import Evaluation, Reason
from tolerances.rolling.findings import diagnose
from tolerances.rolling.noise import Mask, runs
from tolerances.rolling.roll import Roll, place
from tolerances.rolling.size import direction, radius_at_zero
from tolerances.rolling.trace import Array, Trace
from tolerances.rolling.validity import check_roll, coarse_gauge
from tolerances.rolling.verdict import Measured, conclude
from tolerances.units import HAIR


def evaluate(feature: Feature, trace: Trace, conditions: Conditions | None = None) -> Evaluation:
    """The verdict on one roll, from its raw readings. Nothing short of a whole, sound roll passes."""
    conditions = conditions or Conditions()
    roll = place(feature.gear, trace)
    angles, values = in_order_of_angle(roll, direction(conditions, trace.absolute))
    soundness = check_roll(feature, roll, angles, values)
    origin = radius_at_zero(feature, conditions, trace.absolute)
    measured = Measured(
        problems=[*(Reason(code="gauge_fault", message=fault) for fault in trace.faults), *soundness.reasons],
        warnings=list(trace.warnings),
        size_known=origin is not None,
        readings_per_tooth=soundness.readings_per_tooth,
        step=roll.noise.step,
    )
    details: dict[str, Any] = {"angle_source": roll.source, "revolutions": soundness.revolutions}
    if len(trace):
        details["span"] = (roll.span.start, roll.span.stop - 1)
    if roll.angles is not None:
        details["start_angle"] = round(float(roll.angles[0]) % 360, 2)
    if roll.source == "assumed":
        measured.warnings.append("The angle was assumed, from the operator's marks and a steady speed.")
    if angles is not None and soundness.sound.any():
        sound = values[soundness.sound]
        low, high = float(sound.min()), float(sound.max())
        measured.total = high - low
        if origin is not None:
            measured.radius = (origin + low, origin + _mean_by_angle(angles, values), origin + high)
        if measured.problems:
            _measure_in_part(feature, roll, angles, values, soundness.sound, measured)
        else:
            details |= _measure_whole(feature, roll, angles, values, measured)
    return conclude(feature, conditions, measured, **details)


def in_order_of_angle(roll: Roll, sign: int) -> tuple[Array | None, Array]:
    """Angles and values by rising angle, the values times `sign`."""
    angles, values = roll.angles, sign * roll.values
    if angles is None or (angles[1:] >= angles[:-1]).all():
        return angles, values
    order = np.argsort(angles, kind="stable")
    return angles[order], values[order]


def _mean_by_angle(angles: Array, values: Array) -> float:
    """Over whole revolutions where there are any, so that pauses and overlap do not weigh."""
    turns = (angles[-1] - angles[0]) // 360
    stop = int(np.searchsorted(angles, angles[0] + 360 * turns, side="right")) if turns else len(angles)
    arcs = np.diff(angles[:stop])
    return float(arcs @ values[: stop - 1] / arcs.sum()) if arcs.any() else float(values.mean())


def _measure_in_part(
    feature: Feature, roll: Roll, angles: Array, values: Array, sound: Mask, measured: Measured
) -> None:
    """The least that tooth-to-tooth error can be, from the sound stretches alone."""
    if feature.limits.removes_eccentricity:
        return
    # An unproven count may have missed a tooth, which would put two pitches into one window.
    trusted = roll.source == "encoder" or roll.proof == "proven"
    width = feature.gear.pitch_angle * (1 if trusted else 0.4)
    longest = sorted(runs(sound), key=lambda run: run[0] - run[1])[:50]
    swings = (Windows(angles[start:stop], width).largest_swing(values[start:stop]) for start, stop in longest)
    worst = max(swings, key=lambda swing: swing.size)
    measured.tooth, measured.tooth_angle = worst.size, worst.angle


def _measure_whole(
    feature: Feature, roll: Roll, angles: Array, values: Array, measured: Measured
) -> dict[str, Any]:
    gear = feature.gear
    closed = gear.sector_teeth is None
    windows = Windows(angles, gear.pitch_angle, closed=closed)
    swings = {False: windows.largest_swing(values)}
    if closed:
        waves = LongWaves(angles, values, gear.teeth)
        swings[True] = windows.largest_swing(values - waves.eccentricity())
        measured.runout = waves.runout()
    else:
        swings[True] = swings[False]
        measured.runout = _sector_runout(gear, angles, values)
        if feature.limits.removes_eccentricity:
            measured.warnings.append("A sector shows no eccentricity to remove: tooth-to-tooth is read raw.")
    worst = swings[feature.limits.removes_eccentricity]
    measured.tooth, measured.tooth_angle = worst.size, worst.angle
    measured.tooth_by_reading = {removed: swing.size for removed, swing in swings.items()}
    diagnosis = diagnose(feature, angles, values, roll.noise)
    if diagnosis.nick is not None:
        measured.nick = max(0.0, diagnosis.nick.height)
        measured.nick_angle = diagnosis.nick.angle if measured.nick else None
    return {"findings": diagnosis.findings, "harmonics": diagnosis.harmonics}


def _sector_runout(gear: Gear, angles: Array, values: Array) -> float | None:
    """The range of the mean over one pitch: a sector has no orders."""
    even = np.interp(np.arange(angles[0], angles[-1], gear.pitch_angle / 32), angles, values)
    smooth = uniform_filter1d(even, 32)[16:-16]
    return float(np.ptp(smooth)) if len(smooth) else None


def evaluate_dial(feature: Feature, dial: DialReadings, conditions: Conditions | None = None) -> Evaluation:
    """The verdict on what an operator read off a plain dial indicator."""
    conditions = conditions or Conditions()
    total = dial.highest - dial.lowest
    if total < 0:
        raise InputError("The lowest reading is above the highest. Swap them, and mind the signs.")
    if dial.tooth_swing > total + HAIR:
        raise InputError(
            "The tooth swing is more than highest less lowest, which cannot be. Read them again."
        )
    origin = radius_at_zero(feature, conditions, absolute=False)
    measured = Measured(
        problems=coarse_gauge(feature, dial.step or 0.0),
        warnings=["Entered by hand from a dial indicator: there is no trace."],
        size_known=origin is not None,
        total=total,
        tooth=dial.tooth_swing,
        tooth_by_reading={False: dial.tooth_swing, True: dial.tooth_swing},
        step=dial.step or 0.0,
    )
    if total == 0:
        message = "the needle never moved. Check that the gauge touches the slide and the gear is in mesh."
        measured.problems.append(Reason(code="stuck", message=message))
    elif origin is not None:
        low, high = sorted(
            origin + direction(conditions, False) * each for each in (dial.lowest, dial.highest)
        )
        measured.radius = (low, (low + high) / 2, high)
    return conclude(feature, conditions, measured)
