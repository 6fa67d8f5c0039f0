"""From the drawing's tables to one toothed feature in millimeters, with its limits."""

import math
from dataclasses import dataclass

from tolerances.drawing import GearData, MasterData, Material, Mold, QualityData
from tolerances.errors import InputError
from tolerances.gear import Gear, Master
from tolerances.limits import Limit, Limits, size_limits
from tolerances.mesh import check_mesh
from tolerances.standards import find_standard
from tolerances.units import Unit, format_length, to_mm


@dataclass(frozen=True)
class Feature:
    """All that is needed to judge a roll. Lengths are mm; `units` is how to show them."""

    gear: Gear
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
    gear = gear_in_mm(gear_data, units)
    master = Master(
        master_data.teeth, to_mm(master_data.tooth_thickness, units), _mm(master_data.tip_diameter, units)
    )
    band = gear_data.tooth_thickness
    thickness = (to_mm(band.min, units), to_mm(band.max, units)) if band else None
    _check_same_teeth(gear, master_data)
    _check_thickness("master.tooth_thickness", master.tooth_thickness, gear, units)
    _check_tip("gear", gear.tip_diameter, gear.pitch_diameter, gear, units)
    _check_tip("master", master.tip_diameter, 2 * master.pitch_radius(gear), gear, units)
    for each in thickness or ():
        _check_thickness("gear.tooth_thickness", each, gear, units)
    for each in thickness or (math.pi * gear.module / 2,):
        check_mesh(gear, each, master)
    return Feature(
        gear=gear,
        master=master,
        limits=_limits(gear, thickness, master, quality, units),
        units=units,
        name=name,
        thickness=thickness,
        pin_diameter=_mm(gear_data.pin_diameter, units),
        standard=find_standard(quality.standard).key if quality.standard else None,
        actual_sizes=quality.actual_sizes,
        expansion=material.expansion,
        gates=mold.gates,
        shrinkage=mold.shrinkage,
        wait_hours=mold.wait_hours,
    )


def gear_in_mm(data: GearData, units: Unit) -> Gear:
    assert data.normal_module is not None
    return Gear(
        teeth=data.teeth,
        module=data.normal_module,
        pressure_angle=data.pressure_angle,
        helix_angle=data.helix_angle,
        internal=data.internal,
        coast_pressure_angle=data.coast_pressure_angle,
        sector_teeth=data.sector_teeth,
        tip_diameter=_mm(data.tip_diameter, units),
        face_width=_mm(data.face_width, units),
    )


def _mm(value: float | None, units: Unit) -> float | None:
    return None if value is None else to_mm(value, units)


def _check_same_teeth(gear: Gear, master: MasterData) -> None:
    coast = gear.coast_pressure_angle or gear.pressure_angle
    helix = None if master.helix_angle is None else abs(master.helix_angle)
    for what, its, ours in (
        ("pitch (as a module)", master.normal_module, gear.module),
        ("pressure_angle", master.pressure_angle, gear.pressure_angle),
        ("coast_pressure_angle", master.coast_pressure_angle or master.pressure_angle, coast),
        ("helix_angle", helix, abs(gear.helix_angle)),
    ):
        if its is not None and not math.isclose(its, ours, rel_tol=5e-4):
            raise InputError(
                f"the master cannot mesh with the gear: its {what} is {its:.5g} and the gear's is "
                f"{ours:.5g}. Use a master made for this gear."
            )


def _check_thickness(field: str, thickness: float, gear: Gear, units: Unit) -> None:
    pitch = math.pi * gear.module
    if not 0.15 * pitch <= thickness <= 0.85 * pitch:
        raise InputError(
            f"{field} of {format_length(thickness, units)} is impossible with a circular pitch of "
            f"{format_length(pitch, units)}: a tooth is about half of that. Check the decimal point and unit."
        )


def _check_tip(table: str, tip: float | None, pitch_diameter: float, gear: Gear, units: Unit) -> None:
    if tip is not None and abs(tip - pitch_diameter) > 6 * gear.module:
        raise InputError(
            f"{table}.tip_diameter of {format_length(tip, units)} is impossible with a pitch diameter of "
            f"{format_length(pitch_diameter, units)}. Check the decimal point and unit."
        )


def _drawn(field: str, value: float | None, gear: Gear, units: Unit) -> Limit | None:
    if value is None:
        return None
    if to_mm(value, units) > gear.module:
        raise InputError(
            f"quality.{field} of {value:g} {units} is more than a tooth's addendum, so any gear would pass. "
            "Check the decimal point and unit."
        )
    return Limit(max=to_mm(value, units))


def _graded(field: str, grade: str | None, gear: Gear, quality: QualityData, units: Unit) -> Limit | None:
    if not (quality.standard and grade):
        return None
    standard = find_standard(quality.standard)
    tolerance = standard.tolerance(gear, grade, units, actual_sizes=quality.actual_sizes)
    return Limit.of_grade(getattr(tolerance, field), standard, standard.grade(grade))


def _drawn_radius(gear: Gear, quality: QualityData, units: Unit) -> Limit | None:
    if quality.testing_radius is None:
        return None
    low, high = to_mm(quality.testing_radius.min, units), to_mm(quality.testing_radius.max, units)
    nominal = gear.pitch_diameter / 2
    if max(abs(low - nominal), abs(high - nominal)) > 3 * gear.module:
        raise InputError(
            f"quality.testing_radius is far from the pitch radius of {format_length(nominal, units)}. "
            "Check that it is a radius, not a center distance, and check its unit."
        )
    return Limit(min=low, max=high)


def _limits(
    gear: Gear, thickness: tuple[float, float] | None, master: Master, quality: QualityData, units: Unit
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
        uncertainty=_mm(quality.uncertainty, units),
        needs_proof=quality.needs_proof,
    )
