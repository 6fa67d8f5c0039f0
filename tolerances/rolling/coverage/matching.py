"""Lay an outline over itself, stretching it as a hand's speed would (dynamic time warping).

A misfit is the mean squared difference, in units of what noise explains: about 0.5 for the same teeth, and
2 or more for other teeth.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from tolerances.rolling.coverage.outline import Outline
from tolerances.rolling.trace import Array

Single = NDArray[np.float32]

END_SHARE = 2 / 7  # of the outline that is looked for again: all the overlap of 1.4 turns
_SHORTEST_LOOP = 1 / 8  # of the outline
_SLACK = 0.4  # µm that two passes over one place differ by, beyond noise
_CREST_DOUBT = 0.15  # of the outline's bend at a point
_WORST_POINT = np.float32(5)  # so that a speck of dirt or a slip of the hand does not decide
_STRETCH = np.float32(0.8)  # the cost of passing over a point, or of dwelling on one
_JUMP = np.float32(35)  # the cost of going on elsewhere, backward: several teeth that do not fit
_MASTER_RUNOUT = np.float32(7)  # µm that a sound master adds between one revolution and the next
_MASTER_PACE = np.float32(0.15)  # the share of each difference that is put down to the master
_NEVER = np.float32(1e6)


def parts_of(outline: Outline, crest_doubt: float = _CREST_DOUBT) -> tuple[Single, Single, Single]:
    """Heights; half the slopes, since on a flank two points may be half a step apart; and each point's variance."""
    heights = outline.heights.astype(np.float32)
    # Readings catch a sharp crest at another height each time.
    bends = maximum_filter1d(np.abs(np.diff(heights, 2, prepend=heights[0], append=heights[-1])), 3)
    variances = (outline.noise**2 + _SLACK**2 + (crest_doubt * bends) ** 2).astype(np.float32)
    return heights, np.gradient(heights) / np.float32(2), variances


@dataclass(frozen=True)
class Repeat:
    """The last points of an outline, found again earlier in it."""

    misfit: float
    late: NDArray[np.intp]
    early: NDArray[np.intp]  # the point that each of `late` lies on


class EndMatches:
    """Every place where the outline's end may have been seen before. Points are counted back from the end."""

    def __init__(self, outline: Outline) -> None:
        heights, slopes, variances = parts_of(outline)
        heights, slopes = heights[::-1].copy(), slopes[::-1].copy()
        count = self._count = len(heights)
        rows, shortest = int(END_SHARE * count), int(_SHORTEST_LOOP * count)
        # For each earlier point: the best path's cost so far, and the offset that the master has on that path.
        offsets = np.pad(np.clip(heights - heights[0], -_MASTER_RUNOUT, _MASTER_RUNOUT), (2, 0))
        self._costs = np.full((rows + 1, count + 2), _NEVER)
        self._costs[0, shortest:] = offsets[shortest:] ** 2 / 2
        for row in range(rows):
            first, variance = shortest + row, variances[-1 - row]
            before, offset = self._costs[row, first:], offsets[first:]
            cost, skip, dwell = before[1:-1], before[:-2] + _STRETCH, before[2:] + _STRETCH
            carried = np.where(skip < cost, offset[:-2], offset[1:-1])
            cost = np.minimum(cost, skip)
            carried = np.where(dwell < cost, offset[2:], carried)
            apart = heights[first:] - heights[row] - carried
            weighed = apart / (variance + np.maximum(slopes[first:] * slopes[row], 0))
            self._costs[row + 1, first + 2 :] = np.minimum(cost, dwell) + np.minimum(
                apart * weighed, _WORST_POINT
            )
            carried += _MASTER_PACE * np.maximum(np.minimum(weighed * variance, 2), -2)
            offset[2:] = np.maximum(np.minimum(carried, _MASTER_RUNOUT), -_MASTER_RUNOUT)
        # A match holds for all the rows, or until it reaches the outline's first point.
        inside, short = np.arange(shortest + rows, count), np.arange(rows - 1, count // 10, -1)
        self.overlaps = np.append(np.full(len(inside), rows), short)
        self._ends = np.append(inside, np.full(len(short), count - 1))
        self.misfits: Array = self._costs[self.overlaps, self._ends + 2] / self.overlaps

    @property
    def loops(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each match, two points of the outline that it takes for one place."""
        return self._count - 1 - self._ends, self._count - self.overlaps

    def repeat(self, match: int) -> Repeat:
        column, path = int(self._ends[match]), []
        for row in range(int(self.overlaps[match]) - 1, -1, -1):
            path.append(column)
            skip, cost, dwell = self._costs[row, column : column + 3].tolist()
            column -= min((cost, 1), (skip + _STRETCH, 2), (dwell + _STRETCH, 0))[1]
        late = np.arange(self._count - len(path), self._count)
        return Repeat(float(self.misfits[match]), late, self._count - 1 - np.array(path))


def backward_misfit(outline: Outline, start: int, *, folded: bool = False) -> float:
    """How well the outline from `start` on can be pieced together from its own mirror image.

    A rocked gear passes every place in both directions, wherever it is turned back, so it fits to within noise.
    If `folded`, the outline is laid on its mirror image end to end, as for a gear that went out and came back.
    """
    heights, slopes, variances = parts_of(outline)
    mirrored, mirrored_slopes = heights[::-1].copy(), -slopes[::-1]
    costs = np.zeros(len(heights) + 2, dtype=np.float32)
    costs[:2] = _NEVER
    if folded:
        costs[2 + len(heights) // 20 :] = _NEVER
    jump = _NEVER if folded else _JUMP
    for first in range(start, len(heights), 32):
        rows = slice(first, first + 32)
        misfits = (heights[rows, None] - mirrored) ** 2
        misfits /= variances[rows, None] + np.maximum(slopes[rows, None] * mirrored_slopes, 0)
        for misfit in np.minimum(misfits, _WORST_POINT):
            best = np.minimum(np.minimum(costs[:-2], costs[2:]) + _STRETCH, costs[1:-1])
            np.add(np.minimum(best, best.min() + jump), misfit, out=costs[2:])
    return float(costs.min()) / (len(heights) - start)
