"""Lay an outline over its mirror image, on a slide that may read differently on the way back.

Friction and play change sign with the direction, so there may be a gap between the two ways. Each gap that is tried
has a lane of its own. The lanes are in order, so that reversed they are those of the opposite sign.
"""

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.coverage.outline import Outline

Ticks = NDArray[np.int16]

_TICKS = 8  # to a unit of cost. Whole numbers of 16 bits are twice as quick, and hold the most rows
_NEVER = 15_000
_MOST_ROWS = 500  # points that are matched: 40 teeth tell as much as more do, and take less time

_WIDEST_GAP = 21  # µm, for a shift of up to 10 to either side
_LANES = 12  # to either side. With fewer, some gaps would fall between two
# What two passes over one place may differ by:
_SLACK = 0.4  # µm, beyond noise
_GAP_DOUBT = 0.1  # of a gap, since the true one lies between two lanes, and strays along the gear
_CREST_DOUBT = 0.55  # of a bend: friction flattens a crest's far side, which is the other side going back
_FLANK_DOUBT = 0.45  # of a slope
# Costs. Each freedom also helps a true turn to pass for its mirror image, so none is cheaper than rocking needs.
_WORST_POINT = 3
_STRETCH = 0.5
_NEXT_LEG = 17  # for going on from the last leg to the coming one, which any rocking may need once a leg
_JUMP = 110  # for going on anywhere else, which only very uneven rocking needs
_NEXT_GAP = 32  # for a gap that changes along the gear
_REVERSAL_REACH = 0.5  # pitches around a reversal in which the slide may be crossing the gap, at a cost of 1


def mirror_misfit(outline: Outline, start: int = 0, *, folded: bool = False, shifted: bool = True) -> float:
    """How well the outline from `start` on can be pieced together from its own mirror image.

    A rocked gear passes every place in both directions, so it fits to within noise: about 0.3. Its trace is mirrored
    about its reversals, and the match is held to that. It runs through each reversal, where a point meets itself,
    and only there does the slide cross the gap. If `folded`, there is just one: the gear went out and came back.
    """
    heights = outline.heights.astype(np.float32)
    slopes = np.gradient(heights) * np.float32(_FLANK_DOUBT)
    variances = (outline.noise**2 + _SLACK**2 + (_CREST_DOUBT * outline.bends) ** 2).astype(np.float32)
    mirrored, mirrored_slopes, count = heights[::-1].copy(), -slopes[::-1], len(heights)
    rows = range(count)[:_MOST_ROWS] if folded else range(start, count)[-_MOST_ROWS:]
    reach = int(_REVERSAL_REACH * count / outline.teeth)
    # Evenly spaced near none, and wider apart further out.
    gaps = np.sinh(np.linspace(-1, 1, 2 * _LANES + 1, dtype=np.float32)[:, None] * 3)
    gaps *= _WIDEST_GAP / gaps.max()
    gaps = gaps if shifted else gaps[[_LANES]]
    doubts = (_GAP_DOUBT * gaps) ** 2 / _TICKS
    costs = np.zeros((len(gaps), count + 2), dtype=np.int16)
    costs[:, :2] = _NEVER
    if folded:
        costs[:, 2 + count // 20 :] = _NEVER
    for row in rows:
        itself = count - 1 - row  # the mirrored points before this one are later than the row
        apart = heights[row] - mirrored
        apart[:itself] *= -1
        misfits = np.square(apart - gaps)
        misfits /= (variances[row] + np.maximum(slopes[row] * mirrored_slopes, 0)) / _TICKS + doubts
        near = misfits[:, max(0, itself - reach) : itself + reach + 1]
        np.minimum(near, _TICKS, out=near)
        best = np.minimum(np.minimum(costs[:, :-2], costs[:, 2:]) + round(_TICKS * _STRETCH), costs[:, 1:-1])
        if not folded:
            _jump(best, itself)
        drifted = best + _TICKS * _NEXT_GAP
        np.minimum(best[1:], drifted[:-1], out=best[1:])
        np.minimum(best[:-1], drifted[1:], out=best[:-1])
        np.add(best, np.minimum(misfits + 0.5, _TICKS * _WORST_POINT).astype(np.int16), out=costs[:, 2:])
    return float(costs.min()) / _TICKS / len(rows)


def _jump(costs: Ticks, itself: int) -> None:
    """Let each path go on elsewhere. From an earlier pass to a later one, the gap changes its sign."""
    earlier, later = costs[:, itself:], costs[:, : itself + 1]
    from_earlier = earlier.min(axis=1, keepdims=True)
    np.minimum(costs, min(from_earlier.min(), later.min()) + _TICKS * _JUMP, out=costs)
    np.minimum(later, from_earlier[::-1] + _TICKS * _NEXT_LEG, out=later)
