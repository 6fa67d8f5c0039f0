"""Typed readings that are more likely a slip of the finger than a bad gear."""

from tolerances.record import Record

_LIKELY_SLIP = 5  # times a tolerance: half of what a misplaced decimal point makes of a gear at its limit


def _size_error(record: Record) -> float:
    """How far in mm the testing radius lies from mid-tolerance, or else from the pitch radius."""
    mean, nominal = record.evaluation.testing_radius.mean, record.judged_feature().nominal_size
    return abs(mean - nominal) if mean is not None and nominal else 0.0


def is_possible(record: Record) -> bool:
    """Not if the teeth would have left the mesh, which is two modules deep."""
    depth = 2 * record.judged_feature().gear.module
    return max(record.evaluation.total_composite.value or 0, _size_error(record)) <= depth


def is_likely(record: Record) -> bool:
    found, band = record.evaluation, record.limits.testing_radius
    for error in (found.total_composite, found.tooth_to_tooth):
        if error.value and error.max and error.value > _LIKELY_SLIP * error.max:
            return False
    if band and _size_error(record) > _LIKELY_SLIP * (band.max - (band.min or 0)) / 2:
        return False
    return is_possible(record)
