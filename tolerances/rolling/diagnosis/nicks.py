"""Narrow spikes that one tooth has and its neighbors lack."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from tolerances.rolling.diagnosis.waves import smoothed
from tolerances.rolling.signal.noise import Noise, quantile, runs
from tolerances.rolling.trace import Array

_LEAST_HEIGHT = 0.004  # mm
_SAME_SPIKE = 0.6  # pitches between two peaks of one flaw
_FOOT = 0.05  # of its height, where a spike ends


@dataclass(frozen=True)
class Spike:
    angle: float  # degrees, unwrapped
    height: float


@dataclass(frozen=True, eq=False)
class Spikes:
    clear: tuple[Spike, ...]  # those that stand clear of the tooth scatter
    tallest: Spike  # clear or not: what a limit on nick height is held against
    teeth: Array  # the trace without them, a row a tooth


def _median_of_five(a: Array, b: Array, c: Array, d: Array, e: Array) -> Array:
    low = np.maximum(np.minimum(a, b), np.minimum(c, d))
    high = np.minimum(np.maximum(a, b), np.maximum(c, d))
    median: Array = np.maximum(np.minimum(low, high), np.minimum(np.maximum(low, high), e))
    return median


def _usual(angles: Array, source: Array, count: int, closed: bool) -> tuple[Array, Array]:
    """The long wave of `source`, and the shape that each tooth's neighbors have on it."""
    middles, means = angles.mean(axis=1), source.mean(axis=1)
    orders = np.arange(1.0, max(1, min(count // 4, len(source) // 4, 8)) + 1)
    smooth = smoothed(middles, means, orders)
    if not closed:
        # Waves that are not the gear's own, such as the master's, would tilt the two ends.
        rest = np.pad(means - smooth, 4, mode="reflect", reflect_type="odd")
        smooth = smooth + uniform_filter1d(median_filter(rest, 5), 5)[4:-4]
    ends = smooth[[-1, 0]] if closed else 2 * smooth[[0, -1]] - smooth[[1, -2]]
    pitch = 360 / count
    knots = np.concatenate(([middles[0] - pitch], middles, [middles[-1] + pitch]))
    long_wave = np.interp(angles, knots, np.concatenate((ends[:1], smooth, ends[1:])))
    rows = np.arange(-2, len(source) + 2)
    rows = rows % len(source) if closed else len(source) - 1 - np.abs(len(source) - 1 - np.abs(rows))
    padded = (source - long_wave)[rows]
    return long_wave, _median_of_five(*(padded[shift : shift + len(source)] for shift in range(5)))


def find_flaws(
    angles: Array, teeth: Array, count: int, noise: Noise, lined_up: bool
) -> tuple[Spikes, Spikes, Array]:
    """Spikes, dips, and the teeth without either. Each leaks into its neighbors, so the larger goes first.

    The trace is laid out a row a tooth, on a gear of `count` teeth. Higher means more material.
    """
    usual_of = partial(_usual, angles, count=count, closed=len(teeth) == count)
    long_wave, shape = usual_of(teeth)

    def find(way: int, of: Array) -> Spikes:
        # Most gears have no flaw, and one fit then serves both ways.
        first = (way * long_wave, way * shape) if np.array_equal(of, teeth) else usual_of(way * of)
        return _spikes(angles, way * of, first, usual_of, noise, lined_up)

    spikes = find(1, teeth)
    dips = find(-1, spikes.teeth)
    if not dips.clear or dips.tallest.height <= spikes.tallest.height:
        return spikes, dips, -dips.teeth
    dips = find(-1, teeth)
    spikes = find(1, -dips.teeth)
    return spikes, dips, spikes.teeth


def _spikes(
    angles: Array,
    teeth: Array,
    first: tuple[Array, Array],
    usual_of: Callable[[Array], tuple[Array, Array]],
    noise: Noise,
    lined_up: bool,
) -> Spikes:
    bins, cleaned = teeth.shape[1], teeth
    for is_again in (False, True):
        long_wave, shape = usual_of(cleaned) if is_again else first
        ripple = (teeth - long_wave).ravel()
        # How far each tooth stands above its neighbors; and the same, forgiving a slip in phase.
        excess = ripple - shape.ravel()
        sure = ripple - maximum_filter1d(shape.ravel(), bins // (8 if lined_up else 1) | 1)
        usual_peak = quantile(sure.reshape(teeth.shape).max(axis=1), 0.7)
        # On uneven teeth, six times their scatter is more than any flaw: twice a tooth's whole swing will do.
        usual_swing = quantile(np.ptp(teeth, axis=1), 0.5)
        threshold = max(
            _LEAST_HEIGHT, 2 * noise.still, min(6 * usual_peak, max(3 * usual_peak, 2 * usual_swing))
        )
        if not lined_up:
            threshold = max(threshold, 1.8 * usual_swing)
        peaks: list[int] = []
        for start, stop in runs(sure > threshold):
            peak = start + int(excess[start:stop].argmax())
            if peaks and peak - peaks[-1] < _SAME_SPIKE * bins:
                peaks[-1] = max(peaks[-1], peak, key=lambda index: excess[index])
            else:
                peaks.append(peak)
        if not peaks:
            break
        # A spike leaks into the long wave, so take it out and look again.
        patched = teeth.ravel().copy()
        for peak in peaks:
            near = np.arange(peak - bins, peak + bins + 1).clip(0, len(patched) - 1)
            near = np.unique(near[excess[near] > _FOOT * excess[peak]])
            patched[near] = teeth.ravel()[near] - excess[near]
        cleaned = patched.reshape(teeth.shape)

    def spike(index: int) -> Spike:
        return Spike(float(angles.ravel()[index]), float(excess[index]))

    tallest = max([*peaks, int(sure.argmax())], key=lambda index: excess[index])
    return Spikes(tuple(map(spike, peaks)), spike(tallest), cleaned)
