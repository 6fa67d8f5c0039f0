"""Hall and Alvord, Load-Carrying Capacity of Spur Gear Teeth Hob Cut from Molded Zytel 101 (1956), Eq. 3."""

from tolerances.feature import Feature
from tolerances.fitness.application import Application
from tolerances.fitness.chen_juarbe import pitch_point_stress
from tolerances.fitness.duty import FEET_A_MINUTE_PER_METER_A_SECOND, Loading, stress_in_mpa
from tolerances.fitness.estimate import Method, Stresses, require, require_range


def _stresses(feature: Feature, application: Application, load: Loading) -> Stresses:
    require_range("diametral pitches", feature.gear.diametral_pitch, 16, 20)
    velocity = load.velocity * FEET_A_MINUTE_PER_METER_A_SECOND
    require_range("pitch-line speeds", velocity, 1150, 2260, " ft/min")
    require(
        application.resin == "nylon" and not application.glass_filled, "It covers unfilled molded nylon only."
    )
    require(application.lubrication == "oil", "Its stress formula holds for oiled teeth only.")
    require(
        application.failure_stress,
        "It needs the failure_stress at this life, from their Fig. 8 or your tests.",
    )
    allowable = 0.75 * stress_in_mpa(application.failure_stress or 0, feature.units)
    note = "Allowable at 75 % of the failure stress. The form factor is from Chen and Juarbe's Table 3."
    return Stresses(pitch_point_stress(feature, application, load), allowable, notes=(note,))


METHOD = Method("Hall and Alvord", "Spur, 16 to 20 DP, 1,150 to 2,260 ft/min, oiled nylon", _stresses)
