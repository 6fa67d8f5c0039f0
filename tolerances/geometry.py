"""A drawing's gear and master in millimeters. Nothing here is checked against anything else."""

import math
from dataclasses import replace
from typing import Any

from tolerances.drawing import GearData, MasterData
from tolerances.errors import InputError
from tolerances.gear import Master
from tolerances.kinds import Bevel, Cylindrical, Face, Rack, Worm, WormGear
from tolerances.pins import thickness_of_shift, thickness_of_span, thickness_over_pins
from tolerances.units import Unit, to_mm


def in_mm(value: float | None, units: Unit) -> float | None:
    return None if value is None else to_mm(value, units)


def gear_in_mm(data: GearData, units: Unit, master: MasterData | None = None) -> Cylindrical:
    """A bevel gear that gives no pitch angle is taken to meet its `master` square."""
    common: dict[str, Any] = {
        "teeth": data.teeth,
        "module": data.normal_module,
        "pressure_angle": data.pressure_angle,
        "helix_angle": data.helix_angle,
        "internal": data.internal,
        "coast_pressure_angle": data.coast_pressure_angle,
        "sector_teeth": data.sector_teeth,
        "tip_diameter": in_mm(data.tip_diameter, units),
        "face_width": in_mm(data.face_width, units),
    }
    mounting_distance = in_mm(data.mounting_distance, units)
    match data.kind:
        case "worm":
            return replace(Worm(**common), helix_angle=90 - (data.lead_angle or 0))
        case "worm-gear":
            return replace(WormGear(**common), helix_angle=data.lead_angle or data.helix_angle)
        case "rack":
            return replace(
                Rack(**common), sector_teeth=data.teeth, pitch_height=in_mm(data.pitch_height, units)
            )
        case "bevel":
            square = math.degrees(math.atan2(data.teeth, master.teeth if master else data.teeth))
            return Bevel(**common, cone_angle=data.pitch_angle or square, mounting_distance=mounting_distance)
        case "face":
            return Face(**common, mounting_distance=mounting_distance)
    return Cylindrical(**common)


def master_in_mm(data: MasterData, units: Unit) -> Master:
    return Master(
        teeth=data.teeth,
        tooth_thickness=to_mm(data.tooth_thickness, units),
        tip_diameter=in_mm(data.tip_diameter, units),
        test_radius=in_mm(data.test_radius, units),
        runout=in_mm(data.runout, units),
    )


def thickness_band(data: GearData, gear: Cylindrical, units: Unit) -> tuple[float, float] | None:
    """The thinnest and the thickest tooth, from whichever form the drawing gives."""
    ends: list[float | None]
    if band := data.tooth_thickness:
        ends = [to_mm(end, units) for end in (band.min, band.max)]
    elif band := data.profile_shift:
        ends = [thickness_of_shift(gear, end) for end in (band.min, band.max)]
    elif band := data.span:
        ends = [
            thickness_of_span(gear, to_mm(end, units), data.span_teeth or 0) for end in (band.min, band.max)
        ]
    elif band := data.size_over_pins:
        pin = to_mm(data.pin_diameter or 0, units)
        ends = [thickness_over_pins(gear, to_mm(end, units), pin) for end in (band.min, band.max)]
    else:
        return None
    if ends[0] is None or ends[1] is None:
        raise InputError(
            "no tooth gives this gear.size_over_pins with such pins, and a sector has no such size. "
            "Check it, the pin_diameter and their unit."
        )
    return min(ends[0], ends[1]), max(ends[0], ends[1])
