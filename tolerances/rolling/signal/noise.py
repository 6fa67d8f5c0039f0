"""How finely and how quietly a gauge read, judged from the readings themselves."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from tolerances.rolling.trace import Array

Mask = NDArray[np.bool_]

_BLOCK = 16  # readings
_FINEST = 0.0001  # mm: no bench repeats better, however many digits its gauge has


@dataclass(frozen=True)
class Noise:
    step: float  # mm; 0 when the reading never changed
    sigma: float  # mm, the step's own share included
    floor: float = 0.0  # the same where the trace is quietest: a rough gear's own bends are not noise

    @property
    def band(self) -> float:
        """The range that readings keep within while the gear is at rest."""
        return max(5.5 * self.sigma, 1.05 * self.step, 1e-6)

    @property
    def still(self) -> float:
        """The same, by the quietest readings."""
        return max(5 * self.floor, 1.05 * self.step, 1e-6)


def quantile(values: Array, share: float) -> float:
    """The nearest rank. NumPy's own quantile costs more than the rest of a short evaluation."""
    rank = round(share * (len(values) - 1))
    return float(np.partition(values, rank)[rank])


def gauge_step(values: Array) -> float:
    gaps = np.diff(np.sort(values))
    gaps = gaps[gaps > 1e-8]
    return quantile(gaps, 0.25) if len(gaps) else 0.0


def measure_noise(values: Array, step: float | None = None) -> Noise:
    step = gauge_step(values) if step is None else step
    rounding = 0.3 * step
    if step == 0 or len(values) < _BLOCK + 2:
        return Noise(step, rounding, rounding)
    # Second differences ignore slopes; clipping them ignores the ripple's edges.
    bends = np.abs(np.diff(values, 2))
    blocks = bends[: len(bends) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    # The quietest tenth of the blocks reads about a quarter low by chance.
    floor = 1.3 * math.sqrt(quantile(np.einsum("ij,ij->i", blocks, blocks), 0.1) / _BLOCK / 6)
    # On a quick roll most readings are near an edge, and only the lower quartile is clear of them.
    bends = bends[
        bends <= max(min(4 * quantile(bends, 0.5), max(9 * quantile(bends, 0.25), 4.1 * step)), 2.1 * step)
    ]
    sigma = math.sqrt(bends @ bends / len(bends) / 6)
    return Noise(step, max(sigma, rounding), max(min(floor, sigma), rounding, _FINEST))


def moving_range(values: Array, length: int) -> Array:
    spread: Array = maximum_filter1d(values, length, mode="nearest")
    spread -= minimum_filter1d(values, length, mode="nearest")
    return spread


def flat(values: Array, length: int, band: float) -> Mask:
    """Which readings lie in some stretch of `length` readings that stays within `band`."""
    length |= 1
    centers = moving_range(values, length) <= band
    centers[: length // 2] = centers[len(centers) - length // 2 :] = False
    covered: Mask = maximum_filter1d(centers.view(np.uint8), length).view(np.bool_)
    return covered


def runs(mask: Mask) -> list[tuple[int, int]]:
    """Start and stop (one past the end) of each run of true values."""
    if not mask.any():
        return []
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
