import math
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.reference import ROOT
from tests.support.rolls import feature_of, part_data
from tolerances import InputError, parse_part
from tolerances.gear import Gear, Master
from tolerances.mesh import functional_thickness, tight_mesh_distance
from tolerances.pins import size_over_pins

EXAMPLE = tomllib.loads((ROOT / "examples/drive-gear.toml").read_text())


def shifted(x, module=3):
    return module * (math.pi / 2 + 2 * x * math.tan(math.radians(20)))


def test_the_worked_example_of_plastics_gearing():
    limits = parse_part(EXAMPLE).select().limits.in_units("in")
    assert limits["total_composite"]["max"] == 0.0036
    assert limits["center_distance"]["min"] == 2.2436
    assert limits["center_distance"]["max"] == 2.2457
    assert limits["testing_radius"]["min"] == 1.2418
    assert limits["testing_radius"]["max"] == 1.2475


@pytest.mark.parametrize(
    ("gear", "thickness", "master", "published", "places"),
    [
        (Gear(12, 3), shifted(0.6), Master(24, shifted(0.36)), 56.500, 3),
        (Gear(12, 3, helix_angle=30), shifted(0.09809), Master(60, shifted(0)), 125.000, 3),
        (Gear(24, 3, internal=True), shifted(-0.5), Master(16, shifted(0)), 13.1683, 4),
    ],
)
def test_published_center_distances(gear, thickness, master, published, places):
    assert round(tight_mesh_distance(gear, thickness, master), places) == published


@given(
    st.integers(40, 150),
    st.floats(-0.1, 0.1),
    st.sampled_from([0, 15, 30]),
    st.booleans(),
    st.sampled_from([None, 28]),
)
def test_functional_thickness_undoes_tight_mesh(teeth, thinning, helix, internal, coast):
    gear, master = Gear(teeth, 1, 20, helix, internal, coast), Master(20, 1.5708)
    assert functional_thickness(
        gear, tight_mesh_distance(gear, 1.45 + thinning / 2, master), master
    ) == approx(1.45 + thinning / 2)


@given(st.integers(18, 150), st.sampled_from([16, 24, 32, 48, 64]), st.sampled_from([0, 20]))
def test_inches_and_millimeters_give_one_geometry(teeth, pitch, helix):
    def feature(units, k, **size):
        gear = {"teeth": teeth, "pressure_angle": 20, "helix_angle": helix} | size
        gear["tooth_thickness"] = {"min": 1.45 * k / pitch, "max": 1.5 * k / pitch}
        tables = {"gear": gear, "master": {"teeth": 48, "tooth_thickness": 1.57 * k / pitch}}
        return parse_part(
            {"number": "X", "units": units, "quality": {"total_composite": 0.003 * k}} | tables
        ).select()

    inch, metric = feature("in", 1, diametral_pitch=pitch), feature("mm", 25.4, module=25.4 / pitch)
    distances = (tight_mesh_distance(each.gear, each.thickness[0], each.master) for each in (inch, metric))
    assert next(distances) == approx(next(distances), abs=1e-8)
    # Each is rounded as its own drawing would be.
    assert inch.limits.testing_radius.max == approx(metric.limits.testing_radius.max, abs=0.0018)


@pytest.mark.parametrize(("teeth", "internal"), [(20, False), (41, False), (60, True)])
def test_a_pin_at_the_stated_size_touches_the_drawn_flank(teeth, internal):
    side, pin, thickness, angle = -1 if internal else 1, 1.44 if internal else 1.728, 1.5, math.radians(20)
    size = size_over_pins(Gear(teeth, 1, internal=internal), thickness, pin)
    center = (size - side * pin) / 2 / (math.cos(math.pi / 2 / teeth) if teeth % 2 else 1)
    base = teeth / 2 * math.cos(angle)
    radii = np.linspace(base, teeth / 2 + 1.5, 200_001)
    profile = np.arccos(base / radii)
    half_space = (math.pi - thickness) / teeth + side * (
        np.tan(profile) - profile - (math.tan(angle) - angle)
    )
    assert np.hypot(radii * np.cos(half_space) - center, radii * np.sin(half_space)).min() == approx(
        pin / 2, abs=1e-6
    )


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"gear": {"teth": 32}}, "gear.teth is not a known key. Did you mean teeth"),
        ({"gear": {"diametral_pitch": 32}}, "not both"),
        ({"gear": {"teeth": 32.5}}, "gear.teeth"),
        ({"gear": {"module": True}}, "must be a number"),
        ({"gear": {"module": float("nan")}}, "gear.module"),
        ({"gear": {"tooth_thickness": {"min": 1.6, "max": 1.5}}}, "Swap them"),
        ({"gear": {"tooth_thickness": {"min": 15, "max": 16}}}, "tooth_thickness .* is impossible"),
        ({"gear": {"sector_teeth": 32}}, "sector_teeth"),
        ({"master": {"module": 1.25}}, "cannot mesh .* pitch"),
        ({"master": {"pressure_angle": 14.5}}, "cannot mesh .* pressure_angle"),
        ({"gear": {"tip_diameter": 32.4}, "master": {"tip_diameter": 48.8}}, "contact ratio"),
        ({"gear": {"internal": True}}, "too large for a ring"),
        ({"gear": {"internal": True}, "master": {"teeth": 29}}, "too large for a ring"),
        ({"grade": "Q7"}, "agma-2000, agma-390"),
        ({"standard": "din-9999", "grade": "8"}, "not a known standard"),
        ({"standard": "agma-2000", "grade": "Q22"}, "Q3 .* to Q15"),
        ({"total_composite": 71}, "Check the decimal point"),
        ({"testing_radius": {"min": 39.9, "max": 40}}, "not a center distance"),
    ],
)
def test_an_impossible_part_is_refused_by_name(changes, says):
    with pytest.raises(InputError, match=says):
        parse_part(part_data(**changes))


def test_each_drawn_limit_wins_by_itself_and_says_so():
    limits = (
        parse_part(EXAMPLE | {"quality": EXAMPLE["quality"] | {"total_composite": 0.003}}).select().limits
    )
    assert limits.total_composite.origin == "drawing"
    assert limits.total_composite.max == approx(0.0762)
    assert "AGMA 2000-A88 Q7 (unchecked: confirm" in limits.tooth_to_tooth.origin
    assert limits.in_units("in")["testing_radius"]["max"] == 1.2472


def test_a_drawing_with_its_own_limits_may_lie_outside_its_standard():
    coarse = feature_of(
        gear={"module": 1.5}, master={"tooth_thickness": 2.356}, standard="agma-390", grade="Q7"
    )
    assert coarse.limits.total_composite.max == 0.2


def test_a_compound_gear_needs_its_feature_named():
    tables = {name: part_data()[name] for name in ("gear", "master", "quality")}
    part = parse_part(
        {"number": "C", "units": "mm", "feature": [tables | {"name": "wheel"}, tables | {"name": "pinion"}]}
    )
    assert part.select("Pinion").name == "pinion"
    with pytest.raises(InputError, match="wheel, pinion"):
        part.select()
