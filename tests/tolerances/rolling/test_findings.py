import numpy as np
import pytest
from pytest import approx

from inspect_svc import record_roll
from instruments.virtual.gear import MoldedGear, Nick
from tests.support.plant import PART, ZERO
from tests.support.rolls import CAUSES, diagnosed, even_roll, feature_of
from tolerances import Conditions, evaluate, parse_part
from tolerances.quality.cavities import cavity_views


@pytest.mark.parametrize("cause", CAUSES)
def test_the_planted_cause_is_named_and_nothing_else(cause):
    assert [diagnosed(np.random.default_rng(seed), cause) for seed in range(4)] == [(True, [])] * 4


def test_a_round_gear_has_no_findings():
    assert evaluate(feature_of(), even_roll(MoldedGear(32, eccentricity=0, tooth_form=0))).findings == ()


def test_angles_are_in_the_traces_own_frame_with_tooth_one_at_zero():
    gear = MoldedGear(36, high_point=70, nicks=(Nick(200, 0.03),))
    found = {each.kind: each for each in evaluate(feature_of(36), even_roll(gear, start=123)).findings}
    assert found["eccentricity"].angle == approx(70, abs=3)
    assert found["nick"].tooth == 21


def test_a_nick_on_a_ring_pushes_the_other_way():
    ring = feature_of(gear={"internal": True}, master={"teeth": 18})
    assert evaluate(ring, even_roll(MoldedGear(32, nicks=(Nick(90, -0.03),)))).nick_height.value == approx(
        0.03, abs=0.004
    )


def cavity_one(count, marked, high_point=lambda seed: 115):
    part = parse_part(PART)
    gears = (
        MoldedGear(32, size=-0.032, eccentricity=0.03, high_point=high_point(seed) + 40, seed=seed)
        for seed in range(count)
    )
    records = (
        record_roll(part, even_roll(gear, start=40), Conditions(zero=ZERO, marked_start=marked))
        for gear in gears
    )
    return cavity_views(part.select(), 4, (each.model_copy(update={"cavity": 1}) for each in records))[0]


def test_a_cavity_view_gives_the_offset_its_direction_and_the_shrinkage():
    view = cavity_one(4, marked=True)
    assert view.off_center == approx(0.03, abs=0.001)
    assert view.direction == approx(115, abs=2)
    assert view.shrinkage_change == approx(0.002, abs=0.00005)
    assert "115° on from the marked tooth" in view.advice[0]


def test_no_direction_is_given_without_a_marked_tooth_or_when_high_points_scatter():
    assert cavity_one(4, marked=False).direction is None
    assert cavity_one(4, marked=True, high_point=lambda seed: 90 * seed).direction is None


def test_too_few_rolls_give_no_guess():
    view = cavity_one(2, marked=True)
    assert view.off_center is None
    assert view.size_offset is None
    assert view.advice[0][:15] == "Not enough data"
