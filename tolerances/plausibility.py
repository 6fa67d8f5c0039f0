"""Results that come from a slip of the finger rather than from a bad gear."""

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.record import Record
from tolerances.rolling.evaluation import Reason
from tolerances.rolling.judging.verdict import conclude
from tolerances.rolling.measuring.measure import Measured
from tolerances.rolling.measuring.size import radius_at_zero
from tolerances.units import format_length

_LIKELY_SLIP = 5  # times a tolerance: half of what a misplaced decimal point makes of a gear at its limit
_MESH_DEPTH = 2  # modules: the teeth overlap by this much, so a slide that moves further has left them


def _size_error(feature: Feature, size: float | None) -> float:
    """Give how far in mm a testing radius lies from mid-tolerance, or else from the pitch radius."""
    return abs(size - feature.nominal_size) if size is not None and feature.nominal_size else 0.0


def _is_out_of_mesh(feature: Feature, size: float | None) -> bool:
    if size is None:
        return False
    return size <= 0 or _size_error(feature, size) > _MESH_DEPTH * feature.gear.module


def why_impossible(record: Record, *, confirmed: bool = False) -> str | None:
    """Say why no gear in mesh could have given this verdict, and what to check.

    A person who has `confirmed` typed readings has checked those, but not the zero that they are added to.
    """
    feature, found = record.judged_feature(), record.evaluation
    if found.verdict == "invalid":
        return None
    size, total = found.testing_radius.mean, found.total_composite.value or 0.0
    depth = _MESH_DEPTH * feature.gear.module

    def shown(length: float) -> str:
        return format_length(length, feature.units)

    if total > depth and not confirmed:
        return (
            f"These readings would put the gear out of mesh: they span {shown(total)}, and its teeth engage "
            f"by only {shown(depth)}. Check the decimal point and the unit."
        )
    if size is None or not _is_out_of_mesh(feature, size):
        return None
    if confirmed and not _is_out_of_mesh(feature, radius_at_zero(feature, record.conditions, absolute=False)):
        return None
    expected = f", where the part has about {shown(feature.nominal_size)}" if feature.nominal_size else ""
    zero = "the bench setting" if record.setting else "the zero"
    return (
        f"These readings would put the gear out of mesh: its {feature.gear.size_title.lower()} comes to "
        f"{shown(size)}{expected}. Check the decimal point and the unit of {zero} and of the readings, "
        "and that the part and the master are the right ones."
    )


def require_possible(record: Record, *, confirmed: bool = False) -> Record:
    """Give the record back, or refuse it as bad input."""
    if why := why_impossible(record, confirmed=confirmed):
        raise InputError(why)
    return record


def invalid_if_impossible(record: Record, *, confirmed: bool = False) -> Record:
    """Take the verdict and the values from an impossible roll at a station, where every roll is kept."""
    why = why_impossible(record, confirmed=confirmed)
    if why is None:
        return record
    problem = Reason(code="out_of_mesh", message=why[0].lower() + why[1:])
    nothing = Measured(problems=[problem], warnings=[], size_known=True)
    evaluation = conclude(record.judged_feature(), record.conditions, nothing)
    return record.model_copy(update={"evaluation": evaluation})


def is_likely(record: Record) -> bool:
    found, band = record.evaluation, record.limits.testing_radius
    for error in (found.total_composite, found.tooth_to_tooth):
        if error.value and error.max and error.value > _LIKELY_SLIP * error.max:
            return False
    size_error = _size_error(record.judged_feature(), found.testing_radius.mean)
    if band and size_error > _LIKELY_SLIP * (band.max - (band.min or 0)) / 2:
        return False
    return why_impossible(record) is None
