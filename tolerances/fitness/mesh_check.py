"""Backlash, contact ratio and contact stress of a working pair. Geometry after Kapelevich."""

import math
from dataclasses import dataclass, replace
from itertools import product

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.fitness.application import Application
from tolerances.fitness.duty import loading_of, modulus_in_mpa
from tolerances.gear import Gear, Master
from tolerances.mesh import tight_thickness, tip_radius
from tolerances.model import Length, Model
from tolerances.units import to_mm


class Sizes(Model):
    """The gears to check: from the drawing's limits, or as a lot measured."""

    thinnest: Length
    thickest: Length
    total_composite: Length
    source: str


class MeshCheck(Model):
    least_backlash: Length  # normal; negative binds
    binds: bool
    tightest_at: float  # °C
    least_contact_ratio: float  # transverse, of the drive flank
    loosest_at: float
    overlap_ratio: float | None = None
    operating_pressure_angle: float
    contact_stress_mpa: float | None = None  # Hertz, at the pitch point, on one pair of teeth
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Pair:
    """Two gears with their normal tooth thicknesses. If one is a ring, it is the first."""

    first: Gear
    first_thickness: float
    second: Gear
    second_thickness: float

    @property
    def side(self) -> int:
        return self.first.side

    @property
    def base_radii(self) -> tuple[float, float]:
        cosine = math.cos(self.first.flank_angles[0])
        return self.first.pitch_diameter / 2 * cosine, self.second.pitch_diameter / 2 * cosine

    def pressure_angle(self, distance: float) -> float:
        """Operating, transverse, of the drive flank, in radians."""
        first, second = self.base_radii
        return math.acos(min(1.0, (first + self.side * second) / distance))

    def backlash(self, distance: float) -> float:
        """Normal to the drive flank."""
        room = tight_thickness(self.first, distance, Master(self.second.teeth, self.second_thickness))
        return (room - self.first_thickness) * math.cos(math.radians(self.first.pressure_angle))

    def contact_ratio(self, distance: float) -> float:
        working = math.tan(self.pressure_angle(distance))
        tips = tip_radius(self.first, self.first_thickness), tip_radius(self.second, self.second_thickness)
        first, second = (
            math.sqrt(max(0.0, (tip / base) ** 2 - 1))
            for tip, base in zip(tips, self.base_radii, strict=True)
        )
        return (
            self.side * self.first.teeth * (first - working) + self.second.teeth * (second - working)
        ) / math.tau

    def contact_stress(self, distance: float, force: float, width: float, compliance: float) -> float:
        """Give MPa for `force` N along the line of action. `compliance` sums (1 - ν²)/E of both gears."""
        working = math.tan(self.pressure_angle(distance))
        first, second = self.base_radii
        gear = self.first
        helix = math.cos(math.atan(math.tan(math.radians(gear.helix_angle)) * math.cos(gear.flank_angles[0])))
        curvature = helix * (1 / second + self.side / first) / max(working, 1e-6)
        return math.sqrt(force * curvature / (math.pi * width * compliance))


def worst_corners(feature: Feature, application: Application, sizes: Sizes) -> list[tuple[float, float]]:
    """The center distance and °C at each corner of housing, composite error, temperature and moisture."""
    mate, housing, units, gear = application.mate, application.center_distance, feature.units, feature.gear
    if mate is None or housing is None:
        raise InputError(
            "The mesh check needs the mate and the center_distance. Add them to the application."
        )
    temperatures = {application.coldest, application.hottest}
    if temperatures != {20} and None in (feature.expansion, application.housing_expansion):
        raise InputError(
            "Away from 20 °C the mesh check needs the material's expansion and the housing_expansion."
        )
    # In a ring, the pinion's radius counts against the center distance.
    own = gear.pitch_diameter / 2 * (-1 if mate.internal else 1)
    its = mate.teeth * gear.transverse_module / 2 * gear.side
    distances = to_mm(housing.min, units), to_mm(housing.max, units)
    if own + its <= 0 or max(abs(each - own - its) for each in distances) > 3 * gear.module:
        raise InputError("The center_distance does not suit these two gears. Check it, and the mate's teeth.")

    # A gear that grows acts as if the centers had moved, which keeps the pair's geometry as drawn.
    wobble = (sizes.total_composite + to_mm(mate.total_composite or 0, units)) / 2
    corners = []
    for celsius, distance, wet, mate_wet, sign in product(temperatures, distances, (0, 1), (0, 1), (-1, 1)):
        heat = 1e-6 * (celsius - 20)
        moved = own * (heat * (feature.expansion or 0) + wet * application.moisture_growth)
        moved += its * (heat * mate.expansion + mate_wet * mate.moisture_growth)
        corners.append(
            (distance * (1 + heat * (application.housing_expansion or 0)) - moved + sign * wobble, celsius)
        )
    return corners


def check_pair(feature: Feature, application: Application, sizes: Sizes) -> MeshCheck:
    """The thickest teeth at the tightest corner, and the thinnest at the loosest."""
    corners = worst_corners(feature, application, sizes)
    mate, housing, units, gear = application.mate, application.center_distance, feature.units, feature.gear
    assert mate and housing
    tip = to_mm(mate.tip_diameter, units) if mate.tip_diameter else None
    other = replace(gear, teeth=mate.teeth, internal=mate.internal, tip_diameter=tip, sector_teeth=None)

    def pair(own: float, mates: float) -> Pair:
        its = to_mm(mates, units)
        return Pair(other, its, gear, own) if other.internal else Pair(gear, own, other, its)

    tight = pair(sizes.thickest, mate.tooth_thickness.max)
    loose = pair(sizes.thinnest, mate.tooth_thickness.min)
    backlash, tightest = min((tight.backlash(distance), celsius) for distance, celsius in corners)
    ratio, loosest = min((loose.contact_ratio(distance), celsius) for distance, celsius in corners)

    notes = []
    if gear.tip_diameter is None or tip is None:
        notes.append("A tip diameter is not given, so the contact ratio assumes full-depth teeth.")
    if mate.total_composite is None:
        notes.append("The mate's total composite error is not given, and is taken as zero.")
    load, stress, middle = loading_of(feature, application), None, to_mm(housing.min + housing.max, units) / 2
    compliances = [
        (1 - solid.poisson**2) / modulus_in_mpa(solid.modulus, units, whose)
        for whose, solid in (("gear", application), ("mate", mate))
        if solid.modulus and solid.poisson is not None
    ]
    if load.torque and load.face_width and len(compliances) == 2:
        force = load.force / math.cos(gear.flank_angles[0])
        stress = tight.contact_stress(middle, force, load.face_width, sum(compliances))
    else:
        notes.append("Contact stress needs the load, the face width, and each gear's modulus and poisson.")
    overlap = abs(math.sin(math.radians(gear.helix_angle))) * (load.face_width or 0) / (math.pi * gear.module)
    return MeshCheck(
        least_backlash=backlash,
        binds=backlash < 0,
        tightest_at=tightest,
        least_contact_ratio=ratio,
        loosest_at=loosest,
        overlap_ratio=overlap or None,
        operating_pressure_angle=math.degrees(tight.pressure_angle(middle)),
        contact_stress_mpa=stress,
        notes=tuple(notes),
    )
