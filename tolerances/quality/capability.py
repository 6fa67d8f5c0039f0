"""Process capability, with 95 % confidence intervals."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy.special import bdtrc, chdtri, ndtr, ndtri

from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.quality.control import within_spread
from tolerances.quality.distributions import FITS, Skewed
from tolerances.rolling.trace import Array

Distribution = Literal["normal"] | Skewed
Interval = tuple[float, float]

LEAST_VALUES = 5
_SELDOM = 0.02
_ROUNDING = 1e-9  # of a conversion of units


class Capability(Model):
    """An index is None where it does not apply. `fit` is the correlation of the probability plot."""

    count: int
    mean: float
    sigma_overall: float
    sigma_within: float
    distribution: Distribution
    fit: float
    cp: float | None = None
    cpk: float | None = None
    pp: float | None = None
    ppk: float | None = None
    intervals: dict[str, Interval]
    notes: tuple[str, ...] = ()
    outside: int = 0  # of the values, out of tolerance
    disagrees: bool = False  # more are than Ppk allows for


def _normal_indices(
    name: str, mean: float, sigma: float, count: int, freedom: float, low: float | None, high: float | None
) -> dict[str, tuple[float, Interval]]:
    room = min(math.inf if high is None else high - mean, math.inf if low is None else mean - low)
    index = room / (3 * sigma)
    half = 1.959964 * math.sqrt(1 / (9 * count) + index**2 / (2 * freedom))  # Bissell
    found = {f"{name}k": (index, (index - half, index + half))}
    if low is not None and high is not None:
        spread = (high - low) / (6 * sigma)
        least, most = (spread * math.sqrt(chdtri(freedom, p) / freedom) for p in (0.975, 0.025))
        found[name] = (spread, (least, most))
    return found


def _percentile_index(values: Array, high: float, distribution: Skewed) -> tuple[float, Interval]:
    """(USL - X50) / (X99.865 - X50), and its interval.

    Seeded samples of the fitted distribution show how far such a fit errs, and each error is turned round on this
    fit (a generalized pivot). On a log scale that is exact, but for the folded normal and a threshold.
    """
    points, fit = np.array([0.5, 0.99865]), FITS[distribution]
    fitted = fit(values[None, :])
    draws = int(np.clip(300_000 // len(values), 39, 399))
    chances = np.random.default_rng(0).uniform(1e-12, 1, draws * len(values))
    middle, tail = np.log(np.maximum(fitted(points)[0], 1e-300))
    middles, tails = np.log(fit(fitted(chances).reshape(draws, -1))(points)).T
    stretch = (tail - middle) / np.maximum(tails - middles, 1e-12)

    def index(log_middle: Array, log_tail: Array) -> Array:
        x50, x99865 = np.exp(log_middle), np.exp(np.minimum(log_tail, 300))
        return np.asarray((high - x50) / np.maximum(x99865 - x50, 1e-12))

    likely = index(middle + (middle - middles) * stretch, middle + (tail - middles) * stretch)
    least, most = np.quantile(likely, (0.025, 0.975), method="weibull")
    return float(index(middle, tail)), (float(least), float(most))


def is_outside(value: float, low: float | None, high: float | None) -> bool:
    return (low is not None and value < low - _ROUNDING) or (high is not None and value > high + _ROUNDING)


def _are_too_many(outside: int, count: int, ppk: float, sides: int) -> bool:
    """Tell whether a process with this index would seldom give so many out of tolerance."""
    share = min(1.0, sides * float(ndtr(-3 * ppk)))
    return outside > 0 and float(bdtrc(outside - 1, count, share)) < _SELDOM


def fitted_quantiles(values: Sequence[float], distribution: Distribution, chances: Array) -> Array:
    data = np.array(values)
    if distribution == "normal":
        return np.asarray(data.mean() + data.std(ddof=1) * ndtri(chances))
    return np.asarray(FITS[distribution](data[None, :])(chances)[0])


def capability(
    subgroups: Sequence[Sequence[float]],
    low: float | None = None,
    high: float | None = None,
    distribution: Distribution = "normal",
    *,
    outside: int | None = None,
) -> Capability:
    """The indices of values in subgroups; give subgroups of one for individuals, in the order made.

    Give the count `outside` the tolerance where the values alone do not show it.
    """
    values = np.array([value for group in subgroups for value in group], dtype=float)
    _check(values, low, high, distribution)
    mean, overall, within = float(values.mean()), float(values.std(ddof=1)), within_spread(subgroups)
    places = (np.arange(len(values)) + 0.625) / (len(values) + 0.25)
    notes = ["Under 30 values: go by the intervals."] if len(values) < 30 else []
    if distribution == "normal":
        indices = _normal_indices("pp", mean, overall, len(values), len(values) - 1, low, high)
        if within.by_moving_range and len(subgroups) < len(values):
            notes.append("Most values stand alone, so Cp and Cpk come from the moving range.")
        if within.sigma > 0:
            indices |= _normal_indices("cp", mean, within.sigma, len(values), within.freedom, low, high)
    else:
        assert high is not None
        indices = {"ppk": _percentile_index(values, high, distribution)}
        if low:
            notes.append("An error bounded at zero has no lower index, so the lower limit was not used.")
    fit = float(np.corrcoef(np.sort(values), fitted_quantiles(values.tolist(), distribution, places))[0, 1])
    if fit < 0.97:
        notes.append(f"The {distribution} distribution fits these values poorly.")
    if outside is None:
        outside = sum(is_outside(value, low, high) for value in values.tolist())
    disagrees = _are_too_many(outside, len(values), indices["ppk"][0], sides=1 + ("pp" in indices))
    if disagrees:
        notes.insert(
            0, f"Do not trust this index: it does not allow for {outside} of {len(values)} out of tolerance."
        )
    return Capability(
        outside=outside,
        disagrees=disagrees,
        count=len(values),
        mean=mean,
        sigma_overall=overall,
        sigma_within=within.sigma,
        distribution=distribution,
        fit=fit,
        intervals={name: interval for name, (_, interval) in indices.items()},
        notes=tuple(notes),
        **{name: index for name, (index, _) in indices.items()},
    )


def _check(values: Array, low: float | None, high: float | None, distribution: Distribution) -> None:
    if any(limit is not None and not abs(limit) < 1e15 for limit in (low, high)):
        raise InputError("A limit is not a number. Correct it.")
    if high is None and (low is None or distribution != "normal"):
        raise InputError("Capability needs a limit. Give the upper one, or for a normal distribution either.")
    if low is not None and high is not None and low >= high:
        raise InputError("The lower limit is not below the upper. Swap them.")
    if len(values) < LEAST_VALUES:
        raise InputError(f"Capability needs {LEAST_VALUES} values or more. Measure more pieces.")
    if np.ptp(values) < 1e-12:
        raise InputError("All the values are equal, so their spread is unknown. Use a finer gauge.")
    if distribution != "normal" and values.min() < 0:
        raise InputError(f"A {distribution} distribution has no negative values. Use normal.")
    if distribution in ("lognormal", "weibull", "weibull-3") and values.min() == 0:
        raise InputError(f"A {distribution} distribution has no zeros. Use rayleigh or folded-normal.")
