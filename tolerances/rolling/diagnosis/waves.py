"""The long waves of a trace, fitted to the mean of each tooth."""

import math
from dataclasses import dataclass

import numpy as np

from tolerances.rolling.trace import Array


@dataclass(frozen=True)
class Wave:
    order: float
    amplitude: float
    angle: float  # of its first high point, degrees


def _fitted(angles: Array, means: Array, orders: Array) -> tuple[Array, Array]:
    """The weights of each order's cosine, of each one's sine, and of the mean; and their sum at each angle."""
    turns = np.radians(angles)[:, None] * orders
    basis = np.hstack((np.cos(turns), np.sin(turns), np.ones((len(angles), 1))))
    # The slight ridge keeps a sector's short arc solvable.
    weights = np.linalg.solve(basis.T @ basis + 1e-7 * np.eye(basis.shape[1]), basis.T @ means)
    return weights, basis @ weights


def smoothed(angles: Array, means: Array, orders: Array) -> Array:
    """The part of the tooth `means` that waves of these orders explain."""
    return _fitted(angles, means, orders)[1]


def fit_waves(angles: Array, means: Array, orders: Array, teeth: int) -> tuple[list[Wave], Array]:
    """The waves of these orders in the tooth `means`, and what they leave unexplained."""
    weights, explained = _fitted(angles, means, orders)
    cosines, sines = weights[: len(orders)], weights[len(orders) : -1]
    # Averaging over a tooth flattens a wave by this factor.
    amplitudes = np.hypot(cosines, sines) / np.sinc(orders / teeth)
    highs = np.degrees(np.arctan2(sines, cosines)) % 360 / orders
    waves = [Wave(*wave) for wave in zip(orders.tolist(), amplitudes.tolist(), highs.tolist(), strict=True)]
    return waves, means - explained


def chance_amplitude(scatter: float, freedom: int, teeth: int, chance: float = 0.0005) -> float:
    """The amplitude that tooth scatter alone exceeds this rarely, from the F(2, freedom) distribution."""
    return scatter * math.sqrt(2 / teeth * freedom * (chance ** (-2 / freedom) - 1))
