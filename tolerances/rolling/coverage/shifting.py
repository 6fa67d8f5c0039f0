"""Lay an outline over its mirror image, on a slide that reads differently on the way back.

Friction and play change sign with the direction, so there may be a gap between the two ways. Each gap that is tried
has a lane of its own. The lanes are in order, so that reversed they are those of the opposite sign.
"""

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.coverage.matching import Single, parts_of
from tolerances.rolling.coverage.outline import Outline

Ticks = NDArray[np.int16]

_TICKS = 8  # to a unit of cost. Whole numbers of 16 bits are twice as quick, and hold the most rows of either match
_NEVER = 15_000

# Gaps in µm, for a shift of up to 10 to either side. Wider steps would let some fall between two.
_GAPS = (0.7, 1.4, 2.1, 2.9, 3.8, 4.8, 5.9, 7.2, 8.8, 10.7, 13, 16, 20)
_GAP_DOUBT = 0.1  # of a gap, since the true one lies between two of these, and strays along the gear
_CREST_DOUBT = 0.5  # of a bend: friction flattens a crest's far side, which is the other side going back
_FLANK_DOUBT = 0.8  # of the plain match's allowance on a flank, since the crests' doubt reaches there too
_MOST_ROWS = 500  # points that are matched at every gap: 50 teeth tell as much as more do, and take less time
_REVERSAL_REACH = 0.4  # pitches around a reversal in which the slide may be crossing the gap
# Costs. Each freedom also helps a true turn to pass for its mirror image, so none is cheaper than rocking needs.
_WORST_POINT = 3
_STRETCH = 0.5
_NEXT_LEG = 17  # for going on from the last leg to the coming one, which any rocking may need once a leg
_JUMP = 150  # for going on anywhere else, which only very uneven rocking needs
_NEXT_GAP = 32  # for a gap that changes along the gear
_CROSSING = 1  # for each point while the slide crosses the gap

# A way out and back has only one way to lie on itself. So that match can afford to let the gap change sign anywhere.
_FOLD_GAPS = (1, 2, 3, 4, 5, 6.1, 7.3, 8.6, 10, 11.6, 13.4, 15.4, 17.6, 20)
_FOLD_GAP_DOUBT = 0.045
_FOLD_MOST_ROWS = 400
_FOLD_WORST_POINT = 4
_FOLD_STRETCH = 1.125
_FOLD_NEXT_GAP = 20
_FOLD_REVERSAL = 40  # over the gap in µm: a small gap that changes sign at will would only follow the noise
_FOLD_CROSSING = 2  # no better than other teeth fit


def shifted_misfit(outline: Outline, start: int) -> float:
    """As `backward_misfit`, with a gap: how much higher the later of two passes reads. It is several times slower.

    A rocked gear's trace is mirrored about its reversals, and the match is held to that. It runs through each reversal,
    where a point meets itself, and only there does the slide cross the gap. A true turn has no such places.
    """
    heights, slopes, variances = parts_of(outline, _CREST_DOUBT)
    mirrored, mirrored_slopes, count = heights[::-1].copy(), -slopes[::-1] * _FLANK_DOUBT, len(heights)
    rows, reach = range(start, count)[-_MOST_ROWS:], int(_REVERSAL_REACH * count / outline.teeth)
    gaps = _lanes(_GAPS)
    lowest, highest, doubts = np.minimum(gaps, 0), np.maximum(gaps, 0), (_GAP_DOUBT * gaps) ** 2 / _TICKS
    costs = np.zeros((len(gaps), count + 2), dtype=np.int16)
    costs[:, :2] = _NEVER
    for row in rows:
        itself = count - 1 - row  # the mirrored points before this one are later than the row
        apart = heights[row] - mirrored
        apart[:itself] *= -1
        spread = (variances[row] + np.maximum(slopes[row] * mirrored_slopes, 0)) / _TICKS + doubts
        misfits = np.square(apart - gaps)
        misfits /= spread
        near = slice(max(0, itself - reach), itself + reach + 1)
        beyond = apart[near] - np.minimum(np.maximum(apart[near], lowest), highest)
        np.minimum(misfits[:, near], _TICKS * _CROSSING + beyond**2 / spread[:, near], out=misfits[:, near])
        best = _stepped(costs, _STRETCH)
        _jump(best, itself)
        _drift(best, _NEXT_GAP)
        np.add(best, _in_ticks(misfits, _WORST_POINT), out=costs[:, 2:])
    return float(costs.min()) / _TICKS / len(rows)


def folded_misfit(outline: Outline) -> float:
    """The outline laid on its mirror image end to end, with a gap, as for a gear that went out and came back."""
    heights, slopes, variances = parts_of(outline)
    mirrored, mirrored_slopes, count = heights[::-1].copy(), -slopes[::-1], len(heights)
    rows, gaps = range(min(count, _FOLD_MOST_ROWS)), _lanes(_FOLD_GAPS)
    sizes, doubts = np.abs(gaps), (_FOLD_GAP_DOUBT * gaps) ** 2 / _TICKS
    reversal = (_TICKS * _FOLD_REVERSAL / np.maximum(sizes, 1)).astype(np.int16)
    worst, spared = _TICKS * _FOLD_WORST_POINT, np.int16(_TICKS * (_FOLD_WORST_POINT - _FOLD_CROSSING))
    # Of the paths that hold their gap, and of those that are crossing it.
    costs = np.full((2, len(gaps), count + 2), _NEVER, dtype=np.int16)
    costs[..., 2 : 2 + count // 20] = 0
    for row in rows:
        apart, alike = heights[row] - mirrored, slopes[row] * mirrored_slopes
        misfits = np.square(apart - gaps)
        misfits /= (variances[row] + np.maximum(alike, 0)) / _TICKS + doubts
        # While it crosses, the slide moves the same way on both passes, so against its mirror image.
        within = np.where(alike <= 0, np.abs(apart), np.inf) < sizes
        held, crossing = _stepped(costs, _FOLD_STRETCH)
        costs[1, :, 2:] = np.minimum(crossing, held + reversal) + (worst - within * spared)
        _drift(held, _FOLD_NEXT_GAP)
        np.minimum(held, crossing[::-1], out=held)
        np.add(held, _in_ticks(misfits, _FOLD_WORST_POINT), out=costs[0, :, 2:])
    return float(costs[0].min()) / _TICKS / len(rows)


def _lanes(gaps: tuple[float, ...]) -> Single:
    return np.array([*(-gap for gap in reversed(gaps)), 0, *gaps], dtype=np.float32)[:, None]


def _in_ticks(misfits: Single, worst: int) -> Ticks:
    ticks: Ticks = np.minimum(misfits + 0.5, _TICKS * worst).astype(np.int16)
    return ticks


def _stepped(costs: Ticks, stretch: float) -> Ticks:
    """The cost of the best path to each point, one row on: it may pass over a point, or dwell on one."""
    stretched = np.minimum(costs[..., :-2], costs[..., 2:]) + round(_TICKS * stretch)
    return np.asarray(np.minimum(stretched, costs[..., 1:-1]))


def _drift(costs: Ticks, cost: int) -> None:
    """Let each path move to the next gap."""
    drifted = costs + _TICKS * cost
    np.minimum(costs[1:], drifted[:-1], out=costs[1:])
    np.minimum(costs[:-1], drifted[1:], out=costs[:-1])


def _jump(costs: Ticks, itself: int) -> None:
    """Let each path go on elsewhere. From an earlier pass to a later one, the gap changes its sign."""
    earlier, later = costs[:, itself:], costs[:, : itself + 1]
    from_earlier = earlier.min(axis=1, keepdims=True)
    from_any = np.minimum(from_earlier, later.min(axis=1, keepdims=True))
    np.minimum(costs, np.minimum(from_any, from_any[::-1]) + _TICKS * _JUMP, out=costs)
    np.minimum(later, from_earlier[::-1] + _TICKS * _NEXT_LEG, out=later)
