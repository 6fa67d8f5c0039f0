"""The master's own runout and size, and the test load."""

from dataclasses import replace

import pytest
from pytest import approx

from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import Probe
from tests.support.rolls import even_roll, feature_of, truth
from tolerances import Conditions, InputError, Trace, evaluate
from tolerances.rolling.conditions import DialReadings
from tolerances.rolling.evaluate import evaluate_dial
from tolerances.rolling.progress import assess

GEAR = MoldedGear(32, master_teeth=48)
TOTAL, TOOTH = truth(GEAR)
ON_A_BAD_MASTER = replace(GEAR, master_runout=0.004)  # an amplitude: its runout is twice that
FINE = Probe(0.00005, 0.0001)
TAKE_OUT = Conditions(take_out_master=True)


def codes(found):
    return {reason.code for reason in found.reasons}


@pytest.mark.parametrize(
    ("room", "verdict"), [(0.009, "pass"), (0.007, "invalid"), (-0.007, "invalid"), (-0.009, "fail")]
)
@pytest.mark.parametrize("known_by", ["drawing", "calibration"])
def test_a_value_that_a_known_runout_could_carry_across_its_limit_is_too_close(known_by, room, verdict):
    master = {"runout": 0.008 if known_by == "drawing" else 0.001}
    conditions = Conditions(master_runout=0.008 if known_by == "calibration" else None)
    feature = feature_of(master=master, total_composite=TOTAL + room)
    found = evaluate(feature, even_roll(GEAR, probe=FINE), conditions)
    assert found.verdict == verdict
    assert (found.total_composite.at_least, found.total_composite.at_most) == approx(
        (TOTAL - 0.008, TOTAL + 0.008), abs=0.0005
    )
    if verdict == "invalid":
        assert codes(found) == {"too_close", "master_runout"}


def test_a_known_runout_counts_on_a_hand_roll_and_on_a_dial_too():
    feature = feature_of(master={"runout": 0.008}, total_composite=TOTAL + 0.005)
    by_hand = evaluate(feature, simulate(GEAR, Handling(turns=1.4)), Conditions(one_way=True))
    by_dial = evaluate_dial(feature, DialReadings(lowest=0, highest=TOTAL, tooth_swing=TOOTH))
    assert codes(by_hand) == codes(by_dial) == {"too_close", "master_runout"}


@pytest.mark.parametrize(("room", "verdict"), [(0.005, "pass"), (0.003, "invalid")])
def test_half_of_a_known_runout_bears_on_each_end_of_the_radius(room, verdict):
    trace = even_roll(GEAR, probe=FINE)
    limits = {"min": 15.9, "max": 16 + trace.values.max() + room}
    feature = feature_of(master={"runout": 0.008}, testing_radius=limits)
    assert evaluate(feature, trace, Conditions(zero=40)).verdict == verdict


@pytest.mark.parametrize(
    ("teeth", "master", "turns"), [(32, 48, 3.1), (80, 64, 4), (12, 60, 5.2), (50, 20, 2.1)]
)
@pytest.mark.parametrize("invert", [False, True])
def test_the_planted_runout_is_found_and_taken_out_and_the_record_keeps_both(teeth, master, turns, invert):
    gear = replace(ON_A_BAD_MASTER, teeth=teeth, master_teeth=master)
    trace = even_roll(gear, turns=turns, probe=FINE)
    conditions = Conditions(take_out_master=True, invert=invert)
    found = evaluate(feature_of(teeth, master={"teeth": master}), trace, conditions)
    assert found.master_runout == approx(0.008, abs=0.0002)
    assert found.total_composite.value == approx(truth(replace(gear, master_runout=0))[0], abs=0.0006)
    assert found.total_composite.with_master == approx(truth(gear, turns - 0.1)[0], abs=0.0006)
    assert "master" not in [each.kind for each in found.findings]


def test_it_is_taken_out_of_a_steady_hand_roll_too():
    trace = simulate(ON_A_BAD_MASTER, Handling(turns=3.4, wander=0.2))
    found = evaluate(feature_of(), trace, Conditions(take_out_master=True, one_way=True))
    assert found.master_runout == approx(0.008, abs=0.0005)


def test_a_runout_that_was_taken_out_widens_no_bounds():
    feature = feature_of(master={"runout": 0.008}, total_composite=TOTAL + 0.002, take_out_master=True)
    assert evaluate(feature, even_roll(ON_A_BAD_MASTER, turns=3.1, probe=FINE)).verdict == "pass"


@pytest.mark.parametrize(
    ("master", "turns", "says"),
    [(32, 4, "another number of teeth"), (16, 4, "another"), (48, 2, "3.0 turns")],
)
def test_where_it_cannot_be_separated_the_flag_refuses_and_the_parts_setting_warns(master, turns, says):
    trace = even_roll(replace(ON_A_BAD_MASTER, master_teeth=master), turns=turns)
    (reason,) = evaluate(feature_of(master={"teeth": master}), trace, TAKE_OUT).reasons
    assert reason.code == "master_runout"
    assert says in reason.message
    found = evaluate(feature_of(master={"teeth": master}, take_out_master=True), trace)
    assert (found.verdict, found.master_runout) == ("pass", None)
    assert says in found.warnings[0]


def test_a_live_roll_goes_on_until_the_master_can_be_taken_out():
    def settled(turns, master=48):
        feature = feature_of(master={"teeth": master}, take_out_master=True)
        return assess(feature, even_roll(GEAR, turns=turns), Conditions()).settled

    assert [settled(1.5), settled(3.05)] == [False, True]
    assert settled(1.1, master=33)  # nobody is kept for 33 turns


@pytest.mark.parametrize("ring", [False, True])
def test_the_radius_is_what_the_drawings_master_would_give(ring):
    # A master that is 10 µm smaller lets the centers come that much closer; in a ring, that much further apart.
    feature = feature_of(gear={"internal": ring}, master={"teeth": 18})
    trace, zero = even_roll(GEAR), 7 if ring else 25
    moved = Trace(trace.values + (0.01 if ring else -0.01), trace.angles)
    drawn = evaluate(feature, trace, Conditions(zero=zero)).testing_radius
    spare = evaluate(feature, moved, Conditions(zero=zero, master_oversize=-0.01)).testing_radius
    assert spare.mean == approx(drawn.mean, abs=0.0001)


@pytest.mark.parametrize(("load", "says"), [(None, "not recorded"), (2.5, "was 2.5 N"), (3.2, None)])
def test_a_test_load_that_is_not_the_drawings_is_warned_of(load, says):
    found = evaluate(feature_of(test_load=3.3), even_roll(GEAR), Conditions(test_load=load))
    assert found.verdict == "pass"
    assert [says in each for each in found.warnings] == ([True] if says else [])


def test_a_runout_in_microns_is_refused():
    with pytest.raises(InputError, match=r"master\.runout"):
        feature_of(master={"runout": 8})


def test_a_master_that_ran_out_far_more_than_it_is_known_to_is_warned_of():
    found = evaluate(feature_of(master={"runout": 0.002}), even_roll(ON_A_BAD_MASTER, turns=3.1), TAKE_OUT)
    assert "over twice as much" in found.warnings[0]
