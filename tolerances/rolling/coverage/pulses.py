"""A rough count of teeth from the trace's swings. It tells an oval gear's half turn from a turn."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from tolerances.rolling.signal.movement import tooth_swings
from tolerances.rolling.signal.noise import Noise, quantile
from tolerances.rolling.trace import Array

ROUGH_COUNT = 0.72  # the least share of the teeth that passed which is counted, unless they are faint
_FAINT = 0.003  # mm of a usual swing: friction and the gauge's step then hide some teeth
_FLICKER = (
    0.05  # pitches that faint teeth are smoothed over. A flicker or a shake is over sooner than a tooth
)
_QUICK_TOOTH = 0.36  # the share of teeth that are quicker than the one taken as usual. Slower ones may be two
_TAKING_TURNS = 4.2  # over the root of their number: how much pulses must alternate for two to be one tooth
_IN_TURN = 16  # pulses that rise and fall by turns, every one. Chance does that once in 500 times
_FEWEST_SWINGS = 12  # that can be compared


@dataclass(frozen=True)
class _Sieve:
    long_wave: float  # pitches. A slope can hide a tooth's crest, so longer waves are taken out
    of_noise: float  # the least swing, as a share of the noise's range
    of_teeth: float  # and as a share of the taller swings


_FOR_PLAIN_TEETH, _FOR_FAINT_TEETH = _Sieve(1.6, 0.58, 0.4), _Sieve(2.8, 0.17, 0.18)


@dataclass(frozen=True, eq=False)
class Pulses:
    smooth: Array  # the readings, as they were counted
    sure: NDArray[np.intp]  # crests and troughs that no noise makes
    swings: NDArray[np.intp]  # a crest and a trough for each tooth that shows at all
    twins: bool = False  # each tooth makes two pulses, of which one is kept
    unlikeness: float = 0.0  # mm: the usual second difference between the crests of successive teeth
    faint: bool = True

    def counted_by(self, samples: Array) -> Array:
        return np.searchsorted(self.swings, samples) / 2

    def teeth_in(self, samples: float) -> float:
        """Give how many usual teeth fit into so many samples. Hidden ones count too."""
        if len(self.swings) < _FEWEST_SWINGS / 2:
            return 0.0
        return samples / quantile((self.swings[2:] - self.swings[:-2]).astype(float), _QUICK_TOOTH)


def count_pulses(even: Array, period: float, noise: Noise) -> Pulses:
    """`period` is about how many samples a tooth takes."""
    smooth = gaussian_filter1d(even, 0.5, mode="nearest")
    ripple, swings = _sifted(smooth, period, noise, _FOR_PLAIN_TEETH)
    faint = len(swings) < 3 or quantile(np.abs(np.diff(ripple[swings])), 0.5) < _FAINT
    if faint:
        smooth = gaussian_filter1d(even, max(0.5, _FLICKER * period), mode="nearest")
        ripple, swings = _sifted(smooth, period, noise, _FOR_FAINT_TEETH)
    short_waves = _short_waves(even, 2 * period)
    sure = tooth_swings(short_waves, noise.still)
    if len(swings) < _FEWEST_SWINGS:
        return Pulses(smooth, sure, swings, faint=faint)
    heights = np.abs(np.diff(ripple[swings]))
    twins = any(_take_turns((heights[:-1] + heights[1:])[first::2]) for first in (0, 1))
    levels, tooth = short_waves[swings], 4 if twins else 2
    bends = levels[2 * tooth :] - 2 * levels[tooth:-tooth] + levels[: -2 * tooth]
    return Pulses(smooth, sure, swings[::2] if twins else swings, twins, quantile(np.abs(bends), 0.5), faint)


def _short_waves(values: Array, length: float) -> Array:
    return np.asarray(values - uniform_filter1d(values, max(5, int(length) | 1), mode="nearest"))


def _sifted(values: Array, period: float, noise: Noise, sieve: _Sieve) -> tuple[Array, NDArray[np.intp]]:
    ripple = _short_waves(values, sieve.long_wave * period)
    return ripple, tooth_swings(ripple, sieve.of_noise * noise.still, sieve.of_teeth)


def _take_turns(pulses: Array) -> bool:
    """Whether a pulse differs more from its neighbor than from the one after that, beyond chance."""
    next_one, next_but_one = (quantile(np.abs(pulses[step:] - pulses[:-step]), 0.5) for step in (1, 2))
    # Pulses that differ by under a tenth are alike, however exactly they do so.
    ratio = next_one / (next_but_one + quantile(pulses, 0.5) / 10)
    without_fail = len(pulses) >= _IN_TURN and bool(np.diff(np.sign(np.diff(pulses))).all())
    return without_fail or ratio > 1 + _TAKING_TURNS / math.sqrt(len(pulses))
