"""Encoders, motors, indexes, testers' files, and gauges that repeat or average their readings."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.ndimage import uniform_filter1d

from instruments.virtual.gear import MoldedGear, Nick
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import SHOP_PROBE
from tests.support.rolls import even_roll, feature_of, random_gear, shop_roll, truth
from tolerances import Conditions, Trace, evaluate
from tolerances.rolling.packing import TraceData, digest, pack, unpack

GEAR = MoldedGear(32, unevenness=0.001)
HAND = Handling(turns=1.4, wander=0.3, regrips=1, seed=2)
ROLL = simulate(GEAR, HAND, encoder=True)


def judged(trace, **conditions):
    return evaluate(feature_of(), trace, Conditions(**conditions))


def codes(found):
    return {reason.code for reason in found.reasons}


def assert_true(found, coverage):
    assert found.verdict == "pass"
    assert found.coverage == coverage
    assert (found.total_composite.value, found.tooth_to_tooth.value) == approx(truth(GEAR), abs=0.002)


def repeated(trace, every):
    """As if the gauge measured at every so many of these readings, and said the same in between."""
    fresh = (np.arange(len(trace)) // every * every).astype(int)
    return replace(trace, values=trace.values[fresh])


@pytest.mark.parametrize("encoder", [True, False])
@pytest.mark.parametrize("every", [5, 7.3, 10, 16])
def test_readings_that_are_sent_again_do_not_count(every, encoder):
    trace = repeated(simulate(GEAR, HAND, per_tooth=3.5 * every, probe=SHOP_PROBE, encoder=encoder), every)
    found = judged(trace, one_way=True)
    assert found.verdict == "invalid"
    assert "sparse" in codes(found) or not encoder


@pytest.mark.parametrize("every", [1, 1.5, 2, 5])
def test_density_is_that_of_the_fresh_readings(every):
    wave = replace(GEAR, form="wave", tooth_form=0.04)
    found = judged(repeated(even_roll(wave, round(12 * every), turns=1.1, probe=SHOP_PROBE), every))
    assert found.verdict == "pass"
    assert found.readings_per_tooth == approx(12, abs=1.6)


def test_a_slow_roll_on_a_quiet_gauge_is_not_taken_for_repeats():
    assert judged(even_roll(GEAR, 400, probe=replace(SHOP_PROBE, noise=0))).readings_per_tooth > 300


def test_a_roll_too_quick_for_an_averaging_gauge_cannot_pass():
    quick = simulate(GEAR, replace(HAND, tooth_time=0.5), per_tooth=50, encoder=True)
    averaged = replace(quick, values=np.round(uniform_filter1d(quick.values, 40), 4))
    assert "sparse" in codes(judged(averaged, response_time=0.4))
    assert "sparse" in codes(judged(replace(averaged, response_time=0.4)))
    assert_true(
        judged(simulate(GEAR, replace(HAND, tooth_time=5), encoder=True), response_time=0.4), "encoder"
    )


def test_a_response_time_needs_the_readings_times():
    assert codes(judged(replace(ROLL, times=None), response_time=0.01)) == {"sparse"}
    rows = np.arange(len(ROLL), dtype=float)
    assert codes(judged(replace(ROLL, times=rows, untimed=True), response_time=0.01)) == {"sparse"}


def test_what_the_gauge_said_is_stored_with_its_readings():
    trace = replace(ROLL, response_time=0.4)
    assert unpack(pack(trace)).response_time == TraceData.of(trace).trace().response_time == 0.4
    assert digest(trace) != digest(ROLL)


@pytest.mark.parametrize("wrap", [None, 10_000, 2**16])
@pytest.mark.parametrize("way", [1, -1])
def test_counts_on_the_masters_spindle(wrap, way):
    counts = np.round(62_000 + way * ROLL.angles * 32 / 48 / 360 * 10_000)
    trace = replace(ROLL, angles=counts % wrap if wrap else counts)
    assert_true(judged(trace, counts_per_turn=10_000, encoder_on="master"), "encoder")


@pytest.mark.parametrize("per_turn", [400, 720, 1024, 4096, 11_520, 20_000])
def test_counts_taken_for_degrees_never_pass(per_turn):
    assert judged(replace(ROLL, angles=np.round(ROLL.angles / 360 * per_turn))).verdict == "invalid"


def test_an_encoder_on_the_master_that_is_taken_for_the_gears_never_passes():
    long = simulate(GEAR, replace(HAND, turns=2), encoder=True)
    assert codes(judged(replace(long, angles=long.angles * 32 / 48))) == {"no_angle"}


def test_friction_is_not_taken_for_a_stuck_gauge_or_a_stop():
    for seed in range(40):
        random = np.random.default_rng(seed)
        gear = random_gear(random, tooth_form=random.uniform(0.002, 0.008))
        assert codes(evaluate(feature_of(gear.teeth), shop_roll(random, gear, encoder=True))) == set(), seed


def test_a_hurried_tooth_is_made_good_by_the_next_turn():
    roll = even_roll(GEAR, turns=1.5)
    kept = np.r_[0:400, 400:480:8, 480 : len(roll)]
    assert_true(judged(Trace(roll.values[kept], roll.angles[kept])), "encoder")


def motor(turns, rest=1.0):
    return simulate(GEAR, Handling(turns=turns, tooth_time=0.25, rest=rest))


def test_a_motors_period_gives_the_angle():
    assert_true(judged(motor(1.08), turn_seconds=8), "clock")


def test_time_at_rest_is_not_counted_as_a_motors_turning():
    assert judged(motor(0.8, rest=3), turn_seconds=8).verdict == "invalid"


@pytest.mark.parametrize(("turns", "seconds"), [(0.7, 4), (0.9, 6.5), (1.2, 4), (1.5, 11)])
def test_a_wrong_period_never_passes(turns, seconds):
    assert judged(motor(turns), turn_seconds=seconds).verdict == "invalid"


def test_a_testers_file_needs_its_turns_and_the_refusal_says_so():
    trace = Trace(even_roll(GEAR).values)
    assert "--turns" in judged(trace).reasons[0].message
    assert_true(judged(trace, turns=1), "operator")


@pytest.mark.parametrize(("true", "said"), [(0.5, 1), (0.8, 1), (1, 2), (1, 0.5), (1.3, 1)])
def test_wrong_turns_never_pass(true, said):
    assert judged(Trace(even_roll(GEAR, turns=true).values), turns=said).verdict == "invalid"


def indexed(handling, at=70):
    trace = simulate(GEAR, handling, encoder=True)
    pulses = np.flatnonzero(np.diff((trace.angles - at) // 360))
    return replace(trace, angles=None, marks=(int(pulses[0]), int(pulses[1])))


def test_two_index_pulses_are_a_turn():
    assert_true(judged(indexed(replace(HAND, turns=1.25)), index_pulse=True), "index")


@pytest.mark.parametrize("rock", [0.3, 0.55, 0.8])
def test_rocking_over_the_index_is_no_turn(rock):
    assert judged(indexed(replace(HAND, rock=rock, turns=2 * rock)), index_pulse=True).verdict == "invalid"


def test_two_ways_of_turning_at_once_are_refused():
    with pytest.raises(ValidationError, match="give one of"):
        Conditions(turns=1, turn_seconds=12)


@pytest.mark.parametrize("unevenness", [0, 0.003])
def test_missing_material_is_a_dip(unevenness):
    gear = replace(GEAR, unevenness=unevenness, nicks=(Nick(200, -0.05),))
    (dip,) = (each for each in judged(even_roll(gear)).findings if each.kind in ("dip", "nick"))
    assert dip.kind == "dip"
    assert dip.tooth == 19
    assert dip.amount == approx(0.05, abs=0.008)


UNEVEN = MoldedGear(32, tooth_form=0.002, unevenness=0.004)


@pytest.mark.parametrize("gear", [GEAR, UNEVEN], ids=["clear", "uneven"])
@pytest.mark.parametrize("share", [0.25, 0.36, 0.62, 0.67])
def test_part_of_a_turn_that_the_angles_call_a_turn_and_a_few_teeth_never_passes(gear, share):
    for seed in range(5):
        part = even_roll(replace(gear, seed=seed), turns=1.08 * share, start=70 * seed)
        assert judged(replace(part, angles=part.angles / share)).verdict == "invalid", seed


@pytest.mark.parametrize("conditions", [{"counts_per_turn": 4096}, {"turn_seconds": 200}])
def test_angles_that_are_far_too_small_do_not_fail_a_good_gear(conditions):
    trace = replace(ROLL, angles=None) if "turn_seconds" in conditions else ROLL
    assert evaluate(feature_of(tooth_to_tooth=0.025), trace, Conditions(**conditions)).verdict == "invalid"


@pytest.mark.parametrize("conditions", [{"turns": 1}, {"turn_seconds": 7.5}])
def test_no_period_or_number_of_turns_excuses_a_plainly_rocked_roll(conditions):
    trace = simulate(UNEVEN, Handling(turns=1, rock=0.5, rest=0))
    assert judged(trace, **conditions).verdict == "invalid"


@pytest.mark.parametrize("seed", range(6))
def test_friction_does_not_hide_rocking_over_the_index(seed):
    handling = replace(HAND, rock=0.55, turns=1.1, seed=seed)
    trace = simulate(
        MoldedGear(32, seed=seed), handling, probe=replace(SHOP_PROBE, friction=0.002), encoder=True
    )
    pulses = np.flatnonzero(np.diff(trace.angles > 20))
    trace = replace(trace, angles=None, marks=(int(pulses[0]), int(pulses[-1])))
    assert judged(trace, index_pulse=True).verdict == "invalid"


def drifting(by, **quality):
    values = even_roll(GEAR).values
    trace = Trace(values + np.linspace(0, by, len(values)))
    return evaluate(feature_of(GEAR.teeth, **quality), trace, Conditions(turns=1))


def test_a_file_of_one_turn_is_judged_though_its_ends_differ_and_says_so():
    found = drifting(0.03)
    assert (found.verdict, found.coverage) == ("pass", "operator")
    assert "seam does not close" in found.warnings[0]
    assert not drifting(0).warnings


def test_the_step_at_an_open_seam_can_keep_a_gear_from_passing_but_cannot_fail_it():
    (reason,) = drifting(0.03, tooth_to_tooth=0.025).reasons
    assert reason.code == "too_close"


def test_an_invalid_roll_keeps_the_range_that_it_saw():
    trace = simulate(GEAR, Handling(turns=0.05))
    found = judged(trace)
    assert (found.verdict, found.total_composite.value) == ("invalid", None)
    assert found.range_seen == approx(np.ptp(trace.values))
    assert judged(even_roll(GEAR)).range_seen is None
