"""Shewhart control charts with run rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tolerances.errors import InputError
from tolerances.rolling.signal.noise import Mask
from tolerances.rolling.trace import Array

# Mean and standard deviation of the range of 2 to 25 standard normal values.
_D2 = (
    1.128, 1.693, 2.059, 2.326, 2.534, 2.704, 2.847, 2.970, 3.078, 3.173, 3.258, 3.336,
    3.407, 3.472, 3.532, 3.588, 3.640, 3.689, 3.735, 3.778, 3.819, 3.858, 3.895, 3.931,
)  # fmt: skip
_D3 = (
    0.8525, 0.8884, 0.8798, 0.8641, 0.8480, 0.8332, 0.8198, 0.8078, 0.7971, 0.7873, 0.7785, 0.7704,
    0.7630, 0.7562, 0.7499, 0.7441, 0.7386, 0.7335, 0.7287, 0.7242, 0.7199, 0.7159, 0.7121, 0.7084,
)  # fmt: skip
LARGEST_SUBGROUP = 25
BASELINE = 25  # the first points of a chart, that its limits come from
# Degrees of freedom of the chi distribution that scatters as the estimate does: 1 / (2 CV²) + 1/4.
_MOVING_RANGE_FREEDOM = 0.605  # a range; neighboring ones share a value
_SMALL_SAMPLE_FREEDOM = 0.25

RULES = {
    "beyond": "beyond a control limit",
    "two_of_three": "2 of 3 beyond two sigma",
    "four_of_five": "4 of 5 beyond one sigma",
    "run": "8 in a row on one side",
    "trend": "6 in a row rising or falling",
}


@dataclass(frozen=True)
class ControlChart:
    points: tuple[float, ...]
    center: float
    lower: tuple[float, ...]  # a limit a point, since subgroups may differ in size
    upper: tuple[float, ...]
    signals: dict[int, str]  # by point: the first rule that it breaks
    sigma: float = 0.0  # of single values, behind the limits


@dataclass(frozen=True)
class Within:
    """The short-term standard deviation, and the degrees of freedom that it is known with."""

    sigma: float
    freedom: float
    by_moving_range: bool


def within_spread(subgroups: Sequence[Sequence[float]]) -> Within:
    """R̄/d2, each range weighed by its precision. From the moving range, where most values stand alone."""
    if max(map(len, subgroups)) > LARGEST_SUBGROUP:
        raise InputError(f"A subgroup has more than {LARGEST_SUBGROUP} values. Use smaller subgroups.")
    values = [value for group in subgroups for value in group]
    ranged = [group for group in subgroups if len(group) > 1]
    if 2 * sum(map(len, ranged)) <= len(values):
        sigma = float(np.abs(np.diff(values)).mean()) / _D2[0]
        return Within(sigma, _MOVING_RANGE_FREEDOM * (len(values) - 1) + _SMALL_SAMPLE_FREEDOM, True)
    sigmas = [(max(group) - min(group)) / _D2[len(group) - 2] for group in ranged]
    weights = [(_D2[len(group) - 2] / _D3[len(group) - 2]) ** 2 for group in ranged]
    return Within(float(np.average(sigmas, weights=weights)), sum(weights) / 2 + _SMALL_SAMPLE_FREEDOM, False)


def within_sigma(subgroups: Sequence[Sequence[float]]) -> float:
    return within_spread(subgroups).sigma


def broken_rules(scores: Array) -> dict[str, Mask]:
    """Mark the points that break each rule. The last axis of these standard scores is time."""

    def among_last(points: int, marks: Mask) -> Array:
        counts = np.cumsum(marks.astype(float), axis=-1)
        counts[..., points:] -= counts[..., :-points].copy()
        return counts

    def on_one_side(values: Array, beyond: float, least: int, points: int) -> Mask:
        high, low = values > beyond, values < -beyond
        return (high & (among_last(points, high) >= least)) | (low & (among_last(points, low) >= least))

    return {
        "beyond": np.abs(scores) > 3,
        "two_of_three": on_one_side(scores, 2, 2, 3),
        "four_of_five": on_one_side(scores, 1, 4, 5),
        "run": on_one_side(scores, 0, 8, 8),
        "trend": on_one_side(np.diff(scores, prepend=scores[..., :1]), 0, 5, 5),
    }


def control_charts(
    subgroups: Sequence[Sequence[float]],
    baseline: int = BASELINE,
    *,
    floor: float | None = None,
    fixed: tuple[float, float] | None = None,
) -> tuple[ControlChart, ControlChart]:
    """X̄ and R; or individuals and moving range, for subgroups of one.

    Limits come from the first `baseline`, or from a `fixed` center and standard deviation.
    """
    if len(subgroups) < 2:
        raise InputError("A control chart needs two subgroups or more. Inspect more gears.")
    sigma = max(within_sigma(subgroups[:baseline]), 1e-12)
    center = float(np.concatenate([list(group) for group in subgroups[:baseline]]).mean())
    center, sigma = fixed or (center, sigma)
    means = [sum(group) / len(group) for group in subgroups]
    errors = [sigma / math.sqrt(len(group)) for group in subgroups]
    scores = [(mean - center) / error for mean, error in zip(means, errors, strict=True)]
    marks = broken_rules(np.array(scores))
    broken = {
        index: next((rule for rule in RULES if marks[rule][index]), None) for index in range(len(scores))
    }
    location = ControlChart(
        tuple(means),
        center,
        tuple(max(center - 3 * error, -math.inf if floor is None else floor) for error in errors),
        tuple(center + 3 * error for error in errors),
        {index: rule for index, rule in broken.items() if rule},
        sigma,
    )
    sizes = [max(2, len(group)) for group in subgroups]
    ranges = [max(group) - min(group) for group in subgroups]
    if max(map(len, subgroups)) == 1:
        ranges = [0.0, *np.abs(np.diff(means)).tolist()]
    upper = [sigma * (_D2[size - 2] + 3 * _D3[size - 2]) for size in sizes]
    spread = ControlChart(
        tuple(ranges),
        sigma * _D2[round(float(np.median(sizes))) - 2],
        tuple(max(0.0, sigma * (_D2[size - 2] - 3 * _D3[size - 2])) for size in sizes),
        tuple(upper),
        {index: "beyond" for index, each in enumerate(ranges) if each > upper[index]},
    )
    return location, spread


def drift(values: Sequence[float], low: float | None, high: float) -> int:
    """+1 or -1 if the latest values have moved from the earlier ones toward a limit; else 0.

    An alarm at the station must be rare, so it takes a shift that is both sure and worth acting on.
    """
    if len(values) < 15:
        return 0
    earlier, latest = values[: min(25, len(values) - 5)], values[-5:]
    center, sigma = float(np.mean(earlier)), within_sigma([[value] for value in earlier])
    shift = float(np.median(latest)) - center
    limit = high if shift > 0 else low
    if limit is None or abs(shift) < max(2.5 * sigma, 0.15 * abs(limit - center)):
        return 0
    return 1 if shift > 0 else -1


@dataclass(frozen=True)
class Comparison:
    """The values before and after an event. `doubt` is half the 95 % interval of the shift, by Welch."""

    counts: tuple[int, int]
    means: tuple[float, float]
    sigmas: tuple[float, float]
    shift: float
    doubt: float


def compare(before: Sequence[float], after: Sequence[float]) -> Comparison | None:
    """Compare the values before and after. That takes three on each side, or gives None."""
    from scipy.special import stdtrit

    if min(len(before), len(after)) < 3:
        return None
    sigmas = float(np.std(before, ddof=1)), float(np.std(after, ddof=1))
    means = float(np.mean(before)), float(np.mean(after))
    early, late = sigmas[0] ** 2 / len(before), sigmas[1] ** 2 / len(after)
    doubt = 0.0
    if early + late > 0:
        freedom = (early + late) ** 2 / (early**2 / (len(before) - 1) + late**2 / (len(after) - 1))
        doubt = float(stdtrit(freedom, 0.975)) * math.sqrt(early + late)
    return Comparison((len(before), len(after)), means, sigmas, means[1] - means[0], doubt)
