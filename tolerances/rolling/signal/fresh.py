"""A gauge that is asked more often than it measures repeats itself. The repeats are not readings."""

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.signal.noise import quantile
from tolerances.rolling.trace import Array

_FEWEST_CHANGES = 8
_LEAST_REPEAT = 1.2  # below this, equal neighbors are as likely to be chance
_JUMP = 2.5  # steps: a slide that moved this far between two readings was not about to stand still
_MOST_BEATS = 4.5  # longer runs gather too much jitter to tell
_IN_STEP = 0.6  # of 1 for whole beats, and 0 for runs of any length


def sendings(values: Array, step: float) -> float:
    """How many times the gauge sends each reading; 1 if every one is fresh.

    While the slide is moving, each fresh reading differs from the last, so the shortest runs of equal values tell.

    >>> sendings(np.repeat(np.arange(20.0) ** 2, 4), 1.0)
    4.0
    """
    moves = np.diff(values)
    changes = np.flatnonzero(moves)
    if len(changes) <= _FEWEST_CHANGES:
        return 1.0
    lengths = np.diff(changes).astype(float)
    shortest = quantile(lengths, 0.05)
    # A poll that comes early or late makes a run one longer or shorter.
    single = lengths < 1.5 * (shortest + 0.5)
    if shortest > 1 and _in_step(lengths, float(lengths[single].mean())):
        return float(lengths[single].mean())
    jumps = np.sign(moves[changes]) * (np.abs(moves[changes]) > _JUMP * step)
    on_a_flank = single & (jumps[:-1] * jumps[1:] > 0)
    if on_a_flank.sum() < _FEWEST_CHANGES:
        return 1.0
    repeat = float(lengths[on_a_flank].mean())
    return repeat if repeat >= _LEAST_REPEAT else 1.0


def _in_step(lengths: Array, beat: float) -> bool:
    """Whether the runs are whole beats long, which those of a slow, smooth wave are not."""
    beats = lengths[lengths < _MOST_BEATS * beat] / beat
    return bool(np.cos(2 * np.pi * beats).mean() > _IN_STEP)


def fresh_readings(values: Array, step: float) -> NDArray[np.intp]:
    """Where each fresh reading was first sent. A long run of equal values holds one for each beat."""
    repeat = sendings(values, step)
    if repeat == 1:
        return np.arange(len(values))
    starts = np.append(0, np.flatnonzero(np.diff(values)) + 1)
    lengths = np.diff(starts, append=len(values))
    counts = np.maximum(1, np.rint(lengths / repeat)).astype(int)
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.asarray(
        np.repeat(starts, counts) + within * np.repeat(lengths, counts) // np.repeat(counts, counts)
    )
