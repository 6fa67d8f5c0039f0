"""A trace redrawn so that the hand's speed and rests hardly show in it."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tolerances.rolling.signal.movement import distance_moved
from tolerances.rolling.signal.noise import Noise
from tolerances.rolling.trace import Array

_POINTS_A_TOOTH = 10
_FEWEST_POINTS, _MOST_POINTS = 500, 1800
_FINER = 4  # each point is the mean of this many, so that no crest falls between two


@dataclass(frozen=True, eq=False)
class Outline:
    heights: Array  # µm
    samples: Array  # where among the evenly timed samples each point lies
    noise: float  # µm


def outline_of(even: Array, moving: Array, noise: Noise, teeth: float) -> Outline:
    """Points spaced half by the slide's travel and half by time not at rest, for about this many teeth."""
    smooth = gaussian_filter1d(even - even[0], 0.6, mode="nearest")
    distance = distance_moved(smooth, noise.still)
    along = np.cumsum(distance / max(float(distance.sum()), 1e-12) + moving / moving.sum())
    count = int(np.clip(_POINTS_A_TOOTH * teeth, _FEWEST_POINTS, _MOST_POINTS))
    fine = np.interp(np.linspace(along[0], along[-1], _FINER * count), along, smooth)
    samples = np.interp(np.linspace(along[0], along[-1], count), along, np.arange(len(even)))
    return Outline(1000 * fine.reshape(count, _FINER).mean(axis=1), samples, 1000 * noise.floor)
