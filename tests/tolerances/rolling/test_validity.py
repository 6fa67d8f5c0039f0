import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, plan_motion
from instruments.virtual.probe import SHOP_PROBE, Probe
from tests.support.rolls import even_roll, feature_of, random_gear
from tolerances import Conditions, Trace, evaluate

GEAR = MoldedGear(32)
ROLL = even_roll(GEAR)


def outcome(trace, conditions=None, **quality):
    found = evaluate(feature_of(**quality), trace, conditions)
    return found.verdict, {reason.code for reason in found.reasons}


def only(kept):
    return Trace(ROLL.values[kept], ROLL.angles[kept])


def stuck(start, stop, roll=ROLL):
    values = roll.values.copy()
    values[start:stop] = values[start]
    return replace(roll, values=values)


def test_one_step_short_of_360_is_a_whole_turn_and_two_are_not():
    assert outcome(ROLL) == ("pass", set())
    assert outcome(only(slice(-1))) == ("invalid", {"part_turn"})


def test_a_sound_part_that_is_already_over_a_limit_fails():
    assert outcome(only(slice(900)), total_composite=0.02) == ("fail", {"total_composite", "part_turn"})


def test_rocking_with_an_encoder_covers_only_its_arc():
    assert outcome(only(np.r_[0:700, 699:-1:-1, 0:700]))[1] == {"part_turn"}


def test_eight_readings_a_tooth_are_the_least():
    assert outcome(even_roll(GEAR, 8)) == ("pass", set())
    assert outcome(even_roll(GEAR, 7)) == ("invalid", {"sparse"})


def test_one_hurried_tooth_is_sparse():
    assert outcome(only(np.r_[0:400, 400:480:8, 480:1280])) == ("invalid", {"sparse"})


def test_a_gap_of_more_than_half_a_pitch_is_a_dropout():
    assert outcome(only(np.r_[0:400, 419:1280]))[0] == "pass"
    assert outcome(only(np.r_[0:400, 421:1280])) == ("invalid", {"dropout"})


def test_an_encoder_that_jumps_cannot_fake_a_turn():
    assert (
        "dropout" in outcome(Trace(ROLL.values, np.r_[ROLL.angles[:640], ROLL.angles[640:] + 200] % 360))[1]
    )


@given(st.integers(0, 1180), st.integers(100, 900))
def test_a_gauge_that_sticks_for_some_teeth_never_passes(start, length):
    verdict, reasons = outcome(stuck(start, start + length), tooth_to_tooth=0.02)
    assert verdict == "invalid"
    assert "stuck" in reasons


def test_a_gauge_that_sticks_on_a_gear_with_no_ripple_never_passes():
    smooth = even_roll(MoldedGear(32, tooth_form=0, pitch_scatter=0))
    assert "stuck" in outcome(stuck(300, 600, smooth))[1]


@pytest.mark.parametrize("noise", [0, 0.0004])
def test_a_dead_gauge_is_stuck_even_if_it_flickers_and_its_size_is_out(noise):
    dead = replace(ROLL, values=Probe(noise).read(np.full(1280, 0.5), np.random.default_rng(0)))
    assert outcome(dead, Conditions(zero=40), testing_radius={"min": 15.9, "max": 16.1}) == (
        "invalid",
        {"stuck"},
    )


@pytest.mark.parametrize("ends", [(-1, 0.016), (-1, 0), (-0.016, 1)])
def test_a_trace_cut_flat_is_at_the_end_of_travel(ends):
    verdict, reasons = outcome(replace(ROLL, values=np.clip(ROLL.values, *ends)))
    assert verdict == "invalid"
    assert "end_of_travel" in reasons


def test_a_step_over_a_fifth_of_the_limit_is_coarse():
    roll = even_roll(GEAR, probe=Probe(step=0.005))
    assert outcome(roll, tooth_to_tooth=0.025) == ("pass", set())
    assert outcome(roll, tooth_to_tooth=0.024) == ("invalid", {"coarse_gauge"})


def test_a_narrow_pass_on_few_readings_is_too_close():
    roll = even_roll(GEAR, 10)
    tooth = evaluate(feature_of(), roll).tooth_to_tooth.value
    assert outcome(roll, tooth_to_tooth=tooth * 1.07) == ("invalid", {"too_close"})
    assert outcome(roll, tooth_to_tooth=tooth * 1.09) == ("pass", set())


def test_size_is_needed_unless_it_is_left_out():
    sized = {"testing_radius": {"min": 15.9, "max": 16.1}}
    assert outcome(ROLL, **sized) == ("invalid", {"no_size"})
    found = evaluate(feature_of(**sized), ROLL, Conditions(judge_size=False))
    assert found.verdict == "pass"
    assert found.size_judged is False
    assert "Size was not judged" in found.warnings[0]


def test_every_reason_that_applies_is_given():
    trace = replace(only(np.r_[0:400:8, 440:900:8]), faults=("the cable fell out.",))
    reasons = outcome(trace, testing_radius={"min": 15.9, "max": 16.1})[1]
    assert reasons == {"gauge_fault", "part_turn", "dropout", "sparse", "no_size"}


def test_unfit_equipment_neither_passes_nor_fails_a_gear():
    unfit = Conditions(unfit_equipment=("master M is overdue.",))
    assert outcome(ROLL, unfit)[0] == outcome(ROLL, unfit, total_composite=0.02)[0] == "invalid"


@given(
    st.integers(0, 10**6),
    st.integers(0, 400),
    st.sampled_from(["angles", "wild", "times", "bare"]),
    st.sampled_from([1e-4, 0.01, 1e3]),
)
def test_noise_is_never_a_pass_and_never_a_crash(seed, count, kind, scale):
    random = np.random.default_rng(seed)
    values, steps = (
        random.normal(0, scale, count),
        np.cumsum(random.exponential(0.2, count) * (random.random(count) > 0.3)),
    )
    angles = {"angles": steps, "wild": random.normal(0, 1e9, count)}.get(kind)
    marks = (0, count - 1) if count > 1 and seed % 3 == 0 and count < 200 else None
    trace = Trace(
        np.cumsum(values) if seed % 2 else values,
        angles,
        np.round(steps) if kind == "times" else None,
        marks=marks,
    )
    assert outcome(trace)[0] != "pass"


def test_wild_angles_do_not_fill_memory():
    tracemalloc.start()
    verdict, _ = outcome(Trace(ROLL.values, ROLL.angles * 1e6))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert verdict == "invalid"
    assert peak < 10e6


@pytest.mark.parametrize("share", [0.5, 0.625, 0.8, 0.9])
def test_an_encoder_that_calls_part_of_a_turn_a_whole_one_never_passes(share):
    part = even_roll(GEAR, turns=share)
    assert outcome(Trace(part.values, part.angles / share)) == ("invalid", {"no_angle"})


def test_a_gear_with_another_tooth_count_never_passes():
    assert outcome(even_roll(MoldedGear(40))) == ("invalid", {"no_angle"})


@given(st.integers(0, 10_000))
def test_a_sound_encoder_roll_of_any_gear_passes(seed):
    gear = random_gear(np.random.default_rng(seed))
    assert outcome(even_roll(gear), teeth=gear.teeth) == ("pass", set())


@pytest.mark.parametrize("per_tooth", [1.5, 2, 3, 4, 6])
def test_a_far_too_fast_roll_does_not_fail_a_good_gear_for_the_swing_of_loading(per_tooth):
    motion = plan_motion(32, Handling(turns=4, tooth_time=per_tooth / 320, pull_back=2.5))
    slide = motion.at(
        MoldedGear(32, eccentricity=0.01), np.arange(0, motion.duration, 1 / 320), SHOP_PROBE, 0
    )[1]
    values = SHOP_PROBE.read(np.r_[np.zeros(300), slide], np.random.default_rng(3))
    looks = (Trace(values[:seen]) for seen in range(1000, len(values), 240))
    assert {evaluate(feature_of(), each, Conditions(judge_size=False)).verdict for each in looks} == {
        "invalid"
    }
