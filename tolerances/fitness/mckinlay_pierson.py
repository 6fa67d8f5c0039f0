"""The modified Lewis formula of McKinlay and Pierson, Plastics Gearing (1994), chapter 2, Tables 1 to 3."""

import math

import numpy as np

from tolerances.feature import Feature
from tolerances.fitness.application import Application
from tolerances.fitness.duty import (
    FEET_A_MINUTE_PER_METER_A_SECOND,
    KILOWATTS_PER_HORSEPOWER,
    MPA_PER_PSI,
    Loading,
)
from tolerances.fitness.estimate import Method, Stresses, require, tooth_system
from tolerances.kinds import Bevel
from tolerances.units import from_mm

# psi: unfilled, glass-reinforced
_SAFE_STRESS = {
    "abs": (3000, 6000),
    "acetal": (5000, 7000),
    "nylon": (6000, 12_000),
    "polycarbonate": (6000, 9000),
    "polyester": (3500, 8000),
    "polyurethane": (2500, 0),
}
_TEETH = (12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 24, 26, 28, 30, 34, 38, 43, 50, 60, 75, 100, 150, 300)
# Thousandths, by the teeth above; a ring's begin at 28 teeth.
_FORM = {
    "14.5": "210 220 226 236 242 251 261 273 283 289 292 298 307 314 320 327 336 346 352 358 364 371 377 383",
    "20": "245 261 276 289 295 302 308 314 320 327 330 336 346 352 358 371 383 396 408 421 434 446 459 471",
    "stub": "311 324 339 348 361 367 377 386 393 399 405 415 424 430 437 446 456 462 474 484 496 506 518 534",
    "pinion": "327 327 330 330 333 342 349 358 364 371 374 383 393 399 405 415 424 430 437 446 452 462 468 478",
    "ring": "691 679 660 644 628 613 597 581 565 550 534",
}
_DUTIES = ("8-10-hours", "24-hours", "3-hours", "half-hour")
_SERVICE = {
    "steady": (1.00, 1.25, 0.80, 0.50),
    "light-shock": (1.25, 1.50, 1.00, 0.80),
    "medium-shock": (1.50, 1.75, 1.25, 1.00),
    "heavy-shock": (1.75, 2.00, 1.50, 1.25),
}


def form_factor(teeth: int, column: str) -> float:
    factors = [int(cell) / 1000 for cell in _FORM[column].split()]
    counts = _TEETH[-len(factors) :]
    require(teeth >= counts[0], f"Its form factors begin at {counts[0]} teeth.")
    return float(np.interp(teeth, counts, factors))


def lewis_stress(
    horsepower: float,
    velocity: float,
    pitch: float,
    face: float,
    form: float,
    service: float,
    helical: bool = False,
) -> float:
    """Give the stress in psi, from ft/min, normal diametral pitch and a face width in inches.

    >>> round(lewis_stress(0.125, 215, 32, 0.375, 0.434, 1.0))
    5124
    """
    speed_term = 423 * (78 + math.sqrt(velocity)) if helical else 55 * (600 + velocity)
    return speed_term * pitch * service * horsepower / (face * form * velocity)


def _as_spur(gear: Bevel, load: Loading) -> tuple[int, float]:
    """The teeth that a bevel gear counts as, and the factor C / (C - F) by which its taper raises the stress."""
    require(not gear.helix_angle, "It covers straight bevel gears only.")
    cone = math.radians(gear.cone_angle)
    distance, face = gear.pitch_diameter / (2 * math.sin(cone)), load.face_width or 0
    require(face < distance, "The face is wider than the cone is long. Check face_width.")
    return round(gear.teeth / math.cos(cone)), distance / (distance - face)


def _stresses(feature: Feature, application: Application, load: Loading) -> Stresses:
    gear, column = feature.gear, tooth_system(feature, application)
    if gear.internal or (application.mate and application.mate.internal):
        require(column == "20", "Its internal form factors are for 20° full-depth teeth only.")
        column = "ring" if gear.internal else "pinion"
    resin = "nylon" if "nylon" in (application.resin or "") else application.resin or ""
    require(resin in _SAFE_STRESS, f"It needs a resin from its table: {', '.join(_SAFE_STRESS)}.")
    safe = _SAFE_STRESS[resin][application.glass_filled]
    require(safe, "Its table has no glass-reinforced polyurethane.")
    teeth, taper = _as_spur(gear, load) if isinstance(gear, Bevel) else (gear.teeth, 1.0)
    stress = taper * lewis_stress(
        load.force * load.velocity / 1000 / KILOWATTS_PER_HORSEPOWER,
        load.velocity * FEET_A_MINUTE_PER_METER_A_SECOND,
        gear.diametral_pitch,
        from_mm(load.face_width or 0, "in"),
        form_factor(teeth, column),
        _SERVICE[application.load][_DUTIES.index(application.duty)],
        helical=bool(gear.helix_angle),
    )
    note = "Its safe stresses assume some initial lubrication and a moderate rise in temperature."
    return Stresses(stress * MPA_PER_PSI, safe * MPA_PER_PSI, notes=(note,))


METHOD = Method(
    "McKinlay and Pierson",
    "Spur, helical or straight bevel, 12 teeth or more, 14½° or 20°, six resins",
    _stresses,
    takes_bevels=True,
)
