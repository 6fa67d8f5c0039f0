"""From a part and its application to a working pair, and the gears that its fillet must clear."""

import math
from dataclasses import dataclass, replace

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.fitness.application import Application
from tolerances.fitness.duty import loading_of, modulus_in_mpa
from tolerances.fitness.mesh_check import Sizes, worst_corners
from tolerances.fitness.review import drawn_sizes
from tolerances.gear import Gear, Master
from tolerances.geometry import in_mm
from tolerances.mesh import master_tip_radius, tight_mesh_distance, tight_thickness, tip_radius
from tolerances.units import format_length, to_mm

_RACK_TIP = 0.38  # modules, as in ISO 53
_LARGEST_RACK_TIP = 0.8
_WHOLE_DEPTH = 2.25


@dataclass(frozen=True)
class Blank:
    """One gear of the pair, in mm and MPa."""

    gear: Gear
    thinnest: float
    thickest: float
    tip_radius: float
    root_radius: float
    rounding: float  # of the rack's tip
    width: float
    modulus: float
    poisson: float


@dataclass(frozen=True)
class WorkingPair:
    feature: Feature
    gear: Blank
    mate: Blank
    drawn_thickness: float  # the middle of the gear's
    nearest: float  # center distance, at the tightest corner
    farthest: float  # as drawn
    master_distance: float  # in tight mesh with the thinnest teeth
    master_tip_radius: float
    width: float
    torque: float
    notes: tuple[str, ...]

    @property
    def binds(self) -> bool:
        room = tight_thickness(self.gear.gear, self.nearest, Master(self.mate.gear.teeth, self.mate.thickest))
        return self.gear.thickest > room + 1e-6


def _require_covered(feature: Feature, application: Application) -> None:
    gear, mate = feature.gear, application.mate
    kinds = {
        f"a {gear.noun}": not gear.is_cylindrical,
        "a helical gear": gear.helix_angle,
        "an internal gear": gear.internal,
        "an internal mate": mate and mate.internal,
    }
    for kind, is_one in kinds.items():
        if is_one:
            raise InputError(
                f"Finite elements cover external spur teeth only, not {kind}. Use the other methods."
            )
    load = loading_of(feature, application)
    needs = {
        "mate": mate,
        "center_distance": application.center_distance,
        "torque, or power and speed": load.torque,
        "face_width": load.face_width,
        "modulus": application.modulus,
        "poisson": application.poisson,
        "mate.modulus": mate and mate.modulus,
        "mate.poisson": mate and mate.poisson,
    }
    if missing := [name for name, value in needs.items() if value is None]:
        raise InputError(f"Finite elements need more in the application. Add: {'; '.join(missing)}.")


def working_pair(feature: Feature, application: Application, sizes: Sizes | None = None) -> WorkingPair:
    """Give the pair with the teeth that were measured, or else with the drawing's."""
    _require_covered(feature, application)
    drawn = drawn_sizes(feature) or sizes
    if drawn is None:
        raise InputError(
            "Finite elements need the gear's tooth thickness or testing radius. Add one to the part."
        )
    sizes, units, module = sizes or drawn, feature.units, feature.gear.module
    mate, housing, load = application.mate, application.center_distance, loading_of(feature, application)
    assert mate and housing and load.torque and load.face_width
    width, notes = load.face_width, []
    if feature.gear.sector_teeth:
        notes.append("The sector is taken as a whole gear, and so is its outline. Its end teeth are weaker.")

    def blank(
        whose: str, gear: Gear, band: tuple[float, float], root: float | None, rounding: float | None
    ) -> Blank:
        solid = application if whose == "gear" else mate
        tip = tip_radius(gear, band[1])
        if root is None:
            root = 2 * (tip_radius(replace(gear, tip_diameter=None), sum(band) / 2) - _WHOLE_DEPTH * module)
            notes.append(
                f"The {whose} gives no root_diameter, so it is taken as {format_length(root, units)}."
            )
        if rounding is None:
            notes.append(
                f"The {whose} gives no rack_tip_radius, so it is taken as 0.38 modules, or what fits."
            )
        elif rounding > _LARGEST_RACK_TIP * module:
            raise InputError(f"No rack has the {whose}'s rack_tip_radius. Check its decimal point and unit.")
        if gear.tip_diameter is None:
            notes.append(f"The {whose} gives no tip_diameter, so its teeth are taken to be of full depth.")
        modulus = modulus_in_mpa(solid.modulus or 0, units, whose)
        if not (module < tip - root / 2 < 3.5 * module and root > 3 * module and band[1] < math.pi * module):
            raise InputError(
                f"No tooth has the {whose}'s sizes. Check its teeth, root_diameter, tip_diameter and tooth_thickness."
            )
        # A face that overhangs its mate's helps for a module on each side, as in ISO 6336-3.
        own = min(gear.face_width or width, width + 2 * module)
        rounding = _RACK_TIP * module if rounding is None else rounding
        return Blank(gear, *band, tip, root / 2, rounding, own, modulus, solid.poisson or 0)

    other = replace(
        feature.gear,
        teeth=mate.teeth,
        tip_diameter=in_mm(mate.tip_diameter, units),
        face_width=in_mm(mate.face_width, units),
    )
    width = min(width, feature.gear.face_width or width, other.face_width or width)
    band = to_mm(mate.tooth_thickness.min, units), to_mm(mate.tooth_thickness.max, units)
    own_band = sizes.thinnest, max(sizes.thickest, drawn.thickest)
    gear = blank("gear", feature.gear, own_band, feature.root_diameter, feature.rack_tip_radius)
    its = blank("mate", other, band, in_mm(mate.root_diameter, units), in_mm(mate.rack_tip_radius, units))
    return WorkingPair(
        feature=feature,
        gear=gear,
        mate=its,
        drawn_thickness=(drawn.thinnest + drawn.thickest) / 2,
        nearest=min(min(worst_corners(feature, application, each))[0] for each in (sizes, drawn)),
        farthest=to_mm(housing.max, units),
        master_distance=tight_mesh_distance(
            feature.gear, min(sizes.thinnest, drawn.thinnest), feature.master
        ),
        master_tip_radius=master_tip_radius(feature.gear, feature.master),
        width=width,
        torque=load.torque,
        notes=tuple(notes),
    )
