"""Find the tooth ripple in evenly timed readings: where it is, and how many readings long."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from tolerances.rolling.noise import Noise, quantile
from tolerances.rolling.trace import Array

_PLACES = 400
_LIKENESS = 0.5  # the least correlation with the next period that counts as a ripple


@dataclass(frozen=True)
class Ripple:
    period: float  # readings a tooth, typically
    places: Array  # the readings near which it was seen
    periods: Array  # its length there
    likeness: Array  # how well it repeats there, to 1


def high_pass(values: Array, length: int) -> Array:
    """Without the waves longer than `length`. Twice, so that the runout's curvature goes too."""
    for _ in range(2):
        smooth = uniform_filter1d(values, length, mode="nearest")
        if length % 2 == 0:
            smooth[:-1] = (smooth[:-1] + smooth[1:]) / 2
        values = values - smooth
    return values


def _likeness_at(values: Array, lag: int, places: Array, floor: float) -> Array:
    # Waves of twice the lag stay in, so that a harmonic of the ripple does not pass for the ripple.
    ripple = high_pass(values, 2 * lag + 1)
    early, late = ripple[:-lag], ripple[lag:]
    start = np.clip(places - 1.5 * lag, 0, len(early) - 2 * lag).astype(int)
    shared, energy = (np.cumsum(np.append(0, each)) for each in (2 * early * late, early**2 + late**2))
    stop = start + 2 * lag
    likeness: Array = (shared[stop] - shared[start]) / (energy[stop] - energy[start] + 4 * lag * floor)
    return likeness


def _likeness_table(values: Array, places: Array, noise: Noise, longest: float) -> tuple[Array, Array]:
    """Local correlation by lag and place. Each octave works on readings averaged in pairs."""
    lags: list[float] = []
    rows, scale = [], 1.0
    if len(values) < 100_000:
        # Half steps, or a quick roll's ripple would fit best at two or three teeth.
        values, scale = np.interp(np.arange(0, len(values) - 0.9, 0.5), np.arange(len(values)), values), 0.5
    while 12 * scale <= longest:
        floor = 1.5 * noise.sigma**2 / max(scale, 1) + (0.25 * noise.step) ** 2 + 1e-9
        for lag in range(12 if lags else round(4 / scale), 24):
            if lag * scale <= longest:
                lags.append(lag * scale)
                rows.append(_likeness_at(values, lag, places / scale, floor))
        values = values[: len(values) // 2 * 2].reshape(-1, 2).mean(axis=1)
        scale *= 2
    return np.array(lags, dtype=float), np.array(rows)


def find_ripples(values: Array, noise: Noise) -> list[Ripple]:
    """The ripple that looks like the teeth; then one twice as long, in case a tooth has two pulses."""
    if len(values) < 32 or noise.step == 0:
        return []
    places = np.linspace(0, len(values) - 1, min(_PLACES, len(values) // 4))
    lags, table = _likeness_table(values - values[0], places, noise, len(values) / 5)
    peaks = (table >= _LIKENESS) & (table == maximum_filter1d(table, 5, axis=0))
    # A wave that repeats clearly better at twice or three times its length is a harmonic.
    longer = np.array([table[(lags >= lag) & (lags <= 3.2 * lag)].max(axis=0) for lag in lags])
    whole = peaks & (table >= 0.85 * longer)
    seen = whole.any(axis=0)
    if not seen.any():
        return []
    shortest = np.sort(lags[whole.argmax(axis=0)[seen]])
    # Each place votes with the teeth that it stands for, so slow waves and long rests count for little.
    votes = np.cumsum(1 / shortest)
    typical = float(shortest[np.searchsorted(votes, votes[-1] / 2)])
    found = (_near(typical * factor, lags, np.where(peaks, table, 0), places) for factor in (1, 2))
    return [ripple for ripple in found if ripple is not None]


def _near(period: float, lags: Array, table: Array, places: Array) -> Ripple | None:
    band = (lags >= period / 1.5) & (lags <= period * 1.5)
    if not band.any():
        return None
    likeness, periods = table[band].max(axis=0), lags[band][table[band].argmax(axis=0)]
    seen = likeness > 0
    if seen.sum() * (places[1] - places[0]) < 3.5 * period:
        return None
    return Ripple(quantile(periods[seen], 0.5), places[seen], periods[seen], likeness[seen])
