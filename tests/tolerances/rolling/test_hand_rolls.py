from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from instruments.virtual.gear import Lobes, MoldedGear, Nick
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import SHOP_PROBE
from instruments.virtual.samples import sample_gear
from tests.support.rolls import (
    feature_of,
    hand_roll,
    part_turn_of_an_oval,
    passes_at_some_look,
    random_gear,
    rocked_on_a_shifting_slide,
    rocked_small_gear,
    rocked_unevenly,
    shifted,
    shop_roll,
    truth,
    uneven_gear,
)
from tolerances import Conditions, Trace, evaluate
from tolerances.rolling.progress import assess

GEAR = MoldedGear(32)
HAND = Handling(wander=0.3, regrips=2, seed=3, turns=1.4)
WORD = Conditions(one_way=True)


def codes(found):
    return {reason.code for reason in found.reasons}


def errors(found):
    return found.total_composite.value, found.tooth_to_tooth.value


@pytest.mark.slow
def test_hand_rolls_with_a_clear_ripple_are_measured_within_two_microns():
    judged = 0
    for seed in range(50):
        random = np.random.default_rng(seed)
        gear = random_gear(random)
        handling, trace = hand_roll(random, gear)
        found = evaluate(feature_of(gear.teeth), trace, WORD)
        if found.verdict != "invalid":
            judged += 1
            assert found.angle_source == "recovered"
            assert errors(found) == approx(
                truth(gear, handling.turns - 1 / gear.teeth, handling.start_angle), abs=0.002
            ), seed
    assert judged >= 48


@pytest.mark.slow
def test_uneven_gears_on_a_shops_bench_pass_unaided_and_their_truth_is_within_the_bounds():
    proven = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        gear = uneven_gear(random)
        found = evaluate(feature_of(gear.teeth), shop_roll(random, gear))
        if found.coverage == "trace":
            proven += 1
            tooth, true = found.tooth_to_tooth, truth(gear, 1.4)[1]
            # Friction, the master and the gauge's step take or add up to 4 µm, with an encoder too.
            assert (
                (tooth.at_least or tooth.value) - 0.004 <= true <= (tooth.at_most or tooth.value) + 0.004
            ), seed
    assert proven >= 29


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_a_short_roll_never_passes_even_on_the_operators_word(seed):
    random = np.random.default_rng(seed)
    gear = (random_gear, uneven_gear)[seed % 2](random)
    trace = shop_roll(random, gear, turns=random.uniform(0.3, 0.97))
    assert evaluate(feature_of(gear.teeth), trace, WORD).verdict == "invalid"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_a_rocked_roll_never_passes_unaided(seed):
    random = np.random.default_rng(seed)
    gear = (random_gear, uneven_gear)[seed % 2](random)
    trace = shop_roll(
        random, gear, rock=random.choice([0.5, random.uniform(0.25, 0.9)]), turns=random.uniform(1.3, 2.2)
    )
    assert evaluate(feature_of(gear.teeth), trace).verdict == "invalid"


@pytest.mark.parametrize("seed", [200127, 200647, 201039, 204486, 205196, 300973, 303045, 400154])
def test_a_small_gear_rocked_between_the_crests_of_its_runout_never_passes(seed):
    gear, trace = rocked_small_gear(np.random.default_rng(seed))
    assert evaluate(feature_of(gear.teeth), trace).verdict == "invalid"


def test_rocking_between_ever_other_places_is_seen_too():
    gear = MoldedGear(32, unevenness=0.002)
    ends = np.array([0, 170, 60, 200, -20, 150, -30, 130]) * 32 * 30 / 360
    steps = np.concatenate([np.linspace(a, b, round(abs(b - a)), endpoint=False) for a, b in pairwise(ends)])
    values = SHOP_PROBE.read(gear.displacement(steps * 360 / 32 / 30), np.random.default_rng(0))
    assert evaluate(feature_of(), Trace(values), WORD).verdict == "invalid"


def test_the_operators_word_does_not_excuse_a_plainly_rocked_roll():
    trace = simulate(MoldedGear(32, unevenness=0.002), replace(HAND, rock=0.5, turns=1.5))
    (reason,) = evaluate(feature_of(), trace, WORD).reasons
    assert "rocked to and fro" in reason.message


UNEVEN = MoldedGear(32, tooth_form=0.002, unevenness=0.003)


def on_a_slide(shift, build_up=0.0, varying=0.0, **handling):
    trace = simulate(UNEVEN, replace(HAND, **handling), probe=SHOP_PROBE, encoder=True)
    return shifted(trace, UNEVEN.teeth, shift, build_up, varying)


@pytest.mark.parametrize("build_up, varying", [(0, 0), (0.5, 0), (0, 0.25)], ids=["step", "slow", "varying"])
@pytest.mark.parametrize("shift", [-0.01, -0.0052, -0.001, 0.0015, 0.003, 0.008])
def test_a_slide_that_reads_differently_on_the_way_back_does_not_hide_rocking(shift, build_up, varying):
    trace = on_a_slide(shift, build_up, varying, rock=0.5, turns=1.9)
    assert evaluate(feature_of(), replace(trace, angles=None)).verdict == "invalid"


@pytest.mark.slow
@pytest.mark.parametrize(
    "most, seed", [(0.003, 15), (0.003, 39), (0.01, 81), *((0.01, n) for n in range(20))]
)
def test_no_live_look_passes_a_gear_that_is_rocked_on_a_shifting_slide(most, seed):
    assert not passes_at_some_look(*rocked_on_a_shifting_slide(np.random.default_rng(seed), most))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_no_live_look_passes_a_gear_that_is_rocked_unevenly_on_a_shifting_slide(seed):
    assert not passes_at_some_look(*rocked_unevenly(np.random.default_rng(seed), 0.01))


@pytest.mark.parametrize("shift", [-0.002, 0.003])
@pytest.mark.parametrize(
    "conditions, turns",
    [(WORD, 1.6), (Conditions(turn_seconds=7.7), 1), (Conditions(turns=1), 1)],
    ids=["word", "clock", "turns"],
)
def test_nothing_excuses_plain_rocking_on_a_shifting_slide(conditions, turns, shift):
    trace = on_a_slide(shift, rock=0.5, turns=turns, wander=0, regrips=0, rest=0)
    found = evaluate(feature_of(), replace(trace, angles=None), conditions)
    assert found.verdict == "invalid"
    assert "rocked to and fro" in found.reasons[0].message


@pytest.mark.parametrize("shift", [-0.003, -0.0015, 0.0015, 0.003])
@pytest.mark.parametrize("gear", [GEAR, UNEVEN], ids=["clear", "uneven"])
def test_a_shifting_slide_does_not_hide_rocking_over_the_index(gear, shift):
    trace = simulate(gear, replace(HAND, rock=0.55, turns=1.1), probe=SHOP_PROBE, encoder=True)
    first, *_, last = np.flatnonzero(np.diff(trace.angles > 20)).tolist()
    trace = replace(shifted(trace, gear.teeth, shift), angles=None, marks=(first, last))
    assert evaluate(feature_of(), trace, Conditions(index_pulse=True)).verdict == "invalid"


@pytest.mark.parametrize("shift", [-0.003, 0, 0.01])
def test_a_true_turn_on_a_shifting_slide_still_needs_nobodys_word(shift):
    trace = replace(on_a_slide(shift, rest=0), angles=None)
    assert evaluate(feature_of(), trace).coverage == "trace"


def test_a_gear_that_is_its_own_mirror_image_rests_on_the_operators_word():
    trace = simulate(replace(GEAR, pitch_scatter=0), HAND)
    unaided, vouched = (evaluate(feature_of(), trace, each) for each in (None, WORD))
    assert unaided.verdict == "invalid"
    assert unaided.coverage is None
    assert "--one-way" in unaided.reasons[0].message
    assert vouched.verdict == "pass"
    assert vouched.coverage == "operator"


def test_a_gear_that_fails_without_the_operators_word_still_has_its_cause():
    trace = simulate(replace(GEAR, pitch_scatter=0), HAND)
    found = evaluate(feature_of(total_composite=0.02), trace)
    assert (found.verdict, found.coverage) == ("fail", None)
    assert found.likely_cause.kind == "eccentricity"


def test_a_part_can_forbid_the_operators_word():
    trace, strict = simulate(replace(GEAR, pitch_scatter=0), HAND), feature_of(needs_proof=True)
    assert codes(evaluate(strict, trace, WORD)) == {"no_angle"}
    assert codes(evaluate(strict, trace.marked(100, 1124))) == {"no_angle"}
    assert evaluate(strict, simulate(replace(GEAR, unevenness=0.002), HAND)).verdict == "pass"


def test_it_passes_on_the_upper_bound_and_fails_on_the_lower():
    # On ten teeth the runout's slope is most of the error, so the window's width matters.
    gear = MoldedGear(10, eccentricity=0.03, tooth_form=0.002, unevenness=0.002, seed=4)
    trace = simulate(gear, HAND)
    tooth = evaluate(feature_of(10), trace, WORD).tooth_to_tooth
    assert tooth.at_least < truth(gear)[1] < tooth.at_most

    def at(limit):
        return evaluate(feature_of(10, tooth_to_tooth=limit), trace, WORD)

    assert at(tooth.at_most + 0.001).verdict == "pass"
    assert at(tooth.at_least - 0.0005).verdict == "fail"
    assert codes(at((tooth.at_least + tooth.at_most) / 2)) == {"too_close"}


def test_a_short_roll_of_uneven_teeth_that_is_already_over_its_total_fails():
    trace = simulate(MoldedGear(32, tooth_form=0, unevenness=0.004), replace(HAND, turns=0.7))
    assert codes(evaluate(feature_of(total_composite=0.02), trace)) == {"total_composite", "part_turn"}


@pytest.mark.parametrize("turns", [2.0, 2.7, 4.2])
def test_several_turns_are_not_taken_for_one(turns):
    gear = MoldedGear(24, tooth_form=0.001, unevenness=0.003)
    found = evaluate(feature_of(24), simulate(gear, replace(HAND, turns=turns)))
    assert found.verdict == "pass"
    assert found.revolutions == approx(turns, rel=0.15)


@pytest.mark.parametrize("seed", [100870, 102209, 200860, 200935, 201218, 301434, 303496])
def test_two_pulses_a_tooth_do_not_make_a_turn_of_an_ovals_half(seed):
    gear, trace = part_turn_of_an_oval(np.random.default_rng(seed))
    assert evaluate(feature_of(gear.teeth), trace, WORD).verdict == "invalid"


def test_half_a_turn_of_an_oval_gear_with_two_pulses_a_tooth_never_passes():
    for seed in range(12):
        gear = MoldedGear(30, eccentricity=0, lobes=(Lobes(2, 0.015),), form="twin", seed=seed)
        assert (
            evaluate(feature_of(30), simulate(gear, replace(HAND, turns=0.75, seed=seed))).verdict
            == "invalid"
        )


@pytest.mark.parametrize("teeth", [24, 31, 36, 48])
def test_a_gear_with_other_teeth_than_the_part_never_passes(teeth):
    assert (
        evaluate(feature_of(32), simulate(MoldedGear(teeth), replace(HAND, turns=1.6)), WORD).verdict
        == "invalid"
    )


def test_a_gauge_that_sticks_looks_like_a_pause_but_fails_the_proof():
    trace = simulate(GEAR, Handling(turns=1.5))
    values = trace.values.copy()
    values[600:760] = values[600]
    assert evaluate(feature_of(), replace(trace, values=values), WORD).verdict == "invalid"


def test_readings_lost_in_time_are_a_dropout():
    trace, kept = simulate(GEAR), np.r_[0:600, 626:1500]
    assert (
        evaluate(feature_of(), Trace(trace.values[kept], None, trace.times[kept]), WORD).verdict == "invalid"
    )


def test_a_quick_roll_is_sparse():
    assert codes(evaluate(feature_of(), simulate(GEAR, HAND, per_tooth=6.5), WORD)) == {"sparse"}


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
    assert found.verdict == "fail"
    assert found.total_composite.value == approx(truth(gear)[0], abs=0.004)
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


def test_marks_stand_for_a_turn_that_the_trace_is_too_smooth_to_show():
    gear = replace(GEAR, tooth_form=0.0002, pitch_scatter=0.0001)
    trace = simulate(gear, Handling(turns=1.1, rest=0))
    assert evaluate(feature_of(), trace).verdict == "invalid"
    found = evaluate(feature_of(), trace.marked(50, 50 + 32 * 32))
    assert found.verdict == "pass"
    assert found.angle_source == "assumed"
    assert errors(found) == approx(truth(gear), abs=0.002)
    assert codes(evaluate(feature_of(), trace.marked(50, 600))) == {"part_turn"}


def test_marks_cannot_pass_a_roll_whose_teeth_count_short():
    trace = simulate(replace(GEAR, eccentricity=0), Handling(turns=0.7, rest=0))
    assert evaluate(feature_of(), trace.marked(0, len(trace) - 1)).verdict == "invalid"


def test_progress_counts_teeth_and_coaches():
    feature, trace = feature_of(), simulate(replace(GEAR, pitch_scatter=0.0015), Handling(turns=1.5, rest=0))

    def after(readings, of=trace):
        return assess(feature, Trace(of.values[:readings], None, of.times[:readings]), Conditions())

    half = after(512)
    assert half.teeth == approx(16, abs=0.5)
    assert half.readings_per_tooth == approx(32, abs=4)
    assert half.advice is None
    assert after(1070).advice == "keep_turning"
    assert not after(1070).settled
    assert after(len(trace)).settled
    assert after(200, simulate(GEAR, Handling(rest=0), per_tooth=10)).advice == "slower"


@pytest.mark.parametrize("seed", range(3))
def test_the_very_even_sample_gear_is_its_own_mirror_image(seed):
    gear, angles = sample_gear(feature_of(), "even", seed), np.linspace(0, 180, 2000)
    assert gear.displacement(gear.high_point + angles) == pytest.approx(
        gear.displacement(gear.high_point - angles), abs=1e-9
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shake", [0.0007, 0.0012])
def test_a_gear_at_rest_on_a_shaking_floor_never_passes(shake, seed):
    trace = simulate(
        GEAR, Handling(turns=0.01, rest=10, seed=seed), per_tooth=6, probe=replace(SHOP_PROBE, shake=shake)
    )
    assert evaluate(feature_of(), trace, WORD).verdict == "invalid"


@pytest.mark.parametrize("seed", range(4))
def test_a_precise_gear_passes_on_the_operators_word_and_most_of_it_does_not(seed):
    gear = MoldedGear(36, eccentricity=0.003, tooth_form=0.002, pitch_scatter=0.0003, seed=seed)
    whole, most = (
        simulate(gear, replace(HAND, turns=turns, seed=seed), probe=SHOP_PROBE) for turns in (1.4, 0.9)
    )
    assert [evaluate(feature_of(36), each, WORD).verdict for each in (whole, most)] == ["pass", "invalid"]
