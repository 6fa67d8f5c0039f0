"""Limits that no drawing can have meant.

A stored part or a part file that has one still opens, so these checks are not among the model's own.
"""

import math

from tolerances.errors import InputError
from tolerances.feature import POSSIBLE_THICKNESS, Feature
from tolerances.part import Part
from tolerances.units import HAIR, format_length


def tooth_over_total(feature: Feature) -> str | None:
    """Say so, if the tooth-to-tooth limit is over the total composite limit."""
    tooth, total = feature.limits.tooth_to_tooth, feature.limits.total_composite
    # Two grades give what their standard says, whatever that is.
    if not (tooth and total and "drawing" in (tooth.source, total.source)) or tooth.max <= total.max + HAIR:
        return None
    tooth_text, total_text = (
        f"{format_length(each.max, feature.units)} ({each.source})" for each in (tooth, total)
    )
    return (
        f"The tooth-to-tooth limit of {tooth_text} is over the total composite limit of {total_text}, "
        "though one tooth's error is part of the total. Check the decimal points, and that they are not swapped. "
        "If the total is right, give a tooth-to-tooth limit that is no larger."
    )


def unreachable_radius(feature: Feature) -> str | None:
    """Say so, if no tooth could give one end of the drawn testing radius."""
    gear, master, limit = feature.gear, feature.master, feature.limits.testing_radius
    if limit is None or limit.source != "drawing" or gear.nominal_size is None:
        return None
    thinnest, thickest = (share * math.pi * gear.module for share in POSSIBLE_THICKNESS)
    for size in (limit.min or limit.max, limit.max):
        thickness = gear.thickness_at(size - gear.radius_offset(master), master)
        if thickness is None or not thinnest <= thickness <= thickest:
            return (
                f"No {gear.noun} with these teeth has a {gear.size_title.lower()} of "
                f"{format_length(size, feature.units)}: standard teeth give "
                f"{format_length(gear.nominal_size, feature.units)}. Check that limit, the number of teeth "
                "and the pitch."
            )
    return None


def require_possible_limits(part: Part) -> None:
    """Refuse a part that is about to be saved or approved, if one of its limits must be a slip."""
    for feature in part.features:
        if problem := tooth_over_total(feature) or unreachable_radius(feature):
            raise InputError(f"{feature.name}: {problem}" if feature.name else problem)
