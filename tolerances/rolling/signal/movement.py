"""When the gear moved, judged from the readings alone: their crests and troughs, and their rests."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from tolerances.rolling.signal.noise import quantile
from tolerances.rolling.trace import Array

_MOST_RESTS = 8  # in a roll of a small gear; a larger one is allowed one for every third tooth
_FEW_EXTREMES = 200  # that a loop goes through as quickly
_TOOTH_SHARE = 0.3  # of the taller swings: anything less is detail on a tooth
_QUICK = 3  # readings a swing: a tooth has two swings, and needs eight readings
_LEAST_QUICK = 12  # swings, which a knock on the slide does not make
_QUIET = 16  # readings
_CLEAR_OF_NOISE = 3  # times the range of the quietest readings
_LITTLE_GAINED = 0.8  # of the extremes left by a pass


def _extremes(values: Array) -> NDArray[np.intp]:
    """Every crest and trough, and the last reading."""
    changes = np.diff(values)
    moved = np.flatnonzero(changes)
    rising = changes[moved] > 0
    return np.append(moved[1:][rising[1:] != rising[:-1]], len(values) - 1)


def _without_wiggles(values: Array, places: NDArray[np.intp], least: float) -> NDArray[np.intp]:
    """A shallow step back, on the way from one extreme to a farther one, decides nothing. Noise has thousands."""
    while len(places) > _FEW_EXTREMES:
        levels = values[places]
        before, first, second, after = levels[:-3], levels[1:-2], levels[2:-1], levels[3:]
        way = np.sign(first - second)
        is_wiggle = (
            (way * (first - second) < least) & (way * (second - before) >= 0) & (way * (after - first) > 0)
        )
        kept = np.ones(len(places), bool)
        kept[1:-2] = ~is_wiggle
        kept[2:-1] &= ~is_wiggle
        places = places[kept]
        if len(places) > _LITTLE_GAINED * len(kept):
            break
    return places


def _deep(values: Array, places: NDArray[np.intp], least: float) -> NDArray[np.intp]:
    found, last, rising = [0], float(values[0]), None
    for place, value in zip(places.tolist(), values[places].tolist(), strict=True):
        if value != last and (value > last) == rising:
            found[-1], last = place, value
        elif abs(value - last) >= least:
            found.append(place)
            rising, last = value > last, value
    return np.array(found[1:-1], dtype=np.intp)


def turning_points(values: Array, least: float) -> NDArray[np.intp]:
    """Each crest and trough that is at least `least` deep.

    >>> turning_points(np.array([0, 5, 4, 6, 0, 1, 0, 7.0]), 2).tolist()
    [3, 4]
    """
    return _deep(values, _without_wiggles(values, _extremes(values), least), least)


def tooth_swings(values: Array, band: float, share: float = _TOOTH_SHARE) -> NDArray[np.intp]:
    """The turning points that are large enough to be a tooth's. `band` is the range of the noise."""
    extremes = _without_wiggles(values, _extremes(values), band)
    points = _deep(values, extremes, band)
    if len(points) < 3:
        return points
    heights = np.abs(np.diff(values[points]))
    usual = quantile(np.minimum(heights[1:], heights[:-1]), 0.8)
    return _deep(values, extremes, max(band, share * usual))


def flat_lengths(values: Array, band: float) -> NDArray[np.intp]:
    """The readings, cut into stretches that each stay within `band`."""
    starts, low, high = [0], float(values[0]), float(values[0])
    for index, value in enumerate(values.tolist()):
        if value < low:
            low = value
        elif value > high:
            high = value
        if high - low > band:
            starts.append(index)
            low = high = value
    return np.diff(starts, append=len(values))


def moving_share(values: Array, band: float, teeth: int) -> Array:
    """For each reading, how much of its time the gear was turning.

    A flat stretch is a rest or a level part of a tooth. Rests are few, so none counts for longer than
    the flats that come with every few teeth.
    """
    lengths = flat_lengths(values, band)
    longest = np.sort(lengths)[-min(len(lengths), max(_MOST_RESTS, teeth // 3))]
    return np.repeat(np.minimum(1.0, longest / lengths), lengths)


def distance_moved(values: Array, band: float) -> Array:
    """How far the slide went at each reading, without the noise within `band`."""
    at, slack, path = float(values[0]), band / 2, []
    for value in values.tolist():
        if value - slack > at:
            at = value - slack
        elif value + slack < at:
            at = value + slack
        path.append(at)
    return np.abs(np.diff(path, prepend=path[0]))


def quick_swings(values: Array) -> int:
    """How many swings came too quickly to be followed, if most did. Noise is judged by the quietest moment."""
    moves = np.abs(np.diff(values))
    if len(values) < _LEAST_QUICK + _QUIET or not moves.any():
        return 0
    step = float(moves[moves > 0].min())  # so few readings skip most levels, and the usual gap is no guide
    quietest = float(np.ptp(sliding_window_view(values, _QUIET), axis=1).min())
    lengths = np.diff(turning_points(values, _CLEAR_OF_NOISE * max(quietest, step)))
    is_quick = len(lengths) >= _LEAST_QUICK and lengths[lengths <= quantile(lengths, 0.75)].mean() <= _QUICK
    return len(lengths) if is_quick else 0
