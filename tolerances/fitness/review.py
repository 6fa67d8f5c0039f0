"""Will these gears work as they measure? The numbers for an engineer to decide on; never a verdict."""

import math
from collections.abc import Iterable

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.fitness import bs_6168, chen_juarbe, hall_alvord, mckinlay_pierson
from tolerances.fitness.application import Application
from tolerances.fitness.estimate import Estimate
from tolerances.fitness.mesh_check import MeshCheck, Sizes, check_pair
from tolerances.model import Model
from tolerances.rolling.evaluation import Evaluation

_METHODS = (mckinlay_pierson.METHOD, chen_juarbe.METHOD, hall_alvord.METHOD, bs_6168.METHOD)


class Review(Model):
    sizes: Sizes | None
    mesh: MeshCheck | None
    no_mesh: str = ""  # why there is no mesh check
    estimates: tuple[Estimate, ...]


def drawn_sizes(feature: Feature) -> Sizes | None:
    """The thickest and thinnest teeth and the largest composite error that the drawing allows."""
    limits = feature.limits
    total = limits.total_composite.max if limits.total_composite else 0.0
    band = list(feature.thickness or ())
    if not band and limits.testing_radius and limits.testing_radius.min is not None:
        low, high = limits.testing_radius.min, limits.testing_radius.max
        total, offset = min(total, high - low), feature.gear.radius_offset(feature.master)
        ends = (low + total / 2 - offset, high - total / 2 - offset)
        band = [each for end in ends if (each := feature.gear.thickness_at(end, feature.master))]
    if not band:
        return None
    return Sizes(thinnest=min(band), thickest=max(band), total_composite=total, source="the drawing's limits")


def given_sizes(feature: Feature, thinnest: float, thickest: float, total: float) -> Sizes:
    """The same from values in mm that were measured elsewhere."""
    if not (0 < thinnest <= thickest < math.pi * feature.gear.module and 0 <= total < feature.gear.module):
        raise InputError("These measured sizes cannot be this gear's. Check their order and their unit.")
    return Sizes(thinnest=thinnest, thickest=thickest, total_composite=total, source="measured values")


def measured_sizes(feature: Feature, evaluations: Iterable[Evaluation]) -> Sizes:
    """The same from rolls. A lopsided trace counts by the middle of its extremes, not by its mean."""
    offset, thicknesses, totals = feature.gear.radius_offset(feature.master), [], []
    for each in evaluations:
        radius = each.testing_radius
        if each.tooth_thickness is not None and radius.low is not None and radius.high is not None:
            middle = (radius.low + radius.high) / 2 - offset
            thicknesses.append(feature.gear.thickness_at(middle, feature.master) or each.tooth_thickness)
            totals.append(radius.high - radius.low)
    if not totals:
        raise InputError("No whole roll with a size is on record. Roll some gears on a bench that is set.")
    source = f"{len(totals)} measured {'gear' if len(totals) == 1 else 'gears'}"
    return Sizes(
        thinnest=min(thicknesses), thickest=max(thicknesses), total_composite=max(totals), source=source
    )


def review(feature: Feature, application: Application, sizes: Sizes | None = None) -> Review:
    """The mesh check, at `sizes` or else the drawing's limits, and each method's load capacity."""
    sizes, mesh = sizes or drawn_sizes(feature), None
    why = "The mesh check needs the gear's tooth thickness or testing radius. Add one to the part."
    if not feature.gear.is_cylindrical:
        why = f"The mesh check does not cover a {feature.gear.noun}."
    elif sizes is not None:
        try:
            mesh, why = check_pair(feature, application, sizes), ""
        except InputError as error:
            why = str(error)
    estimates = tuple(method.estimate(feature, application) for method in _METHODS)
    return Review(sizes=sizes, mesh=mesh, no_mesh=why, estimates=estimates)
