"""Is 360° of the given angles one turn of this gear? Counts taken for degrees, or a wrong period, are not."""

import math

import numpy as np

from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.rolling.coverage.pulses import ROUGH_COUNT, count_pulses
from tolerances.rolling.coverage.roll import MEASURED, Roll
from tolerances.rolling.signal.movement import tooth_swings
from tolerances.rolling.signal.noise import quantile
from tolerances.rolling.trace import Array

_POINTS = 16  # a tooth
_MOST_POINTS = 20_000
_FEWEST_TEETH = 2  # of overlap that can show anything
_COUNT_WITH_OPEN_SEAM = 0.88  # of the teeth
_MOST_PULSES = 2.8  # a tooth; real traces have up to about two
_TALL = 0.003  # mm of a swing that no floor shakes into a slide
_MASTER_SCATTER = 0.002  # mm that a sound master and friction leave between two passes over one place
# mm of amplitude. Over a short overlap, any step between the two ends would pass for a master's wave.
_USUAL_MASTER_RUNOUT, _MOST_MASTER_RUNOUT = 0.003, 0.02
_STANDS_OUT = 5  # times the neighboring orders


def scale_doubt(feature: Feature, roll: Roll) -> str | None:
    """What speaks against the angles of a roll of a turn or more."""
    assert roll.angles is not None
    angles, values = roll.angles, roll.values
    if (angles[1:] < angles[:-1]).any():
        order = np.argsort(angles, kind="stable")
        angles, values = angles[order], values[order]
    if counted := _other_tooth_count(feature, angles, values):
        return f"the trace ripples {counted} times a turn, but the part has {feature.gear.teeth} teeth"
    if not _repeats(feature, angles, values, roll):
        return "the trace does not repeat after 360°"
    # With an overlap, the repeat has spoken. Without, a rough count is all that is left.
    if not overlaps(feature.gear, roll) and (counted := _too_few_teeth(feature, angles, values, roll)):
        return f"the trace shows about {counted} teeth in a turn, but the part has {feature.gear.teeth}"
    return None


def overlaps(gear: Gear, roll: Roll) -> bool:
    """Whether the roll goes far enough past 360° to show that it repeats."""
    return roll.travel >= 360 + _FEWEST_TEETH * gear.pitch_angle


def too_many_teeth(gear: Gear, roll: Roll) -> bool:
    """Whether far more teeth passed than the angles allow, so that one pitch of them would span several."""
    assert roll.angles is not None
    pitches = float(np.abs(np.diff(roll.angles)).sum()) / gear.pitch_angle
    if len(roll.values) > _MOST_POINTS:
        return False
    return len(tooth_swings(roll.values, max(_TALL, roll.signal.noise.band))) / 2 > _MOST_PULSES * pitches + 3


def _too_few_teeth(feature: Feature, angles: Array, values: Array, roll: Roll) -> int | None:
    teeth = feature.gear.teeth
    turn = np.interp(angles[0] + np.arange(_POINTS * teeth) * (360 / _POINTS / teeth), angles, values)
    pulses = count_pulses(turn, _POINTS, roll.signal.noise)
    counted = len(pulses.swings) // (1 if pulses.twins else 2)  # they may only seem to be twins
    # Ends that do not meet are a sign too, so less is forgiven then.
    least = (_COUNT_WITH_OPEN_SEAM if roll.open_seam else ROUGH_COUNT) * teeth - 1
    return counted if not pulses.faint and counted < least and counted != feature.gates else None


def _other_tooth_count(feature: Feature, angles: Array, values: Array) -> int | None:
    """The order of a clear ripple that is not this gear's."""
    teeth = feature.gear.teeth
    turn = np.interp(angles[0] + np.arange(_POINTS * teeth) * (360 / _POINTS / teeth), angles, values)
    # Tapered, since a stretch that is not a turn has a step at its seam, and no whole number of waves.
    taper = np.hanning(len(turn))
    waves = np.abs(np.fft.rfft((turn - turn.mean()) * taper))[: 4 * teeth + 2] * 2 / taper.sum()
    first = max(9, math.ceil(0.45 * teeth))  # lower orders are the mold's
    if first >= len(waves):
        return None
    order = first + int(waves[first:].argmax())
    own = max(float(waves[each - 1 : each + 2].max()) for each in range(teeth, 4 * teeth + 1, teeth))
    if order == feature.gates or waves[order] < max(2 * own, 0.001):
        return None
    # A nick raises all its neighbors with it.
    return order if waves[order] > _STANDS_OUT * np.median(waves[order - 6 : order + 7]) else None


def _repeats(feature: Feature, angles: Array, values: Array, roll: Roll) -> bool:
    """Whether the later turns lie on the first, but for the master's wave and a slip of the angle."""
    pitch = feature.gear.pitch_angle
    beyond = float(angles[-1] - angles[0]) - 360
    if beyond < _FEWEST_TEETH * pitch:
        return True
    late = angles[0] + 360 + np.linspace(0, beyond, min(_MOST_POINTS, round(_POINTS * beyond / pitch)))
    early = angles[0] + (late - angles[0]) % 360
    first = np.interp(early, angles, values)
    differences = np.interp(late, angles, values) - first
    differences -= _master_wave(feature, early, late, differences)
    # A motor's period is known less well than an encoder's count.
    slip = pitch / _POINTS if roll.bounds == MEASURED else pitch / 2
    slack = np.maximum(*(np.abs(np.interp(early + way * slip, angles, values) - first) for way in (-1, 1)))
    return quantile(np.abs(differences) - slack, 0.5) <= max(_MASTER_SCATTER, roll.signal.noise.still)


def _master_wave(feature: Feature, early: Array, late: Array, differences: Array) -> Array:
    order = feature.gear.teeth / feature.master.teeth
    waves = np.exp(1j * order * np.radians(late)) - np.exp(1j * order * np.radians(early))
    basis = np.column_stack((waves.real, waves.imag))
    fit = np.linalg.solve(basis.T @ basis + 1e-3 * np.eye(2), basis.T @ differences)
    most = _MOST_MASTER_RUNOUT if late[-1] - late[0] >= 180 else _USUAL_MASTER_RUNOUT
    return np.asarray(basis @ fit * min(1.0, most / max(float(np.hypot(*fit)), 1e-12)))
