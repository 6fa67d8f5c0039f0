"""A gear in tight mesh with its master. After McKinlay and Pierson, Plastics Gearing, chapter 4."""

import math
from collections.abc import Callable

from tolerances.errors import InputError
from tolerances.gear import Gear, Master


def involute(angle: float) -> float:
    return math.tan(angle) - angle


def solve_rising(function: Callable[[float], float], target: float, low: float, high: float) -> float:
    """Find where a rising function reaches `target`, to 1e-10. SciPy's solvers are slow to import."""
    while high - low > 1e-10:
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < target else (low, middle)
    return (low + high) / 2


def _standard_distance(gear: Gear, master: Master) -> float:
    return gear.transverse_module * (gear.teeth + gear.side * master.teeth) / 2


def _least_distance(gear: Gear, master: Master) -> float:
    """Give the center distance at which the base circles of one flank touch."""
    return _standard_distance(gear, master) * math.cos(min(gear.flank_angles))


def _involute_gain(gear: Gear, master: Master, distance: float) -> float:
    standard = _standard_distance(gear, master)
    working = [math.acos(min(1.0, standard * math.cos(a) / distance)) for a in gear.flank_angles]
    return (sum(map(involute, working)) - sum(map(involute, gear.flank_angles))) / 2


def tight_mesh_distance(gear: Gear, thickness: float, master: Master) -> float:
    """Center distance in mm at which `gear`, with teeth this thick, rolls on `master` without backlash.

    >>> gear, master = Gear(80, 25.4 / 32), Master(64, 0.0491 * 25.4)
    >>> round(tight_mesh_distance(gear, 0.0460 * 25.4, master) / 25.4, 4)
    2.2457
    """
    teeth = gear.teeth + gear.side * master.teeth
    if teeth <= 0:
        raise InputError(f"a master of {master.teeth} teeth is too large for a ring of {gear.teeth}.")
    excess = thickness + master.tooth_thickness - math.pi * gear.module
    gain = gear.side * excess / (gear.module * teeth)
    least = _least_distance(gear, master)
    if gain < _involute_gain(gear, master, least):
        raise InputError(
            "teeth of this thickness have no tight mesh with the master. "
            "Check both tooth_thickness values and their unit."
        )
    return solve_rising(lambda distance: _involute_gain(gear, master, distance), gain, least, 10 * least)


def tight_thickness(gear: Gear, distance: float, master: Master) -> float:
    """The normal tooth thickness in mm that leaves no backlash at `distance`."""
    teeth = gear.teeth + gear.side * master.teeth
    excess = gear.side * _involute_gain(gear, master, distance) * gear.module * teeth
    return excess + math.pi * gear.module - master.tooth_thickness


def functional_thickness(gear: Gear, distance: float, master: Master) -> float | None:
    """The tooth thickness that a measured center distance stands for; None where no tooth could give it."""
    if distance <= _least_distance(gear, master):
        return None
    thickness = tight_thickness(gear, distance, master)
    return thickness if 0 < thickness < math.pi * gear.module else None


def tip_radius(gear: Gear, thickness: float) -> float:
    """Give the drawn tip radius, or else that of a full-depth tooth, shifted to this thickness."""
    if gear.tip_diameter is not None:
        return gear.tip_diameter / 2
    shift = (thickness - math.pi * gear.module / 2) / (2 * gear.mean_tangent)
    return gear.pitch_diameter / 2 + gear.side * (gear.module + shift)


def master_tip_radius(gear: Gear, master: Master) -> float:
    as_gear = Gear(
        master.teeth,
        gear.module,
        gear.pressure_angle,
        gear.helix_angle,
        coast_pressure_angle=gear.coast_pressure_angle,
        tip_diameter=master.tip_diameter,
    )
    return tip_radius(as_gear, master.tooth_thickness)


def _profile_angle(base_radius: float, radius: float) -> float:
    return math.acos(min(1.0, base_radius / radius))


def _mesh_angles(gear: Gear, thickness: float, master: Master, flank: float) -> tuple[float, float, float]:
    """Profile angles at the gear's tip and the master's tip, and the working pressure angle."""
    distance = tight_mesh_distance(gear, thickness, master)
    return (
        _profile_angle(gear.pitch_diameter / 2 * math.cos(flank), tip_radius(gear, thickness)),
        _profile_angle(master.pitch_radius(gear) * math.cos(flank), master_tip_radius(gear, master)),
        _profile_angle(_standard_distance(gear, master) * math.cos(flank), distance),
    )


def tight_mesh_contact_ratio(gear: Gear, thickness: float, master: Master) -> float:
    """Transverse contact ratio of the poorer flank."""
    ratios = []
    for flank in gear.flank_angles:
        own, other, working = map(math.tan, _mesh_angles(gear, thickness, master, flank))
        ratios.append(gear.side * gear.teeth * (own - working) + master.teeth * (other - working))
    return min(ratios) / math.tau


def _tips_collide(ring: Gear, thickness: float, master: Master) -> bool:
    """Whether the master's tips strike the ring's as they leave the mesh (trochoid interference)."""
    distance = tight_mesh_distance(ring, thickness, master)
    outer, inner = tip_radius(ring, thickness), master_tip_radius(ring, master)
    at_master = (outer**2 - inner**2 - distance**2) / (2 * distance * inner)
    at_ring = (distance**2 + outer**2 - inner**2) / (2 * distance * outer)
    if at_master < -1:
        return True
    if max(at_master, at_ring) > 1:
        return False
    own, other, working = map(involute, _mesh_angles(ring, thickness, master, max(ring.flank_angles)))
    swing = math.acos(at_master) + other - working
    return swing * master.teeth / ring.teeth + working - own < math.acos(max(-1.0, at_ring))


def check_mesh(gear: Gear, thickness: float, master: Master) -> None:
    """Refuse a master that cannot roll with this gear."""
    if gear.internal and (master.teeth >= gear.teeth or _tips_collide(gear, thickness, master)):
        raise InputError(
            f"a master of {master.teeth} teeth is too large for a ring of {gear.teeth}: the tips would "
            "collide. Use a smaller master, or give each tip_diameter if the tips are shortened."
        )
    ratio = tight_mesh_contact_ratio(gear, thickness, master)
    if gear.helix_angle:
        # Without a face width the helix's overlap is unknown, so it gets the benefit of the doubt.
        overlap_per_mm = abs(math.sin(math.radians(gear.helix_angle))) / (math.pi * gear.module)
        ratio += 1 if gear.face_width is None else gear.face_width * overlap_per_mm
    if ratio < 1:
        raise InputError(
            f"the contact ratio with the master is {ratio:.2f}, under 1, so the trace would drop between "
            "teeth. Check each tip_diameter, or use a master with more teeth."
        )
