"""From the drawing's tables to one toothed feature in millimeters, with its limits."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from tolerances.characteristics import ROLLED, Characteristic
from tolerances.drawing import TOOTH_SIZES, GearData, MasterData, Material, Mold, QualityData
from tolerances.errors import InputError
from tolerances.gear import Master
from tolerances.geometry import gear_in_mm, in_mm, master_in_mm, thickness_band
from tolerances.kinds import Cylindrical, Rack, WormGear, in_stretches
from tolerances.limits import Limit, Limits, size_limits
from tolerances.pins import usual_span_teeth
from tolerances.standards import find_standard
from tolerances.units import Unit, decimals, format_length, from_mm, to_mm

POSSIBLE_THICKNESS = (0.15, 0.85)  # circular pitches: beyond these, the tooth or its space all but vanishes
MOST_MASTER_ERROR = (
    0.1  # modules of runout, or of size beside the drawing's master. More is a slip of the pen
)
_TEST_RADIUS_SLACK = 0.15  # modules
_STANDARD_MASTER = (
    0.002  # mm between its pitch radius and its test radius: a drawing's rounding gives as much
)


@dataclass(frozen=True)
class Feature:
    """All that is needed to judge a roll. Lengths are mm; `units` is how to show them."""

    gear: Cylindrical
    master: Master
    limits: Limits
    units: Unit = "mm"
    name: str = ""
    thickness: tuple[float, float] | None = None
    pin_diameter: float | None = None
    standard: str | None = None
    actual_sizes: bool = False
    expansion: float | None = None  # µm/(m·K)
    gates: int | None = None
    shrinkage: float | None = None
    wait_hours: float | None = None
    span_teeth: int | None = None
    balloon: str = ""
    root_diameter: float | None = None
    rack_tip_radius: float | None = None
    take_out_master: bool = False
    test_load: float | None = None  # N

    @cached_property
    def in_stretches(self) -> "Feature":
        """Give the feature for checks that go tooth by tooth, and need more teeth than a worm has."""
        if self.gear.stretches_a_pitch == 1:
            return self
        gear, master = in_stretches(self.gear, self.master)
        return replace(self, gear=gear, master=master)

    @cached_property
    def characteristics(self) -> tuple[Characteristic, ...]:
        """Those that a roll gives, with the limits in force."""
        found = []
        for name, declared in ROLLED.items():
            if name == "runout" and not self.gear.has_runout:
                continue
            each = replace(
                declared,
                title=self.gear.size_title if declared.has_two_ends else declared.title,
                feature=self.name,
                balloon=self.balloon,
                unit=self.units,
                scale=from_mm(1, self.units),
                places=decimals(self.units),
            )
            if limit := getattr(self.limits, name):
                each = replace(each, low=limit.min, high=limit.max, origin=limit.origin, source=limit.source)
            found.append(each)
        return tuple(found)

    @property
    def nominal_size(self) -> float:
        """The testing radius at mid-tolerance, or else with standard teeth."""
        if limit := self.limits.testing_radius:
            return ((limit.min or limit.max) + limit.max) / 2
        return self.gear.nominal_size or 0.0

    @property
    def warnings(self) -> list[str]:
        """What the drawing leaves in doubt."""
        limit, gear, master = self.limits.testing_radius, self.gear, self.master
        if limit is None or limit.source != "drawing" or master.test_radius or not gear.radius_offset(master):
            return []
        off = gear.master_test_radius(master) - gear.master_radius(master)
        if abs(off) < _STANDARD_MASTER:
            return []
        return [
            f"The master's teeth are not of standard thickness, and its pitch radius was used. If the drawing means "
            f"its marked test radius, size is off by about {format_length(abs(off), self.units)}: give the master's "
            "test_radius."
        ]


def build_feature(
    name: str,
    units: Unit,
    gear_data: GearData,
    master_data: MasterData,
    quality: QualityData,
    material: Material,
    mold: Mold,
) -> Feature:
    """Convert and cross-check the tables. Impossible values are refused by name."""
    gear, master = gear_in_mm(gear_data, units, master_data), master_in_mm(master_data, units)
    thickness = thickness_band(gear_data, gear, units)
    _check_kind(gear, master, quality, bool(thickness))
    _check_same_teeth(gear, master_data)
    _check_master_size(gear, master, units)
    if gear_data.span_teeth and gear_data.span_teeth > 1.5 * usual_span_teeth(gear) + 2:
        raise InputError(
            f"gear.span_teeth is too many for the anvils to touch the flanks. About {usual_span_teeth(gear)} would."
        )
    if gear.has_runout:
        _check_tip("gear", gear.tip_diameter, gear.pitch_diameter, gear, units)
    for each in thickness or ():
        _check_thickness(next(key for key in TOOTH_SIZES if getattr(gear_data, key)), each, gear, units)
    for each in thickness or (math.pi * gear.module / 2,):
        gear.check_master(each, master)
    return Feature(
        gear=gear,
        master=master,
        limits=_limits(gear, thickness, master, quality, units),
        units=units,
        name=name,
        thickness=thickness,
        pin_diameter=in_mm(gear_data.pin_diameter, units),
        span_teeth=gear_data.span_teeth,
        balloon=quality.balloon,
        root_diameter=in_mm(gear_data.root_diameter, units),
        rack_tip_radius=in_mm(gear_data.rack_tip_radius, units),
        standard=find_standard(quality.standard).key if quality.standard else None,
        actual_sizes=quality.actual_sizes,
        expansion=material.expansion,
        gates=mold.gates,
        shrinkage=mold.shrinkage,
        wait_hours=mold.wait_hours,
        take_out_master=quality.take_out_master,
        test_load=quality.test_load,
    )


def _check_kind(gear: Cylindrical, master: Master, quality: QualityData, gives_thickness: bool) -> None:
    if quality.standard and not gear.is_cylindrical:
        raise InputError(
            f"no standard here grades a {gear.noun}. Remove quality.standard and the grade, and give the "
            "drawing's total_composite or tooth_to_tooth."
        )
    if quality.runout and not gear.has_runout:
        raise InputError(f"a {gear.noun} has no runout. Remove quality.runout.")
    if gives_thickness and gear.nominal_size is None:
        key = "pitch_height" if isinstance(gear, Rack) else "mounting_distance"
        raise InputError(f"a {gear.noun}'s tooth size is judged from its gear.{key}. Add it.")
    if master.teeth < 3 and not isinstance(gear, WormGear):
        raise InputError("master.teeth must be 3 or more. Only a worm gear's master is a worm.")


def _check_master_size(gear: Cylindrical, master: Master, units: Unit) -> None:
    radius = gear.master_radius(master)
    _check_thickness("tooth_thickness", master.tooth_thickness, gear, units, "master")
    _check_tip("master", master.tip_diameter, 2 * radius, gear, units)
    if master.test_radius and not gear.radius_offset(master):
        raise InputError(f"a {gear.noun}'s size takes nothing from master.test_radius. Remove it.")
    if (master.runout or 0) > MOST_MASTER_ERROR * gear.module:
        raise InputError("master.runout is far too large for a master. Check its decimal point and unit.")
    expected = gear.master_test_radius(master)
    if master.test_radius and abs(master.test_radius - expected) > _TEST_RADIUS_SLACK * gear.module:
        raise InputError(
            f"master.test_radius is far from the {format_length(expected, units)} that its teeth give. "
            "Check it, its tooth_thickness and their unit."
        )


def _check_same_teeth(gear: Cylindrical, master: MasterData) -> None:
    coast = gear.coast_pressure_angle or gear.pressure_angle
    helix = None if master.helix_angle is None else abs(master.helix_angle)
    for what, its, ours in (
        ("pitch (as a module)", master.normal_module, gear.module),
        ("pressure_angle", master.pressure_angle, gear.pressure_angle),
        ("coast_pressure_angle", master.coast_pressure_angle or master.pressure_angle, coast),
        ("helix_angle", helix, gear.master_helix),
    ):
        if its is not None and not math.isclose(its, ours, rel_tol=5e-4):
            raise InputError(
                f"the master cannot mesh with the gear: its {what} is {its:.5g} and the gear's is "
                f"{ours:.5g}. Use a master made for this gear."
            )


def _check_thickness(key: str, thickness: float, gear: Cylindrical, units: Unit, table: str = "gear") -> None:
    pitch = math.pi * gear.module
    if not POSSIBLE_THICKNESS[0] * pitch <= thickness <= POSSIBLE_THICKNESS[1] * pitch:
        given = f"{table}.{key} of" if key == "tooth_thickness" else f"by {table}.{key}, a thickness of"
        raise InputError(
            f"{given} {format_length(thickness, units)} is impossible with a circular pitch of "
            f"{format_length(pitch, units)}: a tooth is about half of that. Check the decimal point and unit."
        )


def _check_tip(table: str, tip: float | None, pitch_diameter: float, gear: Cylindrical, units: Unit) -> None:
    if tip is not None and abs(tip - pitch_diameter) > 6 * gear.module:
        raise InputError(
            f"{table}.tip_diameter of {format_length(tip, units)} is impossible with a pitch diameter of "
            f"{format_length(pitch_diameter, units)}. Check the decimal point and unit."
        )


def _drawn(field: str, value: float | None, gear: Cylindrical, units: Unit) -> Limit | None:
    if value is None:
        return None
    if to_mm(value, units) > gear.module:
        raise InputError(
            f"quality.{field} of {value:g} {units} is more than a tooth's addendum, so any gear would pass. "
            "Check the decimal point and unit."
        )
    return Limit(max=to_mm(value, units))


def _graded(
    field: str, grade: str | None, gear: Cylindrical, quality: QualityData, units: Unit
) -> Limit | None:
    if not (quality.standard and grade):
        return None
    standard = find_standard(quality.standard)
    tolerance = standard.tolerance(gear, grade, units, actual_sizes=quality.actual_sizes)
    return Limit.of_grade(getattr(tolerance, field), standard, standard.grade(grade))


def _drawn_radius(gear: Cylindrical, quality: QualityData, units: Unit) -> Limit | None:
    if quality.testing_radius is None:
        return None
    low, high = to_mm(quality.testing_radius.min, units), to_mm(quality.testing_radius.max, units)
    nominal = gear.nominal_size
    if nominal is not None and max(abs(low - nominal), abs(high - nominal)) > 3 * gear.module:
        raise InputError(
            f"quality.testing_radius is far from the nominal {format_length(nominal, units)}. "
            "Check that it is a radius, not a center distance, and check its unit."
        )
    return Limit(min=low, max=high)


def _limits(
    gear: Cylindrical,
    thickness: tuple[float, float] | None,
    master: Master,
    quality: QualityData,
    units: Unit,
) -> Limits:
    drawn = {
        field: _drawn(field, getattr(quality, field), gear, units)
        for field in ("total_composite", "tooth_to_tooth", "runout", "nick_height")
    }
    tooth_grade = quality.tooth_to_tooth_grade or quality.grade
    total = drawn["total_composite"] or _graded("total_composite", quality.grade, gear, quality, units)
    tooth = drawn["tooth_to_tooth"] or _graded("tooth_to_tooth", tooth_grade, gear, quality, units)
    distance, radius = size_limits(gear, thickness, master, total, units) if thickness else (None, None)
    return Limits(
        total_composite=total,
        tooth_to_tooth=tooth,
        testing_radius=_drawn_radius(gear, quality, units) or radius,
        runout=drawn["runout"],
        nick_height=drawn["nick_height"],
        center_distance=distance,
        removes_eccentricity=bool(quality.standard and find_standard(quality.standard).removes_eccentricity),
        decision_rule=quality.decision_rule,
        uncertainty=in_mm(quality.uncertainty, units),
        needs_proof=quality.needs_proof,
    )
