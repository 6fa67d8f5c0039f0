"""Composite errors from readings in order of angle."""

from dataclasses import dataclass

import numpy as np

from tolerances.rolling.trace import Array

# Files round their angles; a reading one pitch away must still fall inside the window.
_ANGLE_SLACK = 1e-3


@dataclass(frozen=True)
class Swing:
    size: float
    angle: float  # of its high point


def window_ends(angles: Array, width: float) -> np.ndarray:
    """For each reading, one past the last reading within `width` degrees after it."""
    return np.searchsorted(angles, angles + width * (1 + _ANGLE_SLACK), side="right")


def window_ranges(values: Array, ends: np.ndarray) -> Array:
    """The range of `values[i:ends[i]]` for every i, by doubling: n log n for any spacing of angles."""
    lengths = ends - np.arange(len(values))
    ranges = np.zeros(len(values))
    high, low, size, longest = values, values, 1, int(lengths.max())
    while 2 * size <= longest:
        high, low = np.maximum(high[:-size], high[size:]), np.minimum(low[:-size], low[size:])
        size *= 2
        starts = np.flatnonzero((lengths >= size) & (lengths < 2 * size))
        tails = ends[starts] - size
        ranges[starts] = np.maximum(high[starts], high[tails]) - np.minimum(low[starts], low[tails])
    return ranges


def over_the_seam(angles: Array, values: Array, width: float) -> tuple[Array, Array]:
    """A closed revolution with its start repeated after its end, as far as one window needs."""
    again = slice(*np.searchsorted(angles, (angles[-1] - 360 + 1e-6, angles[0] + 1.01 * width)))
    return np.append(angles, angles[again] + 360), np.append(values, values[again])


def tooth_to_tooth(angles: Array, values: Array, pitch: float, *, closed: bool = False) -> Swing:
    """The largest range within any `pitch` degrees. A `closed` revolution wraps over its seam.

    >>> tooth_to_tooth(np.array([0.0, 90, 180, 270]), np.array([0.0, 1, 2, 3]), 90, closed=True).size
    3.0
    """
    if closed:
        angles, values = over_the_seam(angles, values, pitch)
    ends = window_ends(angles, pitch)
    ranges = window_ranges(values, ends)
    worst = int(ranges.argmax())
    return Swing(float(ranges[worst]), float(angles[worst + values[worst : ends[worst]].argmax()] % 360))


def _revolution(angles: Array, values: Array, teeth: int) -> np.ndarray:
    """The first revolution's spectrum, scaled to amplitudes."""
    count = teeth * (32 if len(values) < 48 * teeth else 64)
    grid = angles[0] + np.arange(count) * (360 / count)
    return np.fft.rfft(np.interp(grid, angles, values)) * (2 / count)


def runout(angles: Array, values: Array, teeth: int) -> float:
    """The range of orders 1 to teeth / 4 of a whole revolution."""
    spectrum = _revolution(angles, values, teeth)[: max(1, teeth // 4) + 1]
    count = max(1024, 8 * teeth)
    return float(np.ptp(np.fft.irfft(spectrum, count))) * count / 2


def without_eccentricity(angles: Array, values: Array, teeth: int) -> Array:
    """A whole revolution less its order-1 sinusoid."""
    first = complex(_revolution(angles, values, teeth)[1])
    wave: Array = abs(first) * np.cos(np.radians(angles - angles[0]) + np.angle(first))
    return values - wave
