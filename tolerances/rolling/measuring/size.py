"""From gauge readings to the gear's size at 20 °C."""

import math

from tolerances.feature import Feature
from tolerances.rolling.conditions import Conditions
from tolerances.rolling.measuring.master import slide_shift

STEEL_EXPANSION = 11.5  # µm/(m·K)
_MOST_EXPANSION = 200  # µm/(m·K): about the most of any gear resin, for a part that gives none


def thermal_factor(feature: Feature, conditions: Conditions) -> float:
    """Multiply a testing radius by this for its value at 20 °C, on a steel bench."""
    part = (feature.expansion or 0.0) * (conditions.part_temperature - 20)
    return 1 + 1e-6 * (STEEL_EXPANSION * (conditions.room_temperature - 20) - part)


def thermal_doubt(feature: Feature, conditions: Conditions) -> float:
    """How far in mm the radius may be off because the material's expansion is unknown."""
    if feature.expansion is not None:
        return 0.0
    return 1e-6 * _MOST_EXPANSION * math.fabs(conditions.part_temperature - 20) * feature.nominal_size


def radius_at_zero(feature: Feature, conditions: Conditions, absolute: bool) -> float | None:
    """The testing radius at which the reading is zero, or None where size is unknown or not wanted.

    It is what the drawing's master would give, so that one set of limits serves every master.
    """
    zero = 0.0 if absolute else conditions.zero
    if zero is None or not conditions.judge_size:
        return None
    return zero + feature.gear.radius_offset(feature.master) - slide_shift(feature, conditions)


def direction(conditions: Conditions, absolute: bool) -> int:
    """Multiply readings by this to make them grow with center distance."""
    return -1 if conditions.invert and not absolute else 1
