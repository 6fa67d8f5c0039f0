"""The rolls of a bench check, and what is kept of each."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tolerances.record import Record
from tolerances.rolling.coverage.placing import place
from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.measuring.size import direction
from tolerances.rolling.trace import Array, Trace

Way = Literal["usual", "backward", "faster", "fastest"]
Snag = Literal["not_whole", "too_fast", "no_rest", "not_faster", "wrong_way"]

USUAL_ROLLS = 6
QUICK_WAYS: tuple[Way, ...] = ("faster", "fastest")
POINTS = 16  # a pitch, on the even grid
_REST = 2.0  # s
_QUIETER = 0.5  # of the scatter while rolling: a stretch with more is no rest
_BAND = (0.15, 0.5)  # pitches that are smoothed over, to keep the ripple and leave out noise and runout
_SPOILED = {"dropout", "stuck", "end_of_travel", "gauge_fault", "out_of_mesh"}


def plan(reverse: bool, speed: bool) -> tuple[Way, ...]:
    """List the rolls to make. A motor may have only one direction, or one speed."""
    backward: tuple[Way, ...] = ("backward", "backward") if reverse else ()
    usual: tuple[Way, ...] = ("usual",)
    return usual * USUAL_ROLLS + backward + (QUICK_WAYS if speed else ())


@dataclass(frozen=True, eq=False)
class CheckRoll:
    """Lengths are mm, and grow with center distance."""

    way: Way
    even: Array  # the readings at `POINTS` a pitch, in the order that the usual direction passes them
    lined_up: bool
    ends: tuple[float, float]  # the lowest and the highest reading
    level: float  # their mean over one turn
    tooth_to_tooth: float
    rate: float  # teeth a second
    ripple: float  # its root mean square
    noise: float | None  # the standard deviation at rest, if it had a rest
    step: float


def check_roll(record: Record, trace: Trace | None, way: Way) -> CheckRoll | Snag:
    """Take what a bench check needs from one roll, or say why it is of no use."""
    feature, found = record.judged_feature().in_stretches, record.evaluation
    # Nobody gains by rocking here, so the word is not asked for.
    conditions = record.conditions.model_copy(update={"one_way": True})
    roll = None if trace is None else place(feature, trace, conditions)
    is_quick, is_sparse = way in QUICK_WAYS, any(each.code == "sparse" for each in found.reasons)
    if trace is None or roll is None or roll.angles is None or roll.signal.times is None or not roll.coverage:
        return "too_fast" if is_sparse else "not_whole"
    if is_sparse and not is_quick:
        return "too_fast"
    if {each.code for each in found.reasons} & _SPOILED:
        return "not_whole"
    values = direction(conditions, trace.absolute) * roll.values
    pitches = np.maximum.accumulate(np.abs(roll.angles - roll.angles[0])) / feature.gear.pitch_angle
    even = np.interp(np.arange(0, pitches[-1], 1 / POINTS), pitches, values)
    rate, ripple = _ripple(roll, pitches, even)
    return CheckRoll(
        way=way,
        even=even[::-1] if way == "backward" else even,
        lined_up=roll.teeth_line_up,
        ends=(float(values.min()), float(values.max())),
        level=float(even[-POINTS * feature.gear.teeth :].mean()),
        tooth_to_tooth=found.tooth_to_tooth.value or 0.0,
        rate=rate,
        ripple=ripple,
        noise=_noise_at_rest(trace, roll, feature.gear.module),
        step=roll.signal.noise.step,
    )


def _ripple(roll: Roll, pitches: Array, even: Array) -> tuple[float, float]:
    """Give the teeth a second, as a root mean square, and the ripple's size."""
    assert roll.signal.times is not None
    teeth = np.arange(0.5, pitches[-1])
    seconds = np.diff(np.interp(teeth, pitches, roll.signal.times))
    readings = np.diff(np.interp(teeth, pitches, np.arange(len(pitches))))
    narrow, wide = (gaussian_filter1d(even, POINTS * each, mode="nearest") for each in _BAND)
    # Straight lines between few readings flatten a wave by this much.
    flattened = float(np.mean(np.sinc(1 / np.maximum(readings, 2)) ** 2))
    return float(np.sqrt(np.mean(seconds**-2.0))), float((narrow - wide)[POINTS:-POINTS].std()) / flattened


def _noise_at_rest(trace: Trace, roll: Roll, module: float) -> float | None:
    """Give the scatter of the quietest stretch in mesh, if the gear was at rest in it."""
    assert trace.times is not None
    starts = np.arange(trace.times[0], trace.times[-1] - _REST, _REST / 4)
    edges = np.searchsorted(trace.times, np.column_stack((starts, starts + _REST))).tolist()
    stretches = (trace.values[start:stop] for start, stop in edges if stop - start > 1)
    level = float(np.median(roll.values))
    scatters = [float(each.std(ddof=1)) for each in stretches if abs(each.mean() - level) < module / 4]
    return (
        min(scatters) if scatters and min(scatters) < _QUIETER * float(np.quantile(scatters, 0.75)) else None
    )
