"""The verdict of an initial process study, as PPAP asks for one. Its figures are from a summary of the manual."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tolerances.quality.capability import Capability
from tolerances.quality.control import broken_rules, within_sigma

USUAL_TARGET, LEAST_TO_ASK = 1.67, 1.33
LEAST_PIECES, LEAST_SUBGROUPS, LEAST_OF_A_CAVITY = 100, 25, 25
_SHUFFLES = 999
_SELDOM = 0.003  # so that a study of many cavities is seldom called unstable by chance
_FAR = 6  # standard errors: no order of the values explains a point so far out

# The worst first.
StudyVerdict = Literal[
    "not_capable", "unstable", "redo", "too_few", "no_index", "ask_the_customer", "capable"
]


@dataclass(frozen=True)
class Stability:
    signals: int  # points that break a run rule
    by_chance: int  # the most that the same values give in random orders, but seldom
    far_out: bool

    @property
    def is_stable(self) -> bool:
        return self.signals <= self.by_chance and not self.far_out


def stability(subgroups: Sequence[Sequence[float]], cavities: Sequence[Hashable] = ()) -> Stability:
    """Count a chart's signals, and compare that with the same values in random orders.

    The run rules together flag most long charts of a stable process, and a skewed one more often still. `cavities`
    name each value's; their own levels are taken out, since they would widen the limits and hide a drift.
    """
    values = np.concatenate([list(group) for group in subgroups]).astype(float)
    for cavity in set(cavities) or {None}:
        own = np.array([each == cavity for each in cavities or [None] * len(values)])
        values[own] -= values[own].mean()
    sizes = np.array([len(group) for group in subgroups])
    starts = np.cumsum(sizes) - sizes
    sigma = max(within_sigma([each.tolist() for each in np.split(values, starts[1:])]), 1e-12)
    # A drift leaves the short-term spread small, and a shuffle does not, so each has its own.
    orders = np.random.default_rng(0).permuted(np.tile(values, (_SHUFFLES, 1)), axis=1)
    rows = np.vstack([values, orders])
    if sizes.max() == 1:
        spreads = np.abs(np.diff(rows)).mean(axis=1)
    else:
        spreads = (
            np.maximum.reduceat(rows, starts, axis=1) - np.minimum.reduceat(rows, starts, axis=1)
        ).mean(axis=1)
    sigmas = sigma * np.maximum(spreads, 1e-12) / max(spreads[0], 1e-12)
    scores = np.add.reduceat(rows, starts, axis=1) / np.sqrt(sizes) / sigmas[:, None]
    signals = np.any(list(broken_rules(scores).values()), axis=0).sum(axis=1)
    by_chance = np.quantile(signals[1:], 1 - _SELDOM, method="higher")
    return Stability(int(signals[0]), int(by_chance), bool(np.abs(scores[0]).max() > _FAR))


def study_verdict(
    found: Capability | None, outside: int, *, enough: bool, stable: bool, target: float
) -> StudyVerdict:
    """An index means nothing until there are enough pieces of a stable process. One bad piece speaks at once."""
    if outside:
        return "not_capable"
    if not stable:
        return "unstable"
    if not enough:
        return "too_few"
    if found is None or found.ppk is None:
        return "no_index"
    ppk = round(found.ppk, 2)  # as it is printed
    return "capable" if ppk >= target else "ask_the_customer" if ppk >= LEAST_TO_ASK else "not_capable"
