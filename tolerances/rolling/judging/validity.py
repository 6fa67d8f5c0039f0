"""When a roll proves nothing. docs/method.md gives each threshold and how it was chosen."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d

from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.rolling.coverage.roll import MEASURED, TOO_FAST, Roll
from tolerances.rolling.evaluation import Reason
from tolerances.rolling.measuring.ordered import Ordered
from tolerances.rolling.signal.flats import cut_flat, freed_with_a_jump, only_noise, stuck_readings
from tolerances.rolling.signal.noise import Mask, quantile
from tolerances.rolling.trace import Array
from tolerances.units import HAIR, format_length

LEAST_READINGS_PER_TOOTH = 8
_LONGEST_GAP = 0.5001  # pitches
_PLACES_A_PITCH = 8  # at which the density is looked at
_MOST_PLACES = 200_000
_ROUGH_TURN = 1.1  # turns by recovered angles that surely hold one
_PAUSE = 3  # times as long as a slow tooth
_STEPS_IN_A_LIMIT = 5  # the fewest: a coarser gauge could not tell a pass from a fail


@dataclass(frozen=True, eq=False)
class Soundness:
    reasons: tuple[Reason, ...]
    sound: Mask  # in order of angle: the readings that are surely the gear's
    readings_per_tooth: float | None = None


_DEAD = Reason(
    code="stuck",
    message="the reading never moved. Check that the gauge touches the slide and the gear is in mesh.",
)
_STUCK = Reason(
    code="stuck",
    message="the reading stood still for several teeth. Free the slide or the gauge and roll again.",
)
_END_OF_TRAVEL = Reason(
    code="end_of_travel",
    message="the trace is cut flat at its top or bottom. Set the gauge to mid-travel and roll again.",
)
_LIFTED = Reason(
    code="dropout", message="the slide was pulled back in mid-roll. Roll one gear, without lifting it."
)
_UNTIMED = Reason(
    code="sparse",
    message="the gauge has a response time, and without the time of each reading nothing shows that the roll "
    "was slow enough for it. Save the times with the readings.",
)


def check_roll(feature: Feature, roll: Roll, ordered: Ordered, response_time: float | None) -> Soundness:
    """Every reason why `roll` proves nothing."""
    gear, noise, values = feature.gear, roll.signal.noise, ordered.values
    reasons = coarse_gauge(feature, noise.step)
    dead = len(values) >= 3 and only_noise(roll.values, noise)
    if dead:
        reasons.append(_DEAD)
    reasons += roll.problems
    if roll.lifted:
        reasons.append(_LIFTED)
    # At such a speed a tooth cannot be told from the slide's swing as the gear is loaded.
    sound = np.full(len(values), roll.turning and not dead and TOO_FAST not in roll.problems)
    per_tooth, too_few = (
        (None, []) if ordered.angles is None else _density(gear, roll, ordered, response_time)
    )
    if roll.handled and (too_few or not (roll.coverage or roll.needs_word)):
        # Only a revolution that is well seen shows that no swing is left at its ends.
        quarter = len(sound) // 4
        sound[:quarter] = sound[len(sound) - quarter :] = False
    if ordered.angles is None:
        return Soundness(tuple(reasons), sound)

    reasons += _dropouts(gear, roll, ordered.angles) + too_few
    if not dead:
        if roll.by_instrument:
            stuck = stuck_readings(gear, ordered.angles, values, noise)
        else:
            stuck = freed_with_a_jump(gear, ordered.angles, values, noise)
        cut = cut_flat(gear, ordered.angles, values, noise)
        # A flat stretch at the extreme is the end of travel, or a gauge that stuck just there.
        if stuck.any():
            reasons.append(_STUCK)
        if cut.any():
            reasons.append(_END_OF_TRAVEL)
        sound &= ~stuck & ~cut
    return Soundness(tuple(reasons), sound, per_tooth)


def coarse_gauge(feature: Feature, step: float) -> list[Reason]:
    limit = feature.limits.tooth_to_tooth or feature.limits.total_composite
    if limit is None or step <= limit.max / _STEPS_IN_A_LIMIT + HAIR:
        return []
    message = (
        f"the gauge reads in steps of {format_length(step, feature.units)}, more than a fifth of the "
        f"{format_length(limit.max, feature.units)} limit. Use a finer gauge or a finer range."
    )
    return [Reason(code="coarse_gauge", message=message)]


def _whole_turn(gear: Gear, roll: Roll) -> float:
    """Degrees without a fault that make up for one elsewhere: the gear was seen well another time round."""
    if not gear.is_round or roll.coverage is None:
        return np.inf
    return gear.arc * (1 if roll.bounds == MEASURED else _ROUGH_TURN)


def _dropouts(gear: Gear, roll: Roll, angles: Array) -> list[Reason]:
    assert roll.angles is not None
    gaps: Array = np.abs(np.diff(roll.angles)) / gear.pitch_angle
    times = roll.signal.times
    if not roll.by_instrument:
        # Recovered angles are no witness to a gap: they may take it for a rest.
        gaps = np.zeros(len(gaps)) if times is None else _gaps_in_time(gear, roll.angles, times)
    wide = gaps > _LONGEST_GAP
    if not wide.any():
        return []
    edges = np.sort(np.r_[angles[0], roll.angles[:-1][wide], roll.angles[1:][wide], angles[-1]])
    if np.diff(edges)[::2].max() >= _whole_turn(gear, roll):
        return []
    message = f"readings are missing for {gaps.max():.1f} pitches. Check the cable, and roll slower."
    return [Reason(code="dropout", message=message)]


def _gaps_in_time(gear: Gear, angles: Array, times: Array) -> Array:
    """In pitches at the usual speed, where the readings paused for far longer than they usually do."""
    intervals = np.diff(times)
    marks = np.interp(np.arange(angles[0], angles[-1], gear.pitch_angle), angles, times)
    if len(marks) < 3:
        return np.zeros(len(intervals))
    paused = intervals > _PAUSE * quantile(intervals, 0.9)
    return np.asarray(paused * intervals / max(quantile(np.diff(marks), 0.5), 1e-9))


def _density(
    gear: Gear, roll: Roll, ordered: Ordered, response_time: float | None
) -> tuple[float | None, list[Reason]]:
    """Fresh readings in the sparsest tooth. Those within a gauge's response time count as one."""
    assert ordered.angles is not None
    fresh = _sparsest(gear, roll, ordered.angles, np.ones(len(ordered.angles)))
    if fresh is None:
        return None, []
    if fresh < LEAST_READINGS_PER_TOOTH:
        repeated = (
            f" (the gauge sent each {roll.signal.repeats:.0f} times)" if roll.signal.repeats >= 1.5 else ""
        )
        message = (
            f"only {fresh:.1f} fresh readings a tooth were taken{repeated}, and {LEAST_READINGS_PER_TOOTH} "
            "are the least. Roll slower."
        )
        return fresh, [Reason(code="sparse", message=message)]
    if not response_time:
        return fresh, []
    if roll.signal.times is None:
        return fresh, [_UNTIMED]
    shares = np.minimum(1.0, np.gradient(roll.signal.times) / response_time)
    apart = _sparsest(gear, roll, ordered.angles, ordered.arranged(shares)) or 0.0
    if apart >= LEAST_READINGS_PER_TOOTH:
        return apart, []
    message = (
        f"the gauge averages over {response_time:g} s, which flattens teeth that pass this quickly. Take at least "
        f"{LEAST_READINGS_PER_TOOTH * response_time:g} s a tooth, or shorten the gauge's response time."
    )
    return apart, [Reason(code="sparse", message=message)]


def _sparsest(gear: Gear, roll: Roll, angles: Array, weights: Array) -> float | None:
    """In the best whole turn. Readings at one angle count once, and a dropout has its own reason."""
    if roll.pace is not None:
        return round(roll.pace * quantile(weights, 0.5), 1)
    pitch, steps, weights = gear.pitch_angle, np.diff(angles), weights[1:]
    spaced = (steps > 0) & (steps <= pitch / 2)
    if steps[spaced].sum() < 0.5 * (angles[-1] - angles[0]):
        spaced = steps > 0
    along, counts = np.cumsum(np.append(0, steps[spaced])), np.cumsum(np.append(0, weights[spaced]))
    # A recovered angle is sure only from tooth to tooth.
    teeth = 1 if roll.by_instrument else 2
    room = along[-1] - teeth * pitch
    if room < 0:
        return None
    spacing = max(pitch / _PLACES_A_PITCH, room / _MOST_PLACES)
    starts = np.append(np.arange(0, room, spacing), room)
    density = (np.interp(starts + teeth * pitch, along, counts) - np.interp(starts, along, counts)) / teeth
    turn = _whole_turn(gear, roll) / spacing
    if turn < len(density):
        width = int(turn) | 1
        density = minimum_filter1d(density, width)[width // 2 : len(density) - width // 2].max(keepdims=True)
    return round(float(density.min()), 1 if roll.by_instrument else 0)
