"""A roll laid out a row a tooth."""

import math

import numpy as np

from tolerances.gear import Gear
from tolerances.rolling.trace import Array

_FEWEST_TEETH = 5  # each tooth is held against four neighbors


def tooth_grid(gear: Gear, angles: Array, values: Array) -> tuple[Array, Array] | None:
    """Give even angles, and the readings there less the first. None if there are too few teeth to compare."""
    count = math.ceil((angles[-1] - angles[0]) / gear.pitch_angle - 0.1)
    if count < _FEWEST_TEETH:
        return None
    bins = int(np.clip(round(len(values) / count), 16, 32))
    grid = angles[0] + np.arange(count * bins).reshape(count, bins) * (gear.pitch_angle / bins)
    teeth = np.interp(grid, angles, values - values[0])
    # The last tooth may be cut short. Its rest is taken from the tooth before.
    if (seen := int((grid[-1] <= angles[-1]).sum())) < bins:
        teeth[-1, seen:] = teeth[-2, seen:] + (teeth[-2, :seen] - teeth[-3, :seen]).mean()
    return grid, teeth


def spectrum(teeth: Array, count: int) -> Array:
    """Give the amplitude of each order from 0, over the whole turns of a gear with `count` teeth."""
    turn = teeth[: len(teeth) // count * count].reshape(-1, count * teeth.shape[1]).mean(axis=0)
    return np.asarray(np.abs(np.fft.rfft(turn)) * 2 / len(turn))
