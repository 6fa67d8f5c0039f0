"""A roll's readings by rising angle, turned so that they grow with center distance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tolerances.rolling.coverage.roll import Roll
from tolerances.rolling.trace import Array


@dataclass(frozen=True, eq=False)
class Ordered:
    angles: Array | None
    values: Array
    order: NDArray[np.intp] | None = None  # None where that is the order taken

    def arranged(self, by_reading: Array) -> Array:
        return by_reading if self.order is None else by_reading[self.order]


def in_order_of_angle(roll: Roll, sign: int) -> Ordered:
    angles, values = roll.angles, sign * roll.values
    if angles is None or (angles[1:] >= angles[:-1]).all():
        return Ordered(angles, values)
    order = np.argsort(angles, kind="stable")
    return Ordered(angles[order], values[order], order)


def tooth_means(angles: Array, values: Array, pitch: float) -> tuple[Array, Array]:
    """Give the middle of each whole pitch from the first angle on, and the mean reading over it."""
    edges = angles[0] + pitch * np.arange(int((angles[-1] - angles[0]) / pitch) + 1)
    areas = np.cumsum(np.append(0, np.diff(angles) * (values[1:] + values[:-1]) / 2))
    return edges[:-1] + pitch / 2, np.diff(np.interp(edges, angles, areas)) / pitch
