import math
from dataclasses import replace

import pytest
from pytest import approx

from reports.fitness import mold_facts
from tests.support.rolls import feature_of
from tolerances import Conditions, parse_part
from tolerances.fitness import chen_juarbe
from tolerances.fitness.application import Application
from tolerances.fitness.duty import MPA_PER_PSI
from tolerances.fitness.mesh_check import Pair
from tolerances.fitness.molding import cavity_size, mold_figures, tip_diameter_band
from tolerances.fitness.review import measured_sizes, review
from tolerances.fitness.wear import WearRoll, wear_lines
from tolerances.gear import Gear
from tolerances.rolling.conditions import DialReadings
from tolerances.rolling.evaluate import evaluate_dial


def inch_feature(teeth, pitch, **gear):
    tables = {"gear": {"teeth": teeth, "diametral_pitch": pitch, "pressure_angle": 20} | gear}
    tables |= {
        "master": {"teeth": 40, "tooth_thickness": math.pi / 2 / pitch},
        "quality": {"total_composite": 0.003},
    }
    return parse_part({"number": "F", "units": "in"} | tables).select()


def estimate(method, feature, **application):
    return next(
        each
        for each in review(feature, Application(**application)).estimates
        if each.method.startswith(method)
    )


def psi(mpa):
    return mpa / MPA_PER_PSI


def test_mckinlay_and_piersons_example():
    found = estimate(
        "McKinlay", inch_feature(75, 32), power=0.125, speed=350, face_width=0.375, resin="acetal"
    )
    assert psi(found.stress_mpa) == approx(5128, abs=0.6)
    assert psi(found.allowable_mpa) == approx(5000)


def test_their_helical_formula_and_service_factor():
    found = estimate(
        "McKinlay",
        inch_feature(75, 32, helix_angle=30),
        power=0.125,
        speed=350,
        face_width=0.375,
        resin="nylon",
        duty="24-hours",
    )
    velocity = 350 * math.pi * 75 / 32 / math.cos(math.radians(30)) / 12
    assert psi(found.stress_mpa) == approx(
        423 * (78 + velocity**0.5) * 32 * 1.25 * 0.125 / (0.375 * 0.434 * velocity)
    )


def test_their_mold_figures():
    assert round(tip_diameter_band(0.001, 20), 4) == 0.0027
    assert round(tip_diameter_band(0.001, 14.5), 4) == 0.0039
    assert cavity_size(1.2, 0.025) == approx(1.23)
    fine, coarse = mold_figures(inch_feature(32, 32), 0.025), mold_figures(inch_feature(32, 16))
    assert ("Pressure angle from an uncorrected cavity", "23°32′28″") in mold_facts(fine, "in")
    assert (fine.whole_depth / 25.4, coarse.whole_depth / 25.4) == approx((2.2 / 32 + 0.002, 2.25 / 16))


def test_chen_and_juarbes_factors():
    assert [round(chen_juarbe.velocity_factor(speed), 2) for speed in (680, 1200, 2000, 4000)] == [
        1.27,
        1.11,
        1.00,
        0.92,
    ]
    assert [chen_juarbe.fatigue_stress(pitch) for pitch in (16, 10, 8, 5)] == approx([6170, 4650, 3830, 3180])
    assert chen_juarbe.fatigue_stress(math.sqrt(40)) == approx((3830 + 3180) / 2)
    assert chen_juarbe.LUBRICATION["dry"] == round(1810 / 4650, 3)


NYLON = {
    "torque": 100,
    "speed": 1700,
    "face_width": 0.5,
    "resin": "cast-nylon-6",
    "life_cycles": 1e6,
    "lubrication": "grease",
}


def test_their_safe_torque():
    velocity = math.pi * 4.5 * 1700 / 12
    force = 0.75 * 4650 / 10 * 0.5 * 0.681 * 0.727 * (394 / (200 + velocity) + 0.825) * 1.24
    assert estimate("Chen", inch_feature(45, 10), **NYLON).safe_torque_nm == approx(
        force * 4.5 / 2 * 0.1129848
    )


@pytest.mark.parametrize(
    ("method", "pitch", "changes", "says"),
    [
        ("Chen", 20, {}, "5 to 16"),
        ("Chen", 10, {"speed": 500}, "680 to 4,000"),
        ("Chen", 10, {"life_cycles": 1e8}, "30 million"),
        ("Chen", 8, {"resin": "acetal"}, "10 DP in oil only"),
        ("Hall", 20, {"resin": "nylon", "lubrication": "oil", "speed": 2500}, "failure_stress"),
        ("BS", 10, {}, "form_factor"),
        ("McKinlay", 10, {"speed": None}, "speed"),
    ],
)
def test_a_method_out_of_its_range_or_short_of_a_factor_gives_no_number(method, pitch, changes, says):
    found = estimate(method, inch_feature(45, pitch), **NYLON | changes)
    assert found.stress_mpa is None
    assert found.ratio is None
    assert says in found.notes[0]


def test_hall_and_alvords_lewis_stress_and_allowable():
    keys = {
        "torque": 58.8,
        "speed": 2500,
        "face_width": 7 / 16,
        "resin": "nylon",
        "lubrication": "oil",
        "failure_stress": 4000,
    }
    found = estimate("Hall", inch_feature(45, 20), **keys)
    assert (psi(found.stress_mpa), psi(found.allowable_mpa)) == approx(
        (2 * 58.8 * 20 / (2.25 * 7 / 16 * 0.681), 3000)
    )


def test_can_and_tans_table_2_and_running_temperature():
    # 1,500 N on their module-6 gear. They give no width or factors, so these are chosen to give their 15.32 MPa.
    factors = {
        "form_factor": 2.4512,
        "contact_ratio_factor": 0.75,
        "application_factor": 1,
        "size_factor": 1,
        "limit_stress": 22.53,
    }
    factors |= {"friction": 0.2, "k_a": 1, "k_b": 0, "k_m": 1}
    mate = {"teeth": 17, "tooth_thickness": {"min": 9, "max": 9}, "expansion": 11.5}
    feature = feature_of(17, gear={"module": 6}, master={"tooth_thickness": 9.42})
    found = estimate("BS", feature, torque=76.5, speed=600, face_width=30, bs6168=factors, mate=mate)
    assert found.stress_mpa == approx(15.32)
    assert round(found.ratio, 2) == 1.47
    assert found.least_ratio == 1.25
    # 4.807 kW at 3.204 m/s: 20 + 136·4.807·0.2·2/22 · 17100/(30·17·19.23) + 5
    assert "about 46 °C" in found.notes[0]


def kapelevich(teeth, module, angles, thicknesses, tips):
    first, second = (
        Gear(z, module, angles[0], coast_pressure_angle=angles[1], tip_diameter=tip)
        for z, tip in zip(teeth, tips, strict=True)
    )
    return Pair(first, thicknesses[0], second, thicknesses[1])


STEEL = kapelevich((32, 56), 1.5, (20, None), (2.330, 2.330), (50.924, 86.925))
PLASTIC = kapelevich((24, 42), 2, (26, None), (3.487, 2.740), (53.195, 88.163))
ASYMMETRIC = kapelevich((24, 42), 2, (32, 10), (3.490, 2.742), (53.655, 88.681))


@pytest.mark.parametrize(
    ("pair", "bases", "ratio"),
    [
        (STEEL, (45.105, 78.934), 1.66),
        (PLASTIC, (43.142, 75.499), 1.65),
        (ASYMMETRIC, (40.706, 71.236), 1.66),
    ],
)
def test_kapelevichs_pairs(pair, bases, ratio):
    assert [2 * radius for radius in pair.base_radii] == approx(bases, abs=0.001)
    assert pair.contact_ratio(66) == approx(ratio, abs=0.03)
    assert math.degrees(pair.pressure_angle(66)) == approx(pair.first.pressure_angle)


def test_his_backlash_coast_flanks_and_hertz_stress():
    assert (STEEL.backlash(66), PLASTIC.backlash(66)) == approx((0.050, 0.050), abs=0.001)
    coast = math.cos(ASYMMETRIC.first.flank_angles[1])
    assert (48 * coast, 84 * coast) == approx((47.271, 82.724), abs=0.001)
    assert STEEL.contact_stress(66, 10_000 / 22.5526, 12, 2 * (1 - 0.29**2) / 200_000) == approx(
        504, rel=0.03
    )


def reviewed(internal=False, **changes):
    gear = {"tooth_thickness": {"min": 1.5, "max": 1.52}, "internal": internal}
    feature = feature_of(60, gear, {"teeth": 20}, {"material": {"expansion": 100}}, total_composite=0.02)
    mate = {"teeth": 20, "tooth_thickness": {"min": 1.55, "max": 1.5708}, "expansion": 0}
    distance = dict.fromkeys(("min", "max"), 20 if internal else 40)
    return review(feature, Application(mate=mate, center_distance=distance, housing_expansion=0, **changes))


def mesh(**changes):
    return reviewed(**changes).mesh


def test_a_hot_swollen_gear_binds_and_a_cold_one_loses_contact():
    sine, room = math.sin(math.radians(20)), mesh()
    assert room.least_backlash == approx(0.0508 * math.cos(math.radians(20)) - 2 * sine * 0.01, abs=0.0002)
    # 30 mm of radius grows 0.06 mm in 20 K, and 0.03 mm when wet.
    worst = mesh(coldest=-20, hottest=40, moisture_growth=0.001)
    assert worst.least_backlash == approx(room.least_backlash - 2 * sine * 0.09, abs=0.001)
    assert worst.binds is True
    assert worst.tightest_at == 40
    assert worst.loosest_at == -20
    assert worst.least_contact_ratio < room.least_contact_ratio - 0.1


def test_a_modulus_in_gpa_gives_no_contact_stress():
    found = reviewed(modulus=2.8, poisson=0.35)
    assert found.mesh is None
    assert "gear's modulus. Give it in MPa" in found.no_mesh


def test_a_ring_is_tightest_when_cold():
    assert mesh(internal=True, coldest=0, hottest=40).tightest_at == 0


def dial(feature, total, middle):
    return evaluate_dial(
        feature,
        DialReadings(lowest=middle - total / 2, highest=middle + total / 2, tooth_swing=0.005),
        Conditions(zero=40),
    )


def test_measured_sizes_come_from_the_extremes_of_the_lot():
    sizes = measured_sizes(feature_of(), [dial(feature_of(), 0.03, 0), dial(feature_of(), 0.05, -0.05)])
    assert (sizes.thickest, sizes.total_composite) == approx((math.pi / 2, 0.05), abs=1e-5)
    assert sizes.thinnest == approx(math.pi / 2 - 0.1 * math.tan(math.radians(20)), abs=0.0003)


def test_wear_is_net_of_the_control():
    # Hall and Alvord's .001 in at 50 million cycles, in a room that swells every gear alike.
    feature, rolls = feature_of(total_composite=0.0708, testing_radius={"min": 15.9, "max": 16.1}), []
    for stage, swelling in enumerate((0, 0.01, 0.004)):
        worn, cycles = 0.0127 * stage, 25_000_000 * stage
        rolls += [
            WearRoll("control", cycles, dial(feature, 0.02, swelling)),
            WearRoll("1", cycles, dial(feature, 0.02 + worn, swelling - worn)),
        ]
    rolls.append(replace(rolls[-1], cycles=10**9))  # a stage without the control does not count
    total, _, radius = wear_lines(rolls, "control", feature.limits)
    assert (total.changes[-1], radius.changes[-1], total.rate) == approx((0.0254, -0.0254, 0.0254 / 50))
    assert total.cycles_left == approx(50e6)
