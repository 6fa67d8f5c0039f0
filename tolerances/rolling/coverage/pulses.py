"""A rough count of teeth from the trace's swings. It tells an oval gear's half turn from a turn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.signal.noise import Noise, quantile
from tolerances.rolling.trace import Array

# Of the teeth that passed on simulated rolls: the least share counted, the same for faint teeth, and the most.
ROUGH_COUNT, FAINT_COUNT, DOUBLE_COUNT = 0.72, 0.38, 1.6
_PERHAPS_TAKING_TURNS, _TAKING_TURNS = 1.25, 1.9  # alternation at which two pulses may be, and are, one tooth
_FAINT = 0.0045  # mm of a usual swing: friction and the gauge's step then hide some teeth


@dataclass(frozen=True, eq=False)
class Pulses:
    swings: NDArray[np.intp]
    alternation: float = 0.0  # how much more a pulse differs from its neighbor than from the one after that
    unlikeness: float = 0.0  # mm: the usual second difference between successive crests
    faint: bool = True

    @property
    def may_be_twins(self) -> bool:
        return _PERHAPS_TAKING_TURNS <= self.alternation < _TAKING_TURNS

    def counted_by(self, samples: Array) -> Array:
        return np.searchsorted(self.swings, samples) / (4 if self.alternation >= _TAKING_TURNS else 2)


def count_pulses(short_waves: Array, swings: NDArray[np.intp], noise: Noise) -> Pulses:
    heights = np.abs(np.diff(short_waves[swings]))
    if len(heights) < 8:
        return Pulses(swings)
    both_flanks = heights[:-1] + heights[1:]
    alternation = max(_alternation(both_flanks[first::2], noise) for first in (0, 1))
    faint = alternation < _TAKING_TURNS and quantile(heights, 0.5) < max(_FAINT, 3 * noise.still)
    crests = short_waves[swings]
    unlikeness = quantile(np.abs(crests[4:] - 2 * crests[2:-2] + crests[:-4]), 0.5)
    return Pulses(swings, alternation, unlikeness, faint)


def _alternation(pulses: Array, noise: Noise) -> float:
    next_one, next_but_one = np.abs(pulses[1:] - pulses[:-1]), np.abs(pulses[2:] - pulses[:-2])
    return quantile(next_one, 0.5) / (quantile(next_but_one, 0.5) + noise.still)
