"""Each way of drawing a tooth's size, and each kind of gear."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from instruments.virtual.motion import simulate
from instruments.virtual.samples import bench_zero, sample_gear, sample_handling
from tolerances import Conditions, InputError, Trace, evaluate, parse_part
from tolerances.fitness.application import Application
from tolerances.fitness.review import review
from tolerances.gear import Gear
from tolerances.rolling.conditions import DialReadings
from tolerances.rolling.evaluate import evaluate_dial
from tolerances.standards import STANDARDS, find_standard
from tolerances.tooth_sizes import tooth_sizes

TAN = math.tan(math.radians(20))
LEAD = math.degrees(math.atan(2 * 3 / 44))  # two starts of axial module 3 on a diameter of 44
NORMAL = 3 * math.cos(math.radians(LEAD))
HALF = math.pi * NORMAL / 2
LIMITS = {"total_composite": 0.08, "tooth_to_tooth": 0.04}


def band(most, width=0.05):
    return {"min": most - width, "max": most}


KINDS = {
    "worm": (
        {"kind": "worm", "teeth": 2, "module": NORMAL, "lead_angle": LEAD, "tooth_thickness": band(HALF)},
        {"teeth": 30, "tooth_thickness": HALF},
    ),
    "one start": (
        {"kind": "worm", "teeth": 1, "module": 1, "lead_angle": 5, "tooth_thickness": band(1.57)},
        {"teeth": 40, "tooth_thickness": 1.5708},
    ),
    "worm gear": (
        {
            "kind": "worm-gear",
            "teeth": 30,
            "module": NORMAL,
            "helix_angle": LEAD,
            "tooth_thickness": band(HALF),
        },
        {"teeth": 2, "tooth_thickness": HALF},
    ),
    "rack": (
        {
            "kind": "rack",
            "teeth": 25,
            "module": 3,
            "pitch_height": 32,
            "tooth_thickness": band(1.5 * math.pi),
        },
        {"teeth": 12, "tooth_thickness": 3 * (math.pi / 2 + 1.2 * TAN)},
    ),
    "bevel": (
        {"kind": "bevel", "teeth": 40, "module": 1, "pitch_angle": 30, "mounting_distance": 25}
        | {"tooth_thickness": band(math.pi / 2)},
        {"teeth": 25, "tooth_thickness": math.pi / 2},
    ),
    "face": (
        {
            "kind": "face",
            "teeth": 40,
            "module": 1,
            "mounting_distance": 25,
            "tooth_thickness": band(math.pi / 2),
        },
        {"teeth": 20, "tooth_thickness": math.pi / 2},
    ),
}


def feature_of(gear, master, quality=LIMITS, units="mm"):
    keys = {"gear": {"pressure_angle": 20} | gear, "master": master, "quality": quality}
    return parse_part({"number": "K", "units": units} | keys).select()


@pytest.mark.parametrize(
    ("kind", "largest", "sine"),
    [("worm", 67.0, 1), ("worm gear", 67.0, 1), ("rack", 51.8, 1), ("bevel", 25, 0.5), ("face", 25, 1)],
)
def test_the_slides_distance(kind, largest, sine):
    distance = feature_of(*KINDS[kind]).limits.center_distance
    assert distance.max == approx(largest, abs=5e-4)
    assert distance.min == approx(largest - 0.05 / (2 * TAN * sine), abs=6e-4)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("sample", "verdict"),
    [("good", "pass"), ("eccentric", "fail"), ("small", "fail"), ("part_turn", "invalid")],
)
@pytest.mark.parametrize("seed", range(3))
def test_each_kind_on_the_virtual_bench(kind, sample, verdict, seed):
    feature = feature_of(*KINDS[kind])
    trace = simulate(sample_gear(feature, sample, seed), sample_handling(feature, sample, seed), encoder=True)
    found = evaluate(feature, trace, Conditions(zero=bench_zero(feature)))
    assert found.verdict == verdict, found.reasons
    assert found.best_grades == {}


def test_a_worms_window_is_a_turn_over_its_starts():
    angles = np.arange(720) / 2
    values = 0.01 * np.cos(np.radians(angles)) + 0.004 * np.cos(np.radians(2 * angles))
    trace, sizeless = Trace(values.round(4), angles), Conditions(judge_size=False)
    half_turns = max(np.ptp(np.roll(values, -start)[:361]) for start in range(720))
    assert evaluate(feature_of(*KINDS["worm"]), trace, sizeless).tooth_to_tooth.value == approx(
        half_turns, abs=2e-4
    )
    found = evaluate(feature_of(*KINDS["one start"]), trace, sizeless)
    assert found.verdict == "pass"
    assert found.tooth_to_tooth.value == found.total_composite.value
    assert (
        evaluate(feature_of(*KINDS["worm"]), Trace(values[::30], angles[::30]), sizeless).verdict == "invalid"
    )


def test_a_worm_without_angles_needs_marks():
    feature, sizeless = feature_of(*KINDS["worm"]), Conditions(judge_size=False, one_way=True)
    trace = Trace((0.01 * np.cos(np.radians(np.arange(1000) / 2))).round(4))
    assert [reason.code for reason in evaluate(feature, trace, sizeless).reasons] == ["no_angle"]
    assert evaluate(feature, trace.marked(0, 720), sizeless).verdict == "pass"
    assert evaluate(feature, trace.marked(0, 400), sizeless).verdict == "invalid"


@pytest.mark.parametrize(("pitches", "verdict"), [(24.2, "pass"), (13, "invalid")])
def test_a_rack_is_rolled_by_its_masters_angles_and_has_no_seam_or_runout(pitches, verdict):
    along = np.arange(0, pitches, 1 / 32)
    values = 0.002 * along + 0.005 * np.sin(2 * np.pi * along)
    found = evaluate(
        feature_of(*KINDS["rack"]), Trace(values.round(4), along * 30 % 360), Conditions(judge_size=False)
    )
    assert found.verdict == verdict
    assert found.tooth_to_tooth.value == approx(0.011, abs=5e-4)
    assert found.runout.value is None


@pytest.mark.parametrize(
    ("kind", "gear", "quality", "words"),
    [
        ("worm", {}, {"standard": "agma-2000", "grade": "Q7"}, "no standard here grades a worm"),
        ("worm", {"lead_angle": None}, LIMITS, "needs its lead_angle"),
        ("worm", {"kind": "cylindrical"}, LIMITS, 'kind = "worm"'),
        ("rack", {"pitch_height": None}, LIMITS, "pitch_height"),
        ("rack", {}, LIMITS | {"runout": 0.02}, "no runout"),
        ("face", {"mounting_distance": None}, LIMITS, "mounting_distance"),
        ("bevel", {"internal": True}, LIMITS, "internal is for"),
    ],
)
def test_what_a_kind_cannot_have_is_refused(kind, gear, quality, words):
    with pytest.raises(InputError, match=words):
        feature_of(KINDS[kind][0] | gear, KINDS[kind][1], quality)


def test_the_bevel_horsepower_of_plastics_gearing():
    gear = {"kind": "bevel", "teeth": 40, "diametral_pitch": 32, "pitch_angle": 58, "face_width": 0.2}
    feature = feature_of(gear, {"teeth": 25, "tooth_thickness": 0.0491}, {"total_composite": 0.004}, "in")
    estimates = review(feature, Application(power=0.05, speed=500, resin="acetal")).estimates
    speed, cone = math.pi * 1.25 * 500 / 12, 1.25 / 2 / math.sin(math.radians(58))
    psi = 0.05 * 55 * (600 + speed) * 32 * cone / (0.2 * 0.434 * speed * (cone - 0.2))
    assert estimates[0].stress_mpa == approx(psi * 0.00689476, rel=1e-4)
    assert estimates[1].notes == ("It does not cover a bevel gear.",)


SPUR, MASTER = {"teeth": 40, "module": 1}, {"teeth": 40, "tooth_thickness": 1.5708}


def test_the_sizes_of_a_standard_gear_give_a_standard_tooth():
    angle = math.radians(20)
    at_pin = TAN - angle + 1.728 / (40 * math.cos(angle)) - math.pi / 80
    over_pins = 40 * math.cos(angle) / math.cos(brentq(lambda x: math.tan(x) - x - at_pin, 0.1, 1)) + 1.728
    for size in (
        {"size_over_pins": band(over_pins), "pin_diameter": 1.728},
        {"span": band(2.952131 * 4.5 + 0.0140055 * 40), "span_teeth": 5},
        {"profile_shift": band(0)},
    ):
        assert feature_of(SPUR | size, MASTER).thickness[1] == approx(math.pi / 2, abs=3e-4)


@pytest.mark.parametrize("shape", [{}, {"teeth": 41}, {"helix_angle": 25}, {"teeth": 90, "internal": True}])
@pytest.mark.parametrize("form", ["size_over_pins", "span", "profile_shift"])
def test_each_form_that_is_shown_can_be_entered(shape, form):
    sizes = tooth_sizes(feature_of(SPUR | shape | {"tooth_thickness": band(1.52)}, MASTER))
    keys = {
        form: dict(zip(("min", "max"), getattr(sizes, form), strict=True)),
        "pin_diameter": sizes.pin_diameter,
    }
    keys["span_teeth"] = sizes.span_teeth if form == "span" else None
    assert feature_of(SPUR | shape | keys, MASTER).thickness == approx((1.47, 1.52), abs=2e-6)


@pytest.mark.parametrize(
    ("size", "words"),
    [
        ({"size_over_pins": band(4.24), "pin_diameter": 1.728}, "no tooth gives"),
        ({"size_over_pins": band(42.4)}, "pin_diameter"),
        ({"span": band(13.8), "span_teeth": 4}, "gear.span"),
        ({"span": band(13.8), "span_teeth": 5, "tooth_thickness": band(1.5)}, "Keep one"),
    ],
)
def test_a_slip_in_a_tooth_size_is_refused(size, words):
    with pytest.raises(InputError, match=words):
        feature_of(SPUR | size, MASTER)


def test_a_marked_test_radius_is_used_and_its_absence_warned_of():
    thick, quality = {"teeth": 40, "tooth_thickness": 1.6008}, LIMITS | {"testing_radius": band(20.03, 0.06)}
    dial, bench = DialReadings(lowest=-0.01, highest=0.01, tooth_swing=0.005), Conditions(zero=40.0411)
    marked = evaluate_dial(feature_of(SPUR, thick | {"test_radius": 20.0411}, quality), dial, bench)
    assert marked.testing_radius.mean == approx(20)
    assert not any("test_radius" in each for each in marked.warnings)
    unsaid = feature_of(SPUR, thick, quality)
    assert any("test_radius" in each for each in evaluate_dial(unsaid, dial, bench).warnings)
    assert replace(unsaid, master=replace(unsaid.master, tooth_thickness=1.5708)).warnings == []


@pytest.mark.parametrize(
    ("teeth", "module", "grade", "microns", "certainty"),
    [
        (20, 1.5, "8", 32, "published"),
        (60, 2, "12", 160, "published"),
        (20, 1.5, "6", 16, "cross-checked"),  # (2 + 3.056 + 3.185 · 2.175) · 1.4 = 16.8
        (30, 3, "8", 45, "unchecked"),  # (2 + 4.195 + 3.304 · 2.982) · 2.744 = 44.0
    ],
)
def test_din_3963(teeth, module, grade, microns, certainty):
    total = STANDARDS["din-3963"].tolerance(Gear(teeth, module), grade, "mm").total_composite
    assert total.value == approx(microns / 1000)
    assert total.certainty == certainty


@pytest.mark.parametrize("standard", STANDARDS.values(), ids=lambda each: each.key)
def test_a_standard_is_found_by_its_printed_name(standard):
    assert find_standard(standard.title) is standard
    assert find_standard(f"ANSI/{standard.title.lower()}") is standard
