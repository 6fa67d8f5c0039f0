"""The range of the readings within an arc after each."""

import numpy as np

from tolerances.rolling.trace import Array

# Files round their angles; a reading one pitch away must still fall inside the window.
_ANGLE_SLACK = 1e-3


def window_ends(angles: Array, width: float) -> np.ndarray:
    """For each reading, one past the last reading within `width` degrees after it."""
    return np.searchsorted(angles, angles + width * (1 + _ANGLE_SLACK), side="right")


def window_ranges(values: Array, ends: np.ndarray) -> Array:
    """The range of `values[i:ends[i]]` for each end, by doubling: n log n for any spacing of angles."""
    lengths = ends - np.arange(len(ends))
    shortest, longest, ranges = int(lengths.min()), int(lengths.max()), np.zeros(len(ends))
    high, low, size = values, values, 1
    while 2 * size <= longest:
        high, low = np.maximum(high[:-size], high[size:]), np.minimum(low[:-size], low[size:])
        size *= 2
        if shortest < 2 * size:
            evenly = size <= shortest and longest < 2 * size
            starts = slice(len(ends)) if evenly else np.flatnonzero((lengths >= size) & (lengths < 2 * size))
            tails = ends[starts] - size
            top, bottom = high[tails], low[tails]
            np.maximum(top, high[starts], out=top)
            top -= np.minimum(bottom, low[starts], out=bottom)
            ranges[starts] = top
            del top, bottom, tails  # of a very long roll, each is 16 MB
    return ranges
