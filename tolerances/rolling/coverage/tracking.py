"""Follow the ripple's phase through wandering speed and pauses.

The likeliest path through the average tooth is found by dynamic programming. It compares changes
between readings, not levels, so that runout, nicks and uneven teeth disturb it only where they are.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import (
    gaussian_filter1d,
    maximum_filter1d,
    median_filter,
    minimum_filter1d,
    uniform_filter1d,
)

from tolerances.rolling.signal.noise import Mask, Noise, flat, quantile
from tolerances.rolling.trace import Array

BINS = 64  # phase steps a tooth
_SAMPLES = 16  # a tooth: denser readings are averaged down to this
_LEVELS = 160
MOST_TEETH = 6000  # keeps the search within about 400 MB
_NICKED = 2.2  # times as far from the local level as the ripple itself goes
_FEWEST_TEETH = 4  # from which a usual tooth can be learned
_LOOSENESS = (0.45, 0.3)  # how far the speed may stray, in the first pass and the second
_WORST_FIT = 6.0  # the cost of one change that fits no part of the tooth
_STOP = 0.7  # the cost of standing still for one sample


def _high_pass(values: Array, length: int) -> Array:
    """Without the waves longer than `length`. Twice, so that the runout's curvature goes too."""
    for _ in range(2):
        smooth = uniform_filter1d(values, length, mode="nearest")
        if length % 2 == 0:
            smooth[:-1] = (smooth[:-1] + smooth[1:]) / 2
        values = values - smooth
    return values


def _average_down(values: Array, factor: float) -> tuple[Array, Array]:
    """Block means, and the reading at the middle of each block."""
    edges = np.arange(0, len(values) + 1e-9, factor)
    sums = np.interp(edges, np.arange(len(values) + 1), np.cumsum(np.append(0, values)))
    return np.diff(sums) / factor, edges[:-1] + (factor - 1) / 2


def _fold(phase: Array, ripple: Array) -> Array:
    """The ripple's mean at each phase."""
    bins = np.rint(phase * BINS).astype(int) % BINS
    sums, counts = (
        gaussian_filter1d(np.bincount(bins, weights, BINS).astype(float), 0.8, mode="wrap")
        for weights in (ripple, None)
    )
    filled = np.flatnonzero(counts > 0.05)
    tooth: Array = np.interp(np.arange(BINS), filled, sums[filled] / counts[filled], period=BINS)
    return tooth


def _first_tooth(values: Array, period: float) -> Array:
    """A first guess at the average tooth, from three teeth that repeat well."""
    lag = round(period)
    ripple = _high_pass(values, lag)
    early, late = ripple[:-lag], ripple[lag:]
    energy = uniform_filter1d(early**2 + late**2, 2 * lag) + 0.3 * np.mean(ripple**2) + 1e-18
    center = int((uniform_filter1d(2 * early * late, 2 * lag) / energy).argmax()) + lag / 2
    start = int(np.clip(center - 1.5 * period, 0, max(0, len(values) - 3 * period - 1)))
    smooth = uniform_filter1d(values, round(period), mode="nearest")
    where = start + np.arange(3 * BINS) * period / BINS
    teeth = np.interp(where, np.arange(len(values)), values - smooth).reshape(3, BINS)
    # The middle tooth alone: averaging would blur the edges while the period is still rough.
    drift = (teeth[2].mean() - teeth[0].mean()) / 2
    tooth: Array = teeth[1] - drift * np.linspace(-0.5, 0.5, BINS)
    return tooth


def _by_phase(values: Array, phase: Array) -> tuple[Array, Array, float]:
    """The average tooth; the long wave's slope at each reading, in mm a tooth; and the ripple's clarity."""
    grid = np.arange(phase[0], phase[-1], 1 / BINS)
    even = np.interp(grid, phase, values)
    smooth = uniform_filter1d(even, BINS, mode="nearest")
    ripple = _high_pass(even, BINS)
    limit = 1.5 * quantile(np.abs(ripple), 0.97)  # keeps nicks out of the average
    ripple = np.clip(ripple, -limit, limit)
    tooth = _fold(grid, ripple)
    unexplained = np.abs(ripple - tooth[np.rint(grid * BINS).astype(int) % BINS]).sum()
    clarity = 1 - float(unexplained / (np.abs(ripple).sum() + 1e-12))
    return tooth, np.interp(phase, grid, _slope(smooth, BINS) * BINS), clarity


def _slope(smooth: Array, period: int) -> Array:
    """Change a sample of the long wave. The median over some teeth steps over nicks."""
    stride = max(1, period // 4)
    inner = smooth[period // 2 : len(smooth) - period // 2 : stride]
    if len(inner) < 3:
        return np.zeros(len(smooth))
    coarse = median_filter(np.gradient(inner) / stride, 11, mode="nearest")
    return np.asarray(np.interp(np.arange(len(smooth)), period // 2 + stride * np.arange(len(inner)), coarse))


def _costs(changes: Array, slope: Array, tooth: Array, moves: Array, sigma: float) -> NDArray[np.float32]:
    """How ill each change between samples fits each move (second axis) onto each phase (third axis)."""
    expected = tooth - tooth[(np.arange(BINS) - moves.astype(int)[:, None]) % BINS]
    ripple_changes = changes[:, None] - slope[:, None] * moves / BINS
    spread = np.sqrt(
        2 * sigma**2 + (0.3 * expected) ** 2 + (0.025 * np.ptp(tooth)) ** 2 + (0.012 * slope.std()) ** 2
    )
    # The costs come from a table whose levels are fine near zero and coarse far out.
    fine = float(spread.min())
    reach = np.arcsinh(2 * np.ptp(tooth) / fine + 4)
    levels = fine * np.sinh(np.linspace(-reach, reach, _LEVELS))
    table = 2.5 * np.log1p(((levels[:, None, None] - expected) / spread) ** 2 / 4) + np.log(spread / fine)
    table = np.minimum(table, _WORST_FIT)
    level = np.clip((np.arcsinh(ripple_changes / fine) / reach + 1) * (_LEVELS - 1) / 2, 0, _LEVELS - 1)
    costs: NDArray[np.float32] = table.astype(np.float32)[np.rint(level).astype(int), np.arange(len(moves))]
    return costs


def _speed_costs(moves: Array, speed: Array, resting: Mask, still: Mask, looseness: float) -> Array:
    """Moves near the local speed are cheap; stopping is cheap only where the readings stand still."""
    ratio = moves / speed[:, None]
    costs: Array = 0.5 * ((ratio - 1) / looseness) ** 2
    slow = ratio < 1
    costs = np.where(slow, np.minimum(costs, np.where(still, _STOP, 2 * _STOP)[:, None]), costs)
    costs[resting] = np.where(slow[resting], 0.05 * ratio[resting], costs[resting] + 0.05)
    return costs


def _best_path(costs: NDArray[np.float32]) -> Array:
    count, moves, _ = costs.shape
    origins = (np.arange(BINS) - np.arange(moves)[:, None]) % BINS
    score = np.zeros(BINS, dtype=np.float32)
    least = np.minimum.reduce
    for step in costs:
        step += score[origins]
        score = least(step)
    path = np.empty(count + 1)
    position = path[count] = int(score.argmin())
    by_phase = costs.transpose(0, 2, 1)
    for index in range(count - 1, -1, -1):
        position -= int(by_phase[index, position % BINS].argmin())
        path[index] = position
    return path / BINS


def _local_speed(phase: Array, resting: Mask, period: float) -> Array:
    """Phase steps a sample, over the nearest few teeth of movement."""
    moving = np.flatnonzero(~resting)
    speed = uniform_filter1d(np.diff(phase)[moving] * BINS, round(3 * period), mode="reflect")
    speed = np.clip(speed, 0.4 * BINS / period, 2 * BINS / period)
    return np.asarray(np.interp(np.arange(len(resting)), moving, speed))


def follow(values: Array, period: float, noise: Noise) -> tuple[Array, float] | None:
    """The teeth rolled at each reading, for a ripple of about `period` readings; and its clarity, to 1."""
    # With many teeth the runout changes little over one, so a coarser phase does.
    factor = max(1.0, period / (_SAMPLES if len(values) < 80 * period else 0.7 * _SAMPLES))
    period /= factor
    samples, middles = _average_down(values - values[0], factor)
    sigma = max(noise.sigma / np.sqrt(factor), 0.2 * noise.step)
    band = max(5.5 * sigma, 1.05 * noise.step)
    resting = flat(samples, round(1.4 * period), band)
    # The middle of a long rest says nothing, and a slow drift there must not count as teeth.
    kept = minimum_filter1d(resting.view(np.uint8), round(period) | 1, mode="nearest") == 0
    if not _FEWEST_TEETH * period <= (~resting).sum() <= MOST_TEETH * period:
        return None
    samples, middles, resting = samples[kept], middles[kept], resting[kept][1:]
    still = flat(samples, max(3, round(period / 3)), 0.8 * band)[1:]
    changes = np.diff(samples)
    changes[np.diff(middles) > 1.5 * factor] = 0

    tooth = _first_tooth(samples, period)
    slope = _slope(uniform_filter1d(samples, round(period), mode="nearest"), round(period))[1:] * period
    speed = np.full(len(changes), BINS / period)
    moves = np.arange(int(2.6 * BINS / period) + 1, dtype=float)
    # A nick's flanks would pass for the ripple's edges, so the path coasts over it.
    stray = np.abs(samples - median_filter(samples, round(3 * period) | 1, mode="nearest"))
    nicked = maximum_filter1d(stray, 5)[1:] > _NICKED * quantile(stray[1:][~resting], 0.9) + band
    for looseness in _LOOSENESS:
        costs = _costs(changes, slope, tooth, moves, sigma)
        costs[nicked] *= 0.1
        speed_costs = _speed_costs(moves, speed, resting, still, looseness)
        costs += speed_costs.astype(np.float32)[:, :, None]
        phase = _best_path(costs)
        if phase[-1] - phase[0] < 3:
            return None
        tooth, slopes, clarity = _by_phase(samples, phase)
        slope, speed = slopes[1:], _local_speed(phase, resting, period)
    phase = gaussian_filter1d(phase, 0.7, mode="nearest")
    return np.maximum.accumulate(np.interp(np.arange(len(values)), middles, phase)), clarity
