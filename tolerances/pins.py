"""Tooth size in its other forms: over pins (between them, in a ring; over balls, on a helix), span and shift."""

import math

from tolerances.gear import Gear
from tolerances.mesh import involute, solve_rising


def usual_pin(gear: Gear) -> float:
    """The customary pin diameter in mm: 1.728 modules, or 1.44 in a ring."""
    return gear.module * (1.44 if gear.internal else 1.728)


def size_over_pins(gear: Gear, thickness: float, pin: float) -> float | None:
    """Give mm, for teeth of this normal thickness. None for a sector, or if the pin misses the flanks."""
    if not gear.is_round:
        return None
    side = gear.side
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


def thickness_over_pins(gear: Gear, size: float, pin: float) -> float | None:
    """The reverse of `size_over_pins`; None if no tooth gives this size."""

    def rising(thickness: float) -> float:
        found = size_over_pins(gear, thickness, pin)
        # The pin sinks to the base circle between thin teeth, and rides up to it on a ring's thick ones.
        return gear.side * (-math.inf if found is None else found)

    thickness = solve_rising(rising, gear.side * size, 0.0, math.pi * gear.module)
    return thickness if math.isclose(gear.side * rising(thickness), size, abs_tol=1e-6) else None


def shift_of(gear: Gear, thickness: float) -> float:
    """The profile shift coefficient. A positive one moves the profile outward, so it thins a ring's teeth."""
    return gear.side * (thickness / gear.module - math.pi / 2) / (2 * gear.mean_tangent)


def thickness_of_shift(gear: Gear, shift: float) -> float:
    return gear.module * (math.pi / 2 + gear.side * 2 * shift * gear.mean_tangent)


def usual_span_teeth(gear: Gear) -> int:
    """So many that the anvils touch near the pitch circle."""
    virtual = gear.teeth * involute(gear.flank_angles[0]) / involute(math.radians(gear.pressure_angle))
    return max(2, round(virtual * gear.pressure_angle / 180 + 0.5))


def span_of(gear: Gear, thickness: float, teeth: int) -> float:
    """The base tangent length over this many symmetric teeth, or over as many spaces of a ring.

    >>> round(span_of(Gear(24, 3), 3 * (math.pi / 2 + 0.8 * math.tan(math.radians(20))), 4), 4)
    32.8266
    """
    standard = gear.module * ((teeth - 0.5) * math.pi + gear.teeth * involute(gear.flank_angles[0]))
    return (standard + gear.side * (thickness - math.pi * gear.module / 2)) * _cosine(gear)


def thickness_of_span(gear: Gear, span: float, teeth: int) -> float:
    standard = math.pi * gear.module / 2
    return standard + gear.side * (span - span_of(gear, standard, teeth)) / _cosine(gear)


def _cosine(gear: Gear) -> float:
    return math.cos(math.radians(gear.pressure_angle))
