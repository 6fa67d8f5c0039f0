"""Follow the ripple's phase through wandering speed and pauses.

The likeliest path through the average tooth is found by dynamic programming. It compares changes
between readings, not levels, so that runout, nicks and uneven teeth disturb it only where they are.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import (
    gaussian_filter1d,
    maximum_filter1d,
    median_filter,
    minimum_filter1d,
    uniform_filter1d,
)

from tolerances.rolling.noise import Mask, Noise, flat, quantile
from tolerances.rolling.ripple import Ripple, high_pass
from tolerances.rolling.trace import Array

BINS = 64  # phase steps a tooth
_SAMPLES = 16  # a tooth: denser readings are averaged down to this
_LEVELS = 160
MOST_TEETH = 6000  # keeps the search within about 400 MB


@dataclass(frozen=True)
class Track:
    phase: Array  # teeth rolled, at each reading; never falling
    tooth: Array  # the average tooth, in BINS steps of phase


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


def _first_tooth(values: Array, center: float, period: float) -> Array:
    """A first guess at the average tooth, from three teeth that repeat well."""
    start = int(np.clip(center - 1.5 * period, 0, max(0, len(values) - 3 * period - 1)))
    smooth = uniform_filter1d(values, round(period), mode="nearest")
    where = start + np.arange(3 * BINS) * period / BINS
    teeth = np.interp(where, np.arange(len(values)), values - smooth).reshape(3, BINS)
    # The middle tooth alone: averaging would blur the edges while the period is still rough.
    drift = (teeth[2].mean() - teeth[0].mean()) / 2
    tooth: Array = teeth[1] - drift * np.linspace(-0.5, 0.5, BINS)
    return tooth


def _by_phase(values: Array, phase: Array) -> tuple[Array, Array]:
    """The average tooth, and the long wave's slope at each reading, in mm a tooth."""
    grid = np.arange(phase[0], phase[-1], 1 / BINS)
    even = np.interp(grid, phase, values)
    smooth = uniform_filter1d(even, BINS, mode="nearest")
    ripple = high_pass(even, BINS)
    limit = 1.5 * quantile(np.abs(ripple), 0.97)  # keeps nicks out of the average
    return _fold(grid, np.clip(ripple, -limit, limit)), np.interp(phase, grid, _slope(smooth, BINS) * BINS)


def _slope(smooth: Array, period: int) -> Array:
    """Change a sample of the long wave. The median over some teeth steps over nicks."""
    stride = max(1, period // 4)
    inner = smooth[period // 2 : len(smooth) - period // 2 : stride]
    if len(inner) < 3:
        return np.zeros(len(smooth))
    coarse = median_filter(np.gradient(inner) / stride, 11, mode="nearest")
    return np.asarray(np.interp(np.arange(len(smooth)), period // 2 + stride * np.arange(len(inner)), coarse))


def _costs(
    changes: Array, slope: Array, tooth: Array, moves: Array, sigma: float, most: float
) -> NDArray[np.float32]:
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
    table = np.minimum(table, most)
    level = np.clip((np.arcsinh(ripple_changes / fine) / reach + 1) * (_LEVELS - 1) / 2, 0, _LEVELS - 1)
    costs: NDArray[np.float32] = table.astype(np.float32)[np.rint(level).astype(int), np.arange(len(moves))]
    return costs


def _speed_costs(
    moves: Array, speed: Array, resting: Mask, still: Mask, looseness: float, stop: float
) -> Array:
    """Moves near the local speed are cheap; stopping is cheap only where the readings stand still."""
    ratio = moves / speed[:, None]
    costs: Array = 0.5 * ((ratio - 1) / looseness) ** 2
    slow = ratio < 1
    costs = np.where(slow, np.minimum(costs, np.where(still, stop, 2 * stop)[:, None]), costs)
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


def follow(values: Array, ripple: Ripple, noise: Noise, first: int, steady: bool) -> Track | None:
    """The phase of `ripple` in `values`, which begin at reading `first` of those that it was found in.

    A short level stretch is a pause or a faint tooth. `steady` leans to the tooth.
    """
    # With many teeth the runout changes little over one, so a coarser phase does.
    factor = max(1.0, ripple.period / (_SAMPLES if len(values) < 125 * ripple.period else 0.75 * _SAMPLES))
    period = ripple.period / factor
    samples, middles = _average_down(values - values[0], factor)
    sigma = max(noise.sigma / np.sqrt(factor), 0.2 * noise.step)
    band = max(5.5 * sigma, 1.05 * noise.step)
    resting = flat(samples, round(1.4 * period), band)
    # The middle of a long rest says nothing, and a slow drift there must not count as teeth.
    kept = minimum_filter1d(resting.view(np.uint8), round(period) | 1, mode="nearest") == 0
    if not 4 * period <= (~resting).sum() <= MOST_TEETH * period:
        return None
    samples, middles, resting = samples[kept], middles[kept], resting[kept][1:]
    still = flat(samples, max(3, round(period / 3)), 0.8 * band)[1:]
    changes = np.diff(samples)
    changes[np.diff(middles) > 1.5 * factor] = 0

    places = np.interp(ripple.places - first, middles, np.arange(len(samples)))
    inside = (places > 2 * period) & (places < len(samples) - 2 * period)
    usual = np.abs(np.log(ripple.periods / ripple.period)) < 0.2
    best = int(np.argmax(ripple.likeness + inside + usual))
    tooth = _first_tooth(samples, places[best], ripple.periods[best] / factor)
    slope = _slope(uniform_filter1d(samples, round(period), mode="nearest"), round(period))[1:] * period
    speed = np.full(len(changes), BINS / period)
    moves = np.arange(int(2.6 * BINS / period) + 1, dtype=float)
    # A nick's flanks would pass for the ripple's edges, so the path coasts over it.
    stray = np.abs(samples - median_filter(samples, round(3 * period) | 1, mode="nearest"))
    nicked = maximum_filter1d(stray, 5)[1:] > 2.2 * quantile(stray[1:][~resting], 0.9) + band
    for looseness in (0.35, 0.2) if steady else (0.45, 0.3):
        costs = _costs(changes, slope, tooth, moves, sigma, 3.0 if steady else 6.0)
        costs[nicked] *= 0.1
        speed_costs = _speed_costs(moves, speed, resting, still, looseness, 2.0 if steady else 0.7)
        costs += speed_costs.astype(np.float32)[:, :, None]
        phase = _best_path(costs)
        if phase[-1] - phase[0] < 3:
            return None
        tooth, slopes = _by_phase(samples, phase)
        slope, speed = slopes[1:], _local_speed(phase, resting, period)
    phase = gaussian_filter1d(phase, 0.7, mode="nearest")
    return Track(np.maximum.accumulate(np.interp(np.arange(len(values)), middles, phase)), tooth)
