from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from instruments.virtual.gear import Lobes, MoldedGear, Nick
from instruments.virtual.motion import Handling, simulate
from tests.rolls import (
    feature_of,
    hand_roll,
    part_turn_of_an_oval,
    random_gear,
    rocked_small_gear,
    truth,
    uncovered_roll,
)
from tolerances import Trace, evaluate
from tolerances.rolling.progress import assess

GEAR = MoldedGear(32)
HAND = Handling(wander=0.3, regrips=2, seed=3)


def codes(found):
    return {reason.code for reason in found.reasons}


def errors(found):
    return found.total_composite.value, found.tooth_to_tooth.value


def test_hand_rolls_are_measured_within_two_microns():
    judged = 0
    for seed in range(50):
        random = np.random.default_rng(seed)
        gear = random_gear(random)
        handling, trace = hand_roll(random, gear)
        found = evaluate(feature_of(gear.teeth), trace)
        if found.verdict != "invalid":
            judged += 1
            assert found.angle_source == "recovered"
            assert errors(found) == approx(
                truth(gear, handling.turns - 1 / gear.teeth, handling.start_angle), abs=0.002
            ), seed
    assert judged >= 48


# The later seeds are rocked rolls that a weaker proof passes.
@pytest.mark.parametrize("seed", [*range(30), 32, 34, 112, 136, 164, 245, 406, 484, 777, 993, 101067, 302492])
def test_a_short_or_rocked_roll_never_passes(seed):
    random = np.random.default_rng(seed)
    gear = random_gear(random)
    assert evaluate(feature_of(gear.teeth), uncovered_roll(random, gear)[1]).verdict != "pass"


@pytest.mark.parametrize(
    "seed", [200127, 200647, 201039, 201378, 204486, 204840, 205196, 300973, 303045, 303087, 303527, 400154]
)
def test_a_small_gear_rocked_between_the_crests_of_its_runout_never_passes(seed):
    gear, trace = rocked_small_gear(np.random.default_rng(seed))
    assert codes(evaluate(feature_of(gear.teeth), trace)) == {"no_angle"}


@pytest.mark.parametrize(
    "seed", [100870, 102209, 200860, 200935, 201218, 201898, 301434, 303496, 410864, 502661]
)
def test_a_missed_pulse_does_not_hide_that_two_a_tooth_were_counted(seed):
    gear, trace = part_turn_of_an_oval(np.random.default_rng(seed))
    assert evaluate(feature_of(gear.teeth), trace).verdict == "invalid"


def test_half_a_turn_of_an_oval_gear_with_two_pulses_a_tooth_never_passes():
    for seed in range(12):
        gear = MoldedGear(30, eccentricity=0, lobes=(Lobes(2, 0.015),), form="twin", seed=seed)
        assert (
            evaluate(feature_of(30), simulate(gear, replace(HAND, turns=0.75, seed=seed))).verdict
            == "invalid"
        )


@pytest.mark.parametrize("teeth", [31, 33, 16 * 3])
def test_a_gear_with_other_teeth_than_the_part_never_passes(teeth):
    assert codes(evaluate(feature_of(32), simulate(MoldedGear(teeth), replace(HAND, turns=1.6)))) == {
        "no_angle"
    }


def test_a_gauge_that_sticks_looks_like_a_pause_but_fails_the_proof():
    trace = simulate(GEAR, Handling(turns=1.5))
    values = trace.values.copy()
    values[600:760] = values[600]
    assert evaluate(feature_of(), replace(trace, values=values)).verdict == "invalid"


def test_readings_lost_in_time_are_a_dropout():
    trace, kept = simulate(GEAR), np.r_[0:600, 626:1500]
    assert evaluate(feature_of(), Trace(trace.values[kept], None, trace.times[kept])).verdict == "invalid"


def test_a_quick_roll_is_sparse():
    assert codes(evaluate(feature_of(), simulate(GEAR, per_tooth=6.5))) & {"sparse", "no_angle"}


@pytest.mark.parametrize(
    "times", [lambda t: None, lambda t: np.floor(t * 12 + 0.4)], ids=["none", "whole seconds"]
)
def test_poor_clocks_give_the_same_result(times):
    trace = simulate(GEAR, HAND)
    assert errors(evaluate(feature_of(), replace(trace, times=times(trace.times)))) == approx(
        truth(GEAR), abs=0.002
    )


@pytest.mark.parametrize("encoder", [False, True])
@pytest.mark.parametrize("pull_back", [0.3, 2.5, -2.5])
def test_loading_swings_are_left_out_and_a_tall_nick_is_not(encoder, pull_back):
    gear = replace(GEAR, nicks=(Nick(200, 0.3),))
    trace = simulate(gear, replace(HAND, pull_back=pull_back), encoder=encoder)
    found = evaluate(feature_of(), trace)
    assert (found.verdict, found.total_composite.value) == ("fail", approx(truth(gear)[0], abs=0.004))
    assert 0 < found.span[0] < found.span[1] < len(trace) - 1


@pytest.mark.parametrize("encoder", [False, True])
@pytest.mark.parametrize("angle", [0, 3, 12, 355])
def test_a_nick_at_the_start_of_the_roll_is_never_trimmed_away(encoder, angle):
    gear = replace(GEAR, nicks=(Nick(angle, 0.3),))
    trace = simulate(gear, Handling(turns=1.01 if encoder else 1.3, rest=0), encoder=encoder)
    assert evaluate(feature_of(), trace).verdict == "fail"


@pytest.mark.parametrize("encoder", [False, True])
def test_two_gears_in_one_capture_are_not_judged_as_one(encoder):
    first, second = (
        simulate(replace(GEAR, seed=seed), replace(HAND, pull_back=2.5), encoder=encoder) for seed in (0, 1)
    )
    angles = np.r_[first.angles, second.angles + first.angles[-1]] if encoder else None
    assert "dropout" in codes(evaluate(feature_of(), Trace(np.r_[first.values, second.values], angles)))


def test_a_faint_ripple_needs_the_operators_marks():
    gear = replace(GEAR, tooth_form=0.0002, pitch_scatter=0.0001)
    trace = simulate(gear, Handling(rest=0))
    assert codes(evaluate(feature_of(), trace)) == {"no_angle"}
    found = evaluate(feature_of(), trace.marked(50, 50 + 32 * 32))
    assert (found.verdict, found.angle_source, errors(found)) == (
        "pass",
        "assumed",
        approx(truth(gear), abs=0.002),
    )
    assert codes(evaluate(feature_of(), trace.marked(50, 600))) == {"part_turn"}


def test_marks_cannot_pass_a_roll_whose_teeth_count_short():
    trace = simulate(replace(GEAR, eccentricity=0), Handling(turns=0.7, rest=0))
    assert evaluate(feature_of(), trace.marked(0, len(trace) - 1)).verdict == "invalid"


def test_progress_counts_teeth_and_asks_for_a_slower_roll():
    gear, trace = feature_of().gear, simulate(GEAR, Handling(rest=0))
    half = assess(gear, Trace(trace.values[:512], None, trace.times[:512]))
    assert (half.teeth, half.readings_per_tooth, half.proven) == (
        approx(16, abs=0.5),
        approx(32, abs=4),
        False,
    )
    assert assess(gear, trace).proven
    assert assess(gear, simulate(GEAR, Handling(rest=0), per_tooth=10)).slow_down
