"""Distributions for errors that are bounded at zero, fitted by maximum likelihood to each row of samples."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from tolerances.rolling.trace import Array

Skewed = Literal["lognormal", "weibull", "weibull-3", "rayleigh", "folded-normal"]
Quantiles = Callable[[Array], Array]  # from probabilities to a row of quantiles for each row fitted


def _lognormal(rows: Array) -> Quantiles:
    logs = np.log(rows)
    return lambda p: np.exp(logs.mean(axis=1, keepdims=True) + logs.std(axis=1, keepdims=True) * ndtri(p))


def _rayleigh(rows: Array) -> Quantiles:
    return lambda p: np.sqrt(-np.log1p(-p) * (rows**2).mean(axis=1, keepdims=True))


def _weibull_parameters(rows: Array, steps: int = 20) -> tuple[Array, Array]:
    """Give each row's shape and scale."""
    top = rows.max(axis=1, keepdims=True)
    logs = np.log(rows / top)
    shape = 1.28 / np.maximum(logs.std(axis=1, keepdims=True), 1e-9)
    for _ in range(steps):  # Newton's method
        weights = np.exp(shape * logs)
        weights /= weights.sum(axis=1, keepdims=True)
        first, second = ((weights * logs**power).sum(axis=1, keepdims=True) for power in (1, 2))
        miss = first - 1 / shape - logs.mean(axis=1, keepdims=True)
        shape = np.clip(shape - miss / (second - first**2 + shape**-2), shape / 2, shape * 2)
    return shape, top * np.exp(shape * logs).mean(axis=1, keepdims=True) ** (1 / shape)


def _weibull(rows: Array) -> Quantiles:
    shape, scale = _weibull_parameters(rows)
    return lambda p: scale * (-np.log1p(-p)) ** (1 / shape)


def _weibull_with_threshold(rows: Array) -> Quantiles:
    """The threshold lies between zero and the least value.

    Right at that value the likelihood has no bound, so the search stops a little short of it.
    """
    least = rows.min(axis=1, keepdims=True)
    nearest = np.minimum(least, (rows.mean(axis=1, keepdims=True) - least) / rows.shape[1] + 1e-12 * least)
    near, far = np.log(nearest), np.log(least)
    for _ in range(12):  # halve the logarithm of the gap under the least value, by the likelihood's slope
        middle = (near + far) / 2
        shifted = rows - least + np.exp(middle)
        shape, scale = _weibull_parameters(shifted, steps=4)
        slope = ((shape - 1 - shape * (shifted / scale) ** shape) / shifted).sum(axis=1, keepdims=True)
        near, far = np.where(slope > 0, middle, near), np.where(slope > 0, far, middle)
    threshold = least - np.exp((near + far) / 2)
    above = _weibull(rows - threshold)
    return lambda p: threshold + above(p)


def _folded_normal(rows: Array) -> Quantiles:
    power, center = (rows**2).mean(axis=1, keepdims=True), rows.mean(axis=1, keepdims=True)
    for _ in range(150):  # expectation and maximization
        variance = np.maximum(power - center**2, 1e-24)
        center = (rows * np.tanh(rows * center / variance)).mean(axis=1, keepdims=True)
    sigma = np.sqrt(np.maximum(power - center**2, 1e-24))

    def quantiles(p: Array) -> Array:
        low, high = 0 * center * p, center + 8 * sigma + 0 * p
        for _ in range(50):
            middle = (low + high) / 2
            below = ndtr((middle - center) / sigma) + ndtr((middle + center) / sigma) - 1 < p
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return np.asarray(low)

    return quantiles


FITS: dict[Skewed, Callable[[Array], Quantiles]] = {
    "lognormal": _lognormal,
    "weibull": _weibull,
    "weibull-3": _weibull_with_threshold,
    "rayleigh": _rayleigh,
    "folded-normal": _folded_normal,
}
