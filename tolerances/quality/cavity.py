"""One cavity of a mold, as its rolls show it."""

import math
from collections.abc import Sequence

import numpy as np

from tolerances.model import Length, Model
from tolerances.rolling.evaluation import Harmonic

LEAST_ROLLS = 3


class CavityView(Model):
    """Amounts are None where there is not enough data. Each `doubt` is half a 95 % interval."""

    cavity: int
    rolls: int
    failed: int
    size_offset: Length | None = None  # the mean testing radius less mid-tolerance
    size_doubt: Length | None = None
    shrinkage_change: float | None = None  # add this to the shrinkage allowance
    off_center: Length | None = None
    off_center_doubt: Length | None = None
    direction: float | None = None  # of the high point, degrees on from the marked tooth
    harmonics: tuple[Harmonic, ...] = ()  # the mean trace: from the marked tooth, or else from its high point
    advice: tuple[str, ...] = ()


def mean_with_doubt(values: Sequence[float]) -> tuple[float, float]:
    from scipy.special import stdtrit

    error = float(np.std(values, ddof=1)) / math.sqrt(len(values))
    return float(np.mean(values)), float(stdtrit(len(values) - 1, 0.975)) * error
