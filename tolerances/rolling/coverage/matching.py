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

# Friction and play change sign with the direction, so the way back may read higher or lower than the way out.
# These gaps between the two ways, in µm, reach 10 to either side. Wider steps would let some fall between two.
_GAPS = (1, 2, 3, 4, 5, 6.1, 7.3, 8.6, 10, 11.6, 13.4, 15.4, 17.6, 20)
_GAP_DOUBT = 0.045  # of a gap, since the true one lies between two of these
_MOST_ROWS = 400  # points that are matched at every gap: 40 teeth tell as much as more do, and take less time
# Costs. Each freedom also helps a true turn to pass for its mirror image, so none is cheaper than rocking needs.
_GAP_WORST_POINT = 4
_GAP_STRETCH = 1.125
_GAP_JUMP = 60
_NEXT_GAP = 20  # for a gap that changes along the gear
_REVERSAL = 40  # over the gap in µm: a small gap that changes sign at will would only follow the noise
_CROSSING = 2  # for each point while the slide crosses the gap: no better than other teeth fit
_TICKS = 8  # to a unit of cost. Whole numbers of 16 bits are twice as quick, and hold _MOST_ROWS of them
_NEVER_TICKS = 15_000


def _parts(outline: Outline) -> tuple[Single, Single, Single]:
    """Heights; half the slopes, since on a flank two points may be half a step apart; and each point's variance."""
    heights = outline.heights.astype(np.float32)
    # Readings catch a sharp crest at another height each time.
    bends = maximum_filter1d(np.abs(np.diff(heights, 2, prepend=heights[0], append=heights[-1])), 3)
    variances = (outline.noise**2 + _SLACK**2 + (_CREST_DOUBT * bends) ** 2).astype(np.float32)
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
        heights, slopes, variances = _parts(outline)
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
    heights, slopes, variances = _parts(outline)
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


def shifted_misfit(outline: Outline, start: int, *, folded: bool = False) -> float:
    """As `backward_misfit`, for a slide that reads differently on the way back. It takes several times as long.

    The gap between the two ways keeps about its size, and changes sign wherever the gear is turned back.
    """
    heights, slopes, variances = _parts(outline)
    mirrored, mirrored_slopes, count = heights[::-1].copy(), -slopes[::-1], len(heights)
    rows = range(start, count)[:_MOST_ROWS] if folded else range(start, count)[-_MOST_ROWS:]
    # One lane for each gap, in order, so that the lanes reversed are those of the opposite sign.
    gaps = np.array([*(-gap for gap in reversed(_GAPS)), 0, *_GAPS], dtype=np.float32)[:, None]
    sizes, doubts = np.abs(gaps), (_GAP_DOUBT * gaps) ** 2
    reversal = (_TICKS * _REVERSAL / np.maximum(sizes, 1)).astype(np.int16)
    worst, stretch = _TICKS * _GAP_WORST_POINT, round(_TICKS * _GAP_STRETCH)
    # The cost of the best path to each point: of those that hold their gap, and of those that are crossing it.
    costs = np.zeros((2, len(gaps), count + 2), dtype=np.int16)
    costs[..., :2] = _NEVER_TICKS
    if folded:
        costs[..., 2 + count // 20 :] = _NEVER_TICKS
    for row in rows:
        apart, alike = heights[row] - mirrored, slopes[row] * mirrored_slopes
        misfits = np.square(apart - gaps)
        misfits /= (variances[row] + np.maximum(alike, 0)) / _TICKS + doubts / _TICKS
        # While it crosses, the slide moves the same way on both passes, so against its mirror image.
        within = np.where(alike <= 0, np.abs(apart), np.inf) < sizes
        held, crossing = np.minimum(np.minimum(costs[..., :-2], costs[..., 2:]) + stretch, costs[..., 1:-1])
        if not folded:
            best = held.min(axis=1, keepdims=True)
            np.minimum(held, np.minimum(best, best[::-1]) + _TICKS * _GAP_JUMP, out=held)
        costs[1, :, 2:] = np.minimum(crossing, held + reversal) + (
            worst - within * np.int16(worst - _TICKS * _CROSSING)
        )
        drifted = held + _TICKS * _NEXT_GAP
        np.minimum(held[1:], drifted[:-1], out=held[1:])
        np.minimum(held[:-1], drifted[1:], out=held[:-1])
        np.minimum(held, crossing[::-1], out=held)
        np.add(held, np.minimum(misfits + 0.5, worst).astype(np.int16), out=costs[0, :, 2:])
    return float(costs[0].min()) / _TICKS / len(rows)
