"""When each reading was taken, from clocks that tick coarsely and ports that deliver in bursts."""

import numpy as np

from tolerances.rolling.signal.noise import quantile
from tolerances.rolling.trace import Array


def spread_times(times: Array | None) -> Array | None:
    """Rising times: readings that share a clock tick are spread over it. None if the clock never ticked."""
    if times is None or len(times) < 2 or times[0] == times[-1]:
        return None
    if (times[1:] > times[:-1]).all():
        return times
    ticks, firsts, sizes = np.unique(times, return_index=True, return_counts=True)
    tick, rate = quantile(np.diff(ticks), 0.5), quantile(sizes.astype(float), 0.5)
    lengths = np.minimum(np.diff(ticks, append=np.inf), np.maximum(tick, sizes * tick / rate))
    interval = lengths / sizes
    interval[[0, -1]] = np.minimum(interval[[0, -1]], tick / rate)
    # The first tick is met part way through, so its readings end with it.
    ticks[0] = ticks[1] - sizes[0] * interval[0]
    within = np.arange(len(times)) - np.repeat(firsts, sizes)
    return np.asarray(np.repeat(ticks, sizes) + within * np.repeat(interval, sizes))


def in_intervals(times: Array | None, count: int) -> Array:
    """Times from 0, counted in the usual interval between readings."""
    if times is None or count < 2:
        return np.arange(count, dtype=float)
    intervals = np.diff(times)
    # A logger left idle must not become millions of empty samples.
    intervals = np.minimum(intervals, 200 * quantile(intervals, 0.9))
    usual = max(quantile(intervals, 0.5), float(intervals.mean()) / 2)
    return np.append(0, np.cumsum(intervals / usual))
