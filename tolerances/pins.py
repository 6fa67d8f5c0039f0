"""Size over pins (between them, in a ring; over balls, on a helix). For set-up only."""

import math

from tolerances.gear import Gear
from tolerances.mesh import involute, solve_rising


def usual_pin(gear: Gear) -> float:
    """The customary pin diameter in mm: 1.728 modules, or 1.44 in a ring."""
    return gear.module * (1.44 if gear.internal else 1.728)


def size_over_pins(gear: Gear, thickness: float, pin: float) -> float | None:
    """In mm, for teeth of this normal thickness. None for a sector, or where the pin misses the flanks."""
    if gear.sector_teeth is not None:
        return None
    side = -1 if gear.internal else 1
    normal = (gear.pressure_angle, gear.coast_pressure_angle or gear.pressure_angle)
    bases = [gear.pitch_diameter * math.cos(angle) for angle in gear.flank_angles]
    pin_arc = sum(pin / (gear.module * gear.teeth * math.cos(math.radians(angle))) for angle in normal) / 2
    half_space = (math.pi - thickness / gear.module) / gear.teeth
    target = sum(map(involute, gear.flank_angles)) / 2 + side * (pin_arc - half_space)

    def mean_involute(diameter: float) -> float:
        return (involute(math.acos(bases[0] / diameter)) + involute(math.acos(bases[1] / diameter))) / 2

    if target <= mean_involute(max(bases)):
        return None
    centers = solve_rising(mean_involute, target, max(bases), 3 * gear.pitch_diameter)
    # With an odd count the pins are not quite opposite.
    return centers * (math.cos(math.pi / 2 / gear.teeth) if gear.teeth % 2 else 1) + side * pin
