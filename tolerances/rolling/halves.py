"""Was each of two pulses a tooth counted as a tooth? Then every other one differs."""

import math

import numpy as np

from tolerances.rolling.noise import quantile
from tolerances.rolling.trace import Array
from tolerances.rolling.tracking import BINS, Track

_FLIP_COST = 4  # in pulses that alternate


def zigzag_errors(levels: Array, track: Track) -> float:
    """By how many standard errors every other tooth differs, in level or in length."""
    scores = [0.0]
    marks = np.arange(math.ceil(track.phase[0]), track.phase[-1])
    lengths = np.diff(np.interp(marks, track.phase, np.arange(len(track.phase))))
    for series in (levels[0::2], levels[1::2], lengths):
        if len(series) < 8:
            continue
        zigzag = np.diff(series, 4) * (-1) ** np.arange(len(series) - 4)
        middle = quantile(zigzag, 0.5)
        # Differenced scatter zigzags 1.9 times as readily as independent values.
        error = 1.9 * quantile(np.abs(zigzag - middle), 0.68) / math.sqrt(len(zigzag))
        scores.append(abs(middle) / max(error, 1e-12))
    return max(scores)


def alternation(even: Array, track: Track) -> float:
    """How steadily tall and short pulses take turns. Teeth that merely scatter give about 0, and rarely 1.

    A missed pulse swaps the turns, and would cancel a plain zigzag. So they may swap, at a cost.
    """
    side, near = 3 * BINS // 4, BINS // 4
    first = (int(track.tooth.argmax()) - round(track.phase[0] * BINS) - side) % BINS + side
    pulses = even[np.arange(first, len(even) - side, BINS)[:, None] + np.arange(-side, side + 1)]
    feet = (pulses[:, :side].min(axis=1) + pulses[:, side + 1 :].min(axis=1)) / 2
    heights = pulses[:, side - near : side + near + 1].max(axis=1) - feet
    zigzag = np.diff(heights, 2) * (-1) ** np.arange(len(heights) - 2)
    votes = np.clip(zigzag / (quantile(np.abs(zigzag), 0.5) + 1e-6), -1, 1)
    up = down = 0.0
    for vote in votes.tolist():
        up, down = max(up, down - _FLIP_COST) + vote, max(down, up - _FLIP_COST) - vote
    return (max(up, down) / len(votes) - 0.4) * math.sqrt(len(votes))
