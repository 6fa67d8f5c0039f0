"""Process capability, with 95 % confidence intervals."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy.special import chdtri, ndtri

from tolerances.errors import InputError
from tolerances.model import Model
from tolerances.quality.control import within_sigma
from tolerances.quality.distributions import FITS, Skewed
from tolerances.rolling.trace import Array

Distribution = Literal["normal"] | Skewed
Interval = tuple[float, float]

LEAST_VALUES = 5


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


def _normal_indices(
    name: str, mean: float, sigma: float, count: int, low: float | None, high: float | None
) -> dict[str, tuple[float, Interval]]:
    room = min(math.inf if high is None else high - mean, math.inf if low is None else mean - low)
    index = room / (3 * sigma)
    half = 1.959964 * math.sqrt(1 / (9 * count) + index**2 / (2 * (count - 1)))  # Bissell
    found = {f"{name}k": (index, (index - half, index + half))}
    if low is not None and high is not None:
        spread = (high - low) / (6 * sigma)
        least, most = (spread * math.sqrt(chdtri(count - 1, p) / (count - 1)) for p in (0.975, 0.025))
        found[name] = (spread, (least, most))
    return found


def _percentile_index(values: Array, high: float, distribution: Skewed) -> tuple[float, Interval]:
    """(USL - X50) / (X99.865 - X50), with a seeded bootstrap for its interval."""
    draws = int(np.clip(300_000 // len(values), 40, 250))
    rows = np.vstack((values, np.random.default_rng(0).choice(values, (draws, len(values)))))
    middle, tail = FITS[distribution](rows)(np.array([0.5, 0.99865])).T
    indices = (high - middle) / np.maximum(tail - middle, 1e-12)
    least, most = np.quantile(indices[1:], (0.025, 0.975))
    return float(indices[0]), (float(least), float(most))


def capability(
    subgroups: Sequence[Sequence[float]],
    low: float | None = None,
    high: float | None = None,
    distribution: Distribution = "normal",
) -> Capability:
    """The indices of values in subgroups; give subgroups of one for individuals, in the order made."""
    values = np.array([value for group in subgroups for value in group], dtype=float)
    _check(values, low, high, distribution)
    mean, overall, within = float(values.mean()), float(values.std(ddof=1)), within_sigma(subgroups)
    places = (np.arange(len(values)) + 0.625) / (len(values) + 0.25)
    notes = ["Under 30 values: go by the intervals."] * (len(values) < 30)
    if distribution == "normal":
        expected = ndtri(places)
        indices = _normal_indices("pp", mean, overall, len(values), low, high)
        if within > 0:
            indices |= _normal_indices("cp", mean, within, len(values), low, high)
    else:
        assert high is not None
        expected = FITS[distribution](values[None, :])(places)[0]
        indices = {"ppk": _percentile_index(values, high, distribution)}
        notes += ["An error bounded at zero has no lower index, so the lower limit was not used."] * bool(low)
    fit = float(np.corrcoef(np.sort(values), expected)[0, 1])
    if fit < 0.97:
        notes.append(f"The {distribution} distribution fits these values poorly.")
    return Capability(
        count=len(values),
        mean=mean,
        sigma_overall=overall,
        sigma_within=within,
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
    if distribution in ("lognormal", "weibull") and values.min() == 0:
        raise InputError(f"A {distribution} distribution has no zeros. Use rayleigh or folded-normal.")
