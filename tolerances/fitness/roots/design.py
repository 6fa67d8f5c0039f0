"""A new pair for the same teeth, module and housing: pressure angles and thicknesses for balanced safety."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

from pydantic import Field
from scipy.optimize import differential_evolution, minimize

from tolerances.errors import InputError
from tolerances.fitness.roots.bending import ROUGH
from tolerances.fitness.roots.outline import Array, bare_tooth, fullest_rounding
from tolerances.fitness.roots.pair import Blank, WorkingPair
from tolerances.fitness.roots.sharing import bendings_of, drive_of, shared
from tolerances.gear import Gear, Master
from tolerances.mesh import solve_rising, tight_mesh_distance, tight_thickness
from tolerances.model import Model

_CLEARANCE = 0.15  # modules under each tip, at the tightest corner
_LEAST_COAST, _MOST_ANGLE = 10.0, 40.0
_TRIES = 40
_UNFIT = 1e9


class Aims(Model):
    least_tip: Annotated[float, Field(ge=0.1, le=1)] = 0.25  # modules
    least_contact_ratio: Annotated[float, Field(ge=1.05, le=2.5)] = 1.5  # of the drive flank, without load
    mate_strength: Annotated[float, Field(ge=0.05, le=20)] = 1.0  # over the gear's
    symmetric: bool = False


def _tip_radius(gear: Gear, thickness: float, tip: float) -> float:
    """Give the radius at which the tooth is `tip` thick."""
    pitch = gear.pitch_diameter / 2
    return solve_rising(lambda at: -bare_tooth(gear, thickness, at).tip_thickness, -tip, pitch, 2 * pitch)


def _redrawn(pair: WorkingPair, aims: Aims, numbers: Array) -> WorkingPair:
    """`numbers` are the gear's thickness in tenths of a module, the drive angle and, if it differs, the coast angle.

    The teeth are as long as their tips allow. The thickness bands stay as wide, and the least backlash as large.
    """
    module, drive, coast = pair.gear.gear.module, float(numbers[1]), float(numbers[-1])
    old = pair.gear, pair.mate
    gears = [replace(each.gear, pressure_angle=drive, coast_pressure_angle=coast) for each in old]
    room = (
        tight_thickness(old[0].gear, pair.nearest, Master(gears[1].teeth, old[1].thickest)) - old[0].thickest
    )
    own = float(numbers[0]) * module / 10
    thickest = own, tight_thickness(gears[1], pair.nearest, Master(gears[0].teeth, own)) - max(0.0, room)
    thinnest = [size - (each.thickest - each.thinnest) for size, each in zip(thickest, old, strict=True)]
    tips = [
        _tip_radius(gear, size, aims.least_tip * module) for gear, size in zip(gears, thinnest, strict=True)
    ]
    blanks: list[Blank] = [
        replace(
            old[index],
            gear=gears[index],
            thinnest=thinnest[index],
            thickest=thickest[index],
            tip_radius=tips[index],
            root_radius=pair.nearest - tips[1 - index] - _CLEARANCE * module,
            rounding=math.inf,
        )
        for index in (0, 1)
    ]
    return replace(pair, gear=blanks[0], mate=blanks[1], drawn_thickness=(thinnest[0] + own) / 2)


def _with_its_master(pair: WorkingPair, aims: Aims) -> WorkingPair:
    """One that reaches no deeper than the mate. Other angles need another master in any case."""
    gear = pair.gear.gear
    master = Master(pair.feature.master.teeth, pair.mate.thickest)
    distance = tight_mesh_distance(gear, pair.gear.thinnest, master)
    longest = _tip_radius(
        replace(gear, teeth=master.teeth), master.tooth_thickness, aims.least_tip * gear.module / 2
    )
    return replace(
        pair,
        feature=replace(pair.feature, master=master),
        master_distance=distance,
        master_tip_radius=min(longest, distance - (pair.nearest - pair.mate.tip_radius)),
    )


def _shortfall(pair: WorkingPair, aims: Aims) -> float:
    """Positive if it misses the aims, or cannot be made."""
    if (
        min(fullest_rounding(each.gear, each.thickest, each.root_radius) for each in (pair.gear, pair.mate))
        <= 0
    ):
        return 1.0
    try:
        drive = drive_of(pair)
    except InputError:
        return 1.0
    return max(aims.least_contact_ratio - drive.contact_ratio(0), 1 - drive.contact_ratio(1))


def designed(pair: WorkingPair, aims: Aims, advance: Callable[[float], None]) -> WorkingPair:
    """The drive angle does not fall, since the flanks' contact stress would rise."""
    drawn = min(pair.gear.gear.pressure_angle, _MOST_ANGLE - 1)
    bounds = [(11.0, 21.0), (drawn, _MOST_ANGLE), *([] if aims.symmetric else [(_LEAST_COAST, _MOST_ANGLE)])]

    def bluntness(numbers: Array) -> float:
        """Score a start without finite elements: it should meet the aims, with steep, like teeth."""
        short = _shortfall(_redrawn(pair, aims, numbers), aims)
        return 1000 * short if short > 0 else float(abs(numbers[0] - 16) - 2 * numbers[1] - numbers[-1])

    found = differential_evolution(bluntness, bounds, seed=1, maxiter=8, popsize=8, polish=False)
    if found.fun > 0:
        raise InputError("No teeth have such a tip and such a contact ratio. Ask for less of one.")
    tried: list[float] = []

    def worse_stress(numbers: Array) -> float:
        candidate = _redrawn(pair, aims, numbers)
        if _shortfall(candidate, aims) > 0:
            return _UNFIT
        drive = drive_of(candidate)
        stress = shared(drive, bendings_of(drive, ROUGH))
        tried.append(max(stress.gear_mpa, stress.mate_mpa / aims.mate_strength))
        advance(min(1.0, len(tried) / _TRIES))
        return tried[-1]

    steps = [
        [0.0] * len(bounds),
        *([-1.5 * (i == j) for j in range(len(bounds))] for i in range(len(bounds))),
    ]
    options = {"initial_simplex": found.x + steps, "maxfev": 2 * _TRIES, "xatol": 0.05, "fatol": math.inf}
    best = minimize(worse_stress, found.x, method="Nelder-Mead", bounds=bounds, options=options)
    return _with_its_master(_redrawn(pair, aims, best.x), aims)
