from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from instruments.virtual.gear import Lobes, MoldedGear, Nick
from instruments.virtual.probe import Probe
from tests.support.rolls import even_roll, feature_of, part_data, truth
from tolerances import Conditions, InputError, Trace, evaluate, parse_part
from tolerances.rolling.conditions import DialReadings
from tolerances.rolling.evaluate import evaluate_dial
from tolerances.rolling.evaluation import one_verdict
from tolerances.rolling.measuring.composite import Windows
from tolerances.rolling.packing import TraceData, digest, pack, unpack

GEAR = MoldedGear(32, nicks=(Nick(100, 0.01),))
ROLL = even_roll(GEAR)
TOTAL = float(np.ptp(ROLL.values))
SIZED = {"testing_radius": {"min": 15.9, "max": 16.1}}


def results(found):
    return found.verdict, approx(found.total_composite.value), approx(found.tooth_to_tooth.value)


def codes(found):
    return [reason.code for reason in found.reasons]


@given(st.integers(0, 10**6), st.integers(2, 200), st.integers(3, 60), st.booleans())
def test_the_sliding_window_equals_brute_force(seed, count, teeth, closed):
    random, pitch = np.random.default_rng(seed), 360 / teeth
    angles, values = np.sort(random.integers(0, 3600, count)) / 10, random.normal(size=count)
    ahead = angles[None, :] - angles[:, None]
    inside = (ahead % 360 if closed else np.where(ahead < 0, 999, ahead)) <= pitch * 1.001
    assert Windows(angles, pitch, closed=closed).largest_swing(values).size == max(
        np.ptp(values[row]) for row in inside
    )


@given(st.integers(0, 1279), st.floats(0, 720), st.sampled_from([1, -1]), st.booleans())
def test_results_do_not_depend_on_start_angle_or_direction(start, origin, way, wraps):
    angles = origin + way * ROLL.angles
    moved = Trace(np.roll(ROLL.values, -start), angles % 360 if wraps else angles)
    assert results(evaluate(feature_of(), moved)) == results(evaluate(feature_of(), ROLL))


@given(st.floats(0.03, 0.06))
def test_results_do_not_depend_on_the_unit(limit):
    inch = part_data(
        master={"tooth_thickness": 1.570796 / 25.4}, total_composite=limit / 25.4, tooth_to_tooth=0.1 / 25.4
    )
    found = evaluate(parse_part(inch | {"units": "in"}).select(), ROLL)
    assert results(found) == results(evaluate(feature_of(total_composite=limit), ROLL))
    assert found.in_units("in")["total_composite"]["value"] == approx(TOTAL / 25.4, abs=1e-9)


def test_planted_errors_are_measured():
    found = evaluate(feature_of(**SIZED), ROLL, Conditions(zero=40))
    assert (found.total_composite.value, found.tooth_to_tooth.value) == approx(truth(GEAR), abs=0.001)
    assert found.testing_radius.mean == approx(16, abs=0.0003)
    assert found.tooth_thickness == approx(np.pi / 2, abs=0.0003)
    assert found.tooth_to_tooth.tooth == 10


def test_runout_is_the_long_waves_alone():
    gear = MoldedGear(32, eccentricity=0.01, lobes=(Lobes(12, 0.004),), pitch_scatter=0, form="wave")
    assert evaluate(feature_of(), even_roll(gear)).runout.value == approx(0.02, abs=0.0002)


def test_a_step_on_the_seam_is_seen():
    ramp = replace(ROLL, values=ROLL.values + np.linspace(0, 0.05, len(ROLL)))
    assert evaluate(feature_of(), ramp).tooth_to_tooth.value > 0.05


def test_a_sector_neither_wraps_nor_needs_a_full_turn():
    sector, ramp = feature_of(gear={"sector_teeth": 12}), ROLL.values + np.linspace(0, 0.2, len(ROLL))
    whole = evaluate(sector, Trace(ramp[:441], ROLL.angles[:441]))
    assert whole.verdict == "pass"
    assert whole.tooth_to_tooth.value < 0.03
    assert codes(evaluate(sector, Trace(ramp[:430], ROLL.angles[:430]))) == ["part_turn"]


def test_a_value_on_its_limit_passes_and_is_marginal():
    found = evaluate(feature_of(total_composite=round(TOTAL, 4)), ROLL)
    assert found.verdict == "pass"
    assert found.marginal is True
    over = evaluate(feature_of(total_composite=round(TOTAL - 0.0001, 4)), ROLL)
    assert over.verdict == "fail"
    assert codes(over) == ["total_composite"]
    assert "is 0.0001 mm over" in over.reasons[0].message


def test_both_ends_of_the_trace_must_be_within_the_testing_radius():
    assert [
        evaluate(feature_of(**SIZED), ROLL, Conditions(zero=zero)).verdict for zero in (39.91, 40, 40.09)
    ] == ["fail", "pass", "fail"]


def test_a_ring_adds_the_masters_radius_and_an_inverted_gauge_is_turned_round():
    ring = feature_of(gear={"internal": True}, master={"teeth": 18}, **SIZED)
    found = evaluate(ring, replace(ROLL, values=-ROLL.values), Conditions(zero=7, invert=True))
    assert found.testing_radius.high == approx(16 + ROLL.values.max())


def test_size_is_corrected_to_20_degrees_and_both_values_are_kept():
    acetal = feature_of(**SIZED, tables={"material": {"expansion": 110}})
    radius = evaluate(
        acetal, ROLL, Conditions(zero=40, part_temperature=30, room_temperature=25)
    ).testing_radius
    assert radius.measured_high == approx(16 + ROLL.values.max())
    assert radius.high == approx(radius.measured_high * (1 - 0.0011 + 0.0000575))


def test_a_warm_gear_of_unknown_expansion_passes_only_with_room_to_spare():
    assert evaluate(feature_of(**SIZED), ROLL, Conditions(zero=40, part_temperature=23)).verdict == "pass"
    assert codes(evaluate(feature_of(**SIZED), ROLL, Conditions(zero=40, part_temperature=50))) == ["no_size"]


@pytest.mark.parametrize(
    ("rule", "room", "verdict"),
    [
        ("simple", 0.001, "pass"),
        ("ilac-g8", 0.0039, "fail"),
        ("ilac-g8", 0.004, "pass"),
        ("iso-14253", 0.0032, "fail"),
        ("iso-14253", 0.0034, "pass"),
    ],
)
def test_guarded_acceptance_passes_only_inside_its_band(rule, room, verdict):
    feature = feature_of(total_composite=TOTAL + room, decision_rule=rule, uncertainty=0.002)
    assert evaluate(feature, ROLL, Conditions(uncertainty=0.004)).verdict == verdict


def test_guarded_acceptance_without_an_uncertainty_cannot_pass():
    assert codes(evaluate(feature_of(decision_rule="ilac-g8"), ROLL)) == ["no_uncertainty"]


def test_only_agma_2015_removes_eccentricity_from_tooth_to_tooth():
    roll = even_roll(MoldedGear(32, eccentricity=0.04, pitch_scatter=0), probe=Probe(0.0001, 0.0001))
    values = [
        evaluate(feature_of(standard=key, grade="9"), roll).tooth_to_tooth.value
        for key in ("agma-2015", "agma-2000")
    ]
    assert values[0] == approx(0.008, abs=0.001)
    assert values[1] > 0.011


def test_runout_and_nick_height_are_judged_only_where_drawn():
    assert evaluate(feature_of(), ROLL).runout.verdict is None
    assert codes(evaluate(feature_of(runout=0.02, nick_height=0.007), ROLL)) == ["runout", "nick_height"]
    assert evaluate(feature_of(runout=0.04, nick_height=0.015), ROLL).verdict == "pass"


@pytest.mark.parametrize(("hours", "provisional"), [(None, True), (23, True), (24, False)])
def test_a_roll_before_the_wait_is_provisional(hours, provisional):
    feature = feature_of(tables={"mold": {"wait_hours": 24}})
    assert evaluate(feature, ROLL, Conditions(hours_since_molding=hours)).provisional is provisional


def test_dial_readings_are_judged_like_a_trace():
    dial = DialReadings(lowest=-0.02, highest=0.03, tooth_swing=0.012)
    found = evaluate_dial(feature_of(**SIZED), dial, Conditions(zero=40))
    assert found.verdict == "pass"
    assert found.total_composite.value == approx(0.05)
    assert found.testing_radius.low == approx(15.98)
    assert codes(evaluate_dial(feature_of(runout=0.05), dial)) == ["not_measured"]
    assert codes(evaluate_dial(feature_of(), DialReadings(lowest=0, highest=0, tooth_swing=0))) == ["stuck"]
    with pytest.raises(InputError, match="tooth swing"):
        evaluate_dial(feature_of(), DialReadings(lowest=0, highest=0.01, tooth_swing=0.02))


def test_a_compound_gear_passes_only_when_every_feature_does():
    assert [one_verdict(each) for each in (["pass", "pass"], ["pass", None], ["invalid", "fail"])] == [
        "pass",
        "invalid",
        "fail",
    ]


@given(st.lists(st.floats(-1e6, 1e6), max_size=40), st.sampled_from([None, 3, 7]))
def test_readings_are_stored_without_loss(values, places):
    column = np.array(values) if places is None else np.round(values, places)
    trace = Trace(column, column[::-1], np.sort(column), faults=("Müller",), simulated=True)
    for copy in (
        unpack(pack(trace)),
        TraceData.model_validate_json(TraceData.of(trace).model_dump_json()).trace(),
    ):
        assert (copy.values == column).all()
        assert digest(copy) == digest(trace)
