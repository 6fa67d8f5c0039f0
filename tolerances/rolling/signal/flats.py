"""Where a gauge did not follow the gear: dead, stuck, or at the end of its travel."""

import math

import numpy as np

from tolerances.gear import Gear
from tolerances.rolling.signal.noise import Mask, Noise, quantile, runs
from tolerances.rolling.signal.windows import window_ends, window_ranges
from tolerances.rolling.trace import Array
from tolerances.units import HAIR

_STUCK_PITCHES = 2
_FAINT_PITCHES = 5
_FRICTION = 0.002  # mm of a swing that a slide may not follow
_PLAIN_PILE = 5  # pitches on one value, which no run of even crests explains
_ALIKE_IN_NOISE = 0.25  # correlation of neighboring readings; any real movement gives far more
_FINE_GAUGE = 0.002  # mm a step: on such a gauge, no gear stays within one step
_CLEAR_RIPPLE = 4  # steps, from which a tooth without its ripple is sure to show
_JUMP = 1.5  # times the steepest move that the teeth themselves make
_SAME_VALUE = 0.3  # steps: files round their readings
_FLICKERS = 0.6  # steps of noise
_PILE_IF_FLICKERING, _PILE_IF_QUIET = 0.6, 1.5  # pitches on the extreme value
_STEEPER_THAN_A_CREST = 4 / 3  # a round crest spends less time on its last step than on the three below it


def only_noise(values: Array, noise: Noise) -> bool:
    """No movement: one step of flicker, or scatter in which no reading resembles the one before."""
    if noise.step == 0:
        return True
    centered = values - values.mean()
    white = centered[1:] @ centered[:-1] < _ALIKE_IN_NOISE * (centered @ centered)
    spread = float(np.ptp(values))
    return bool(
        (white and spread <= 2 * noise.band) or (spread <= 1.05 * noise.step and noise.step <= _FINE_GAUGE)
    )


def stuck_readings(gear: Gear, angles: Array, values: Array, noise: Noise) -> Mask:
    """Readings in stretches that are flat for longer than this gear's ripple or runout allows."""
    pitch, stuck = gear.pitch_angle, np.zeros(len(values), dtype=bool)
    # Quarter pitches are fine enough to find a stretch, and keep this quick.
    reach = min(angles[-1], angles[0] + len(values) * pitch)  # wild angles must not fill memory
    firsts = np.unique(np.searchsorted(angles, np.arange(angles[0], reach, pitch / 4)))
    if len(firsts) <= 4 * _STUCK_PITCHES:
        return stuck
    extremes = np.column_stack((np.maximum.reduceat(values, firsts), np.minimum.reduceat(values, firsts)))
    pitches = extremes[: len(extremes) // 4 * 4].reshape(-1, 8)
    if np.ptp(pitches, axis=1).min() > noise.band:
        return stuck
    quarters = np.repeat(angles[firsts], 2)
    ripples = _tooth_ripples(extremes)
    faint, ripple = quantile(ripples, 0.15), quantile(ripples, 0.75)
    # Near its high point even a smooth runout stays within one step for a while.
    crest = 2 * math.degrees(math.acos(max(-1.0, 1 - 2 * noise.step / float(np.ptp(values)))))
    tests = [(max(_STUCK_PITCHES * pitch, 1.5 * crest), HAIR)]
    if ripple >= _CLEAR_RIPPLE * noise.step:
        # On a gear with some faint teeth, friction can hide two or three in a row.
        pitches_flat = _STUCK_PITCHES if faint > noise.step + _FRICTION else _FAINT_PITCHES
        tests.append((pitches_flat * pitch, min(noise.band, 0.25 * ripple)))
    bounds = np.append(firsts, len(values))
    for arc, band in tests:
        ends = window_ends(quarters, arc - pitch / 8)
        still = (window_ranges(extremes.ravel(), ends) <= band) & (quarters + arc <= angles[-1] + pitch / 4)
        still &= quarters[ends - 1] - quarters >= arc - pitch / 2
        for start, stop in runs(still[::2]):
            first, last = bounds[start], bounds[ends[2 * stop - 2] // 2]
            # The stretch reaches a little into the quarters on either side, and the gauge jumps as it frees.
            stuck[
                bounds[max(0, start - 1)] if first else 0 : min(len(values), last + (last - first) // 8)
            ] = True
    return stuck


def freed_with_a_jump(gear: Gear, angles: Array, values: Array, noise: Noise) -> Mask:
    """Without an encoder a stuck gauge looks like a rest. But a hand starts gently, and a gauge frees at once."""
    stuck, moves = np.zeros(len(values), dtype=bool), np.abs(np.diff(values))
    teeth = (angles[-1] - angles[0]) / gear.pitch_angle
    if teeth < 3 or len(moves) <= teeth:
        return stuck
    steepest = quantile(moves, 1 - min(teeth / 4, 8) / len(moves))
    jumps = np.flatnonzero(moves > _JUMP * steepest + noise.still)
    length = max(3, round(1.5 * len(values) / teeth))
    for jump in jumps[jumps >= length].tolist():
        if np.ptp(values[jump - length : jump + 1]) <= noise.still:
            stuck[jump - length : jump + 2] = True
    return stuck


def _tooth_ripples(extremes: Array) -> Array:
    """The ripple's height: how far each pitch both rises and falls, which a slope does not."""
    teeth = extremes[: len(extremes) // 8 * 8].reshape(-1, 8, 2)
    rise = (teeth[:, 1:, 0] - np.minimum.accumulate(teeth[:, :-1, 1], axis=1)).max(axis=1)
    fall = (np.maximum.accumulate(teeth[:, :-1, 0], axis=1) - teeth[:, 1:, 1]).max(axis=1)
    return np.asarray(np.minimum(rise, fall))


def cut_flat(gear: Gear, angles: Array, values: Array, noise: Noise) -> Mask:
    """Readings piled up on the highest or the lowest value, as no tooth's crest would pile them."""
    cut = np.zeros(len(values), dtype=bool)
    arcs = np.minimum(np.diff(angles, append=angles[-1]), gear.pitch_angle / 2)
    # A gauge that flickers seldom repeats its extreme; a quiet one holds it over a whole crest.
    least = gear.pitch_angle * (
        _PILE_IF_FLICKERING if noise.sigma > _FLICKERS * noise.step else _PILE_IF_QUIET
    )
    for distance in (values.max() - values, values - values.min()):
        at_end = distance <= _SAME_VALUE * noise.step
        piled = float(arcs[at_end].sum())
        beside = float(arcs[~at_end & (distance <= (3 + _SAME_VALUE) * noise.step)].sum())
        if piled < least or piled < _STEEPER_THAN_A_CREST * beside:
            continue
        if piled >= _PLAIN_PILE * gear.pitch_angle or _teeth_are_cut_short(
            gear, angles, values, at_end, noise
        ):
            cut |= at_end
    return cut


def _teeth_are_cut_short(gear: Gear, angles: Array, values: Array, at_end: Mask, noise: Noise) -> bool:
    """A few even crests pile up too, but keep their height. At a stop, the troughs go on and the crests do not."""
    pitches = ((angles - angles[0]) // gear.pitch_angle).astype(int)
    firsts = np.flatnonzero(np.diff(pitches, prepend=-1))
    heights = (np.maximum.reduceat(values, firsts) - np.minimum.reduceat(values, firsts))[:-1]
    touching = np.logical_or.reduceat(at_end, firsts)[:-1]
    if touching.all() or not touching.any():
        return True
    lowest = float(heights[touching].min())
    return lowest < quantile(heights[~touching], 0.25) - noise.step - _FRICTION / 2
