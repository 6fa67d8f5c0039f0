"""A record's trace as it is charted."""

from dataclasses import dataclass

import numpy as np

from tolerances.record import Record
from tolerances.rolling.evaluate import in_order_of_angle
from tolerances.rolling.roll import place
from tolerances.rolling.size import direction, radius_at_zero, thermal_factor
from tolerances.rolling.trace import Array, Trace


@dataclass(frozen=True, eq=False)
class Profile:
    positions: Array  # degrees; or the reading's number, where the angle is unknown
    values: Array  # mm: the testing radius at 20 °C; or the displacement, where size is unknown
    by_angle: bool
    is_radius: bool


def profile_of(record: Record, trace: Trace) -> Profile:
    feature, conditions = record.judged_feature(), record.conditions
    angles, values = in_order_of_angle(place(feature.gear, trace), direction(conditions, trace.absolute))
    origin = radius_at_zero(feature, conditions, trace.absolute)
    if origin is not None:
        values = (origin + values) * thermal_factor(feature, conditions)
    if angles is None or angles[0] == angles[-1]:
        return Profile(np.arange(1.0, len(values) + 1), values, False, origin is not None)
    return Profile(angles - 360 * (angles[0] // 360), values, True, origin is not None)


def thinned(positions: Array, values: Array, most: int) -> tuple[Array, Array]:
    """At most `most` points, keeping the highest and lowest of each stretch so that no peak is shaved."""
    if len(values) <= most:
        return positions, values
    size = -(-2 * len(values) // most)
    rows = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    kept = np.sort(np.column_stack((rows.argmin(axis=1), rows.argmax(axis=1))), axis=1)
    kept = np.minimum((kept + size * np.arange(len(rows))[:, None]).ravel(), len(values) - 1)
    return positions[kept], values[kept]
