"""Was the gear turned back? Then the trace is its own mirror image about that place.

Each test here sees some reversals that the others miss.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d

from tolerances.rolling.noise import Noise, quantile
from tolerances.rolling.trace import Array
from tolerances.rolling.tracking import BINS, Track

_SLIP = BINS  # how far the two sides of a fold may slide apart
_CENTER_STEP = 3 * BINS // 8
_STRIDE = BINS // 16
_FOLD_MISFIT = 1.2  # mean square, in noise variances


def mirror_mismatch(levels: Array) -> float:
    """How closely the typical stretch of four teeth is found again, backward, somewhere else."""
    windows = sliding_window_view(levels - levels.mean(), 9).copy()
    # A lopsided tooth reads a little higher or lower backward, so the two mean heights count for less.
    for half in (windows[:, 0::2], windows[:, 1::2]):
        half -= 0.75 * half.mean(axis=1, keepdims=True)
    norms = (windows**2).sum(axis=1)
    squares = norms[:, None] + norms - 2 * windows @ windows[:, ::-1].T
    apart = np.abs(np.arange(len(windows))[:, None] - np.arange(len(windows)))
    squares[(apart % 2 == 1) | (apart < 4)] = np.inf
    return math.sqrt(max(0.0, quantile(squares.min(axis=1), 0.35)) / 7)


def _turning_values(values: Array, least: float) -> Array:
    """Each crest and trough that is at least `least` deep. Unlike levels, these owe nothing to the tracking."""
    changes = np.diff(values)
    moved = np.flatnonzero(changes)
    turns = values[moved[1:][changes[moved[1:]] * changes[moved[:-1]] < 0]].tolist()
    found, rising = [float(values[0])], True
    for value in turns:
        if (value > found[-1]) == rising:
            found[-1] = value
        elif abs(value - found[-1]) >= least:
            found.append(value)
            rising = not rising
    return np.array(found[1:])


def mirrored_turns(values: Array, track: Track, noise: Noise, scatter: float, teeth: int) -> bool:
    length = max(1, round(len(values) / (track.phase[-1] - track.phase[0]) / 12))
    smooth = uniform_filter1d(values[track.phase <= track.phase[0] + 2 * teeth], length, mode="nearest")
    turns = _turning_values(smooth, max(noise.band, 0.15 * float(np.ptp(track.tooth))))
    return 16 <= len(turns) <= 2500 and mirror_mismatch(turns) < max(0.45 * scatter, 0.7 * noise.sigma)


def folds(even: Array, sigma: float, teeth: int) -> bool:
    """Whether the trace, in even steps of phase, can be folded onto itself to within the noise.

    The two sides may stretch, since a lopsided tooth is tracked a little differently backward.
    This is for gears with few teeth, whose steep runout blurs the levels. On others it only raises false alarms.
    """
    if teeth > 60:
        return False
    reach = int(0.45 * teeth * BINS)
    scaled = (even[: 2 * teeth * BINS] - even[0]) / sigma
    # Steep parts weigh less, since a slip of half a step shows most there.
    weights = 1 / (1 + (np.gradient(scaled) / 2) ** 2)
    distances = range(BINS // 2, reach, _STRIDE)
    centers = np.arange(reach, len(scaled) - reach, _CENTER_STEP)
    behind = sliding_window_view(np.pad(scaled, _SLIP, constant_values=np.inf), 2 * _SLIP + 1)
    # For each center and each slip, the least sum of squares so far.
    scores = np.zeros((len(centers), 2 * _SLIP + 1))
    for distance in distances:
        for _ in range(_STRIDE - 1):
            slid = scores + 0.15
            np.minimum(scores[:, 1:], slid[:, :-1], out=scores[:, 1:])
            np.minimum(scores[:, :-1], slid[:, 1:], out=scores[:, :-1])
        ahead = centers + distance
        misfit = (scaled[ahead, None] - behind[centers - distance]) ** 2 * weights[ahead, None]
        scores += np.minimum(misfit, 16)
        alive = scores.min(axis=1) < _FOLD_MISFIT * len(distances)
        if not alive.any():
            return False
        centers, scores = centers[alive], scores[alive]
    return True
