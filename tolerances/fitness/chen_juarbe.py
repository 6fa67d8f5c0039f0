"""Chen and Juarbe, The Design and Manufacture of Machined Plastic Gears (1984): Eq. 1 and 3 to 6, Tables 3 to 5."""

import numpy as np

from tolerances.feature import Feature
from tolerances.fitness.application import Application
from tolerances.fitness.duty import FEET_A_MINUTE_PER_METER_A_SECOND, MPA_PER_PSI, Loading
from tolerances.fitness.estimate import Method, Stresses, require, require_range, tooth_system

_PITCHES = (5, 8, 10, 16)
_CAST_NYLON = (3180, 3830, 4650, 6170)  # psi at ten million cycles
_AT_TEN_PITCH = {"impact-nylon-66": 4084, "acetal": 3856, "uhmwpe": 2730}
_LIFE = {1e6: (1.22, 1.30, 1.24, 1.26), 1e7: (1.0, 1.0, 1.0, 1.0), 3e7: (0.89, 0.89, 0.88, 0.87)}
# Dry is 1810/4650, from their Table 4; their summary misprints it as 28.9 %.
LUBRICATION = {"oil": 1.0, "grease": 0.727, "dry": 0.389}
_TEETH = (18, 24, 28, 36, 45, 72, 150, 300)
_FORM = {
    "14.5": (0.509, 0.535, 0.559, 0.579, 0.611, 0.625, 0.650),
    "20": (0.521, 0.572, 0.597, 0.640, 0.681, 0.731, 0.779, 0.801),
    "stub": (0.603, 0.664, 0.688, 0.721, 0.744, 0.788, 0.830, 0.855),
}


def _by_pitch(pitch: float, values: tuple[float, ...]) -> float:
    require_range("diametral pitches", pitch, 5, 16)
    return float(np.interp(np.log(pitch), np.log(_PITCHES), values))


def fatigue_stress(pitch: float) -> float:
    """Cast nylon 6 in psi, between their four points. Their Eq. 2 is misprinted and is not used.

    >>> fatigue_stress(10)
    4650.0
    """
    return _by_pitch(pitch, _CAST_NYLON)


def velocity_factor(velocity: float) -> float:
    """Eq. 3, from ft/min."""
    require_range("pitch-line speeds", velocity, 680, 4000, " ft/min")
    return 394 / (200 + velocity) + 0.825


def pitch_point_stress(feature: Feature, application: Application, load: Loading) -> float:
    """The Lewis stress in MPa of a spur gear loaded near its pitch circle (Eq. 1)."""
    gear, factors = feature.gear, _FORM[tooth_system(feature, application)]
    require(not gear.helix_angle and not gear.internal, "It covers external spur gears only.")
    counts = _TEETH[-len(factors) :]
    require(gear.teeth >= counts[0], f"Its form factors begin at {counts[0]} teeth.")
    return load.force / ((load.face_width or 0) * gear.module * float(np.interp(gear.teeth, counts, factors)))


def _stresses(feature: Feature, application: Application, load: Loading) -> Stresses:
    pitch, resin, cycles = feature.gear.diametral_pitch, application.resin, application.life_cycles
    fatigue = fatigue_stress(pitch)
    known = resin in ("cast-nylon-6", *_AT_TEN_PITCH) and not application.glass_filled
    require(known, f"It needs one of its unfilled resins: cast-nylon-6, {', '.join(_AT_TEN_PITCH)}.")
    require(cycles and application.lubrication, "It needs life_cycles and lubrication.")
    assert cycles and application.lubrication
    life = 1.0
    if resin == "cast-nylon-6" and application.lubrication != "dry":
        require(cycles <= 3e7, "Its life factors end at 30 million cycles.")
        life = float(
            np.interp(np.log(cycles), np.log(list(_LIFE)), [_by_pitch(pitch, row) for row in _LIFE.values()])
        )
    else:
        require(cycles <= 1e7, "For this resin and lubrication it rates 10 million cycles at most.")
    if resin in _AT_TEN_PITCH:
        require(
            9.5 <= pitch <= 10.5 and application.lubrication == "oil",
            f"They tested {resin} at 10 DP in oil only.",
        )
        fatigue = _AT_TEN_PITCH[resin]
    speed = velocity_factor(load.velocity * FEET_A_MINUTE_PER_METER_A_SECOND)
    allowable = 0.75 * fatigue * LUBRICATION[application.lubrication] * speed * life
    note = "From tests of machined, not molded, gears against steel; allowable at 75 % of the fatigue stress."
    return Stresses(pitch_point_stress(feature, application, load), allowable * MPA_PER_PSI, notes=(note,))


METHOD = Method(
    "Chen and Juarbe", "Spur, 5 to 16 DP, 680 to 4,000 ft/min, nylon, acetal or UHMWPE", _stresses
)
