"""Find an outline's end earlier in it, stretching it as a hand's speed would (dynamic time warping).

A misfit is the mean squared difference, in units of what two passes over one place may differ by: about 0.4 for the
same teeth, and 1.5 or more for other teeth. It does not depend on how large the teeth's swings are.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from tolerances.rolling.coverage.outline import Outline
from tolerances.rolling.trace import Array

_LONGEST_OVERLAP = 0.4  # of the outline
_SHORTEST_LOOP = 1 / 8  # of the outline
_LONG_WAVE = 0.8  # pitches that are smoothed over to part the long waves from the teeth
_MASTER = 6.3  # µm that the long waves of two passes may differ by, through the master's runout
# What the teeth of two passes may differ by:
_TOOTH_DOUBT = 0.1  # of their usual swing, with the noise's
_CREST_DOUBT = 0.7  # of the outline's bend
_FLANK_DOUBT = 0.28  # of its slope, since two points may be up to half a step apart
_WORST_POINT = np.float32(3)  # so that a speck of dirt or a slip of the hand does not decide
_STRETCH = np.float32(1.5)  # the cost of passing over a point, or of dwelling on one
_NEVER = np.float32(1e6)


@dataclass(frozen=True)
class Repeat:
    """The last samples of a roll, found again earlier in it."""

    misfit: float
    late: Array
    early: Array  # the sample that each of `late` lies on


class EndMatches:
    """Every place where the outline's end may have been seen before. Points are counted back from the end."""

    def __init__(self, outline: Outline, shortest_overlap: float) -> None:
        width = _LONG_WAVE * len(outline.heights) / outline.teeth
        long_waves: Array = gaussian_filter1d(outline.heights, width)
        teeth: Array = outline.heights - long_waves
        anywhere = _TOOTH_DOUBT * math.hypot(teeth.std(), 3 * outline.noise)
        variances: Array = (anywhere**2 + (_CREST_DOUBT * outline.bends) ** 2) / 2
        # At the two ends, nothing shows where the long waves go on.
        kept = slice(-1 - int(width), int(width), -1)
        self._samples = outline.samples[kept]
        teeth, slopes, variances, long_waves = (
            each[kept].astype(np.float32)
            for each in (teeth, _FLANK_DOUBT * np.gradient(outline.heights), variances, long_waves / _MASTER)
        )
        count = len(teeth)
        rows, shortest = int(_LONGEST_OVERLAP * count), int(_SHORTEST_LOOP * count)
        self._costs = np.full((rows + 1, count + 2), _NEVER)
        self._costs[0, shortest:] = 0
        for row in range(rows):
            first = shortest + row
            spread = variances[row] + variances[first:] + np.maximum(slopes[first:] * slopes[row], 0)
            misfits = np.minimum((teeth[first:] - teeth[row]) ** 2 / spread, _WORST_POINT)
            misfits += np.minimum((long_waves[first:] - long_waves[row]) ** 2, _WORST_POINT)
            before = self._costs[row, first:]
            best = np.minimum(np.minimum(before[:-2], before[2:]) + _STRETCH, before[1:-1])
            np.add(best, misfits, out=self._costs[row + 1, first + 2 :])
        # A match holds for all the rows, or until it reaches the outline's first point.
        inside, short = (
            np.arange(shortest + rows, count),
            np.arange(rows - 1, int(shortest_overlap * count), -1),
        )
        self._overlaps = np.append(np.full(len(inside), rows), short)
        self._ends = np.append(inside, np.full(len(short), count - 1))
        self.misfits: Array = self._costs[self._overlaps, self._ends + 2] / self._overlaps

    @property
    def loops(self) -> tuple[Array, Array]:
        """For each match, two samples that it takes for one place."""
        return self._samples[self._ends], self._samples[self._overlaps - 1]

    def repeat(self, match: int) -> Repeat:
        column, path = int(self._ends[match]), []
        for row in range(int(self._overlaps[match]) - 1, -1, -1):
            path.append(column)
            skip, cost, dwell = self._costs[row, column : column + 3].tolist()
            column -= min((cost, 1), (skip + _STRETCH, 2), (dwell + _STRETCH, 0))[1]
        return Repeat(float(self.misfits[match]), self._samples[len(path) - 1 :: -1], self._samples[path])
