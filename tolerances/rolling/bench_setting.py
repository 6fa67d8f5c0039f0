"""A bench's zero, gain and direction, from two stacks of gauge blocks."""

from tolerances.errors import InputError
from tolerances.feature import Feature

_LEAST_STEP = 0.1  # mm between the stacks
_GAIN_SLACK = 0.02


def nominal_distance(feature: Feature) -> float:
    """The center distance in mm of a gear at mid-tolerance."""
    return feature.nominal_size - feature.gear.radius_offset(feature.master)


def zero_from_stacks(
    feature: Feature, distances: tuple[float, float], readings: tuple[float, float]
) -> tuple[float, float]:
    """The center distance at which the gauge reads zero, and its gain: negative if it reads backward."""
    step = distances[1] - distances[0]
    if abs(step) < _LEAST_STEP - 1e-9:
        raise InputError(
            "The stacks are too alike to check the gauge. Make them differ by 0.1 mm (0.004 in) or more."
        )
    off = abs(sum(distances) / 2 - nominal_distance(feature))
    if feature.nominal_size and off > max(3.0, 2 * feature.gear.module):
        raise InputError(
            "These stacks are far from this gear's center distance. Check the stacks and the arbors."
        )
    gain = (readings[1] - readings[0]) / step
    if abs(abs(gain) - 1) > _GAIN_SLACK:
        raise InputError(
            "The gauge did not move by the difference of the stacks. Check the stacks and the gauge's unit."
        )
    zero = (sum(distances) - (1 if gain > 0 else -1) * sum(readings)) / 2
    if not 0 < zero <= 10_000:
        raise InputError("The gauge reads far from zero. Zero it on the first stack and set the bench again.")
    return zero, gain
