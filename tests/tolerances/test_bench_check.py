"""A bench check finds what was planted in the virtual bench, and its budget adds up."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from inspect_svc import record_roll
from instruments.virtual.gear import MoldedGear
from instruments.virtual.probe import Probe
from tests.support.bench_checks import WORD, checked, part_for, rolled
from tests.support.rolls import even_roll, feature_of, truth
from tolerances import Conditions, evaluate
from tolerances.bench_check.budget import budget_of, finest_grades
from tolerances.bench_check.check_gear import limit_from
from tolerances.bench_check.effects import Effects, Interval, snag_of
from tolerances.bench_check.steps import check_roll
from tolerances.rolling.conditions import BenchUncertainty

GEAR = MoldedGear(24, master_teeth=48)
QUIET = Probe(0.0001, 0.0001)


def holds(found, planted, within):
    """One interval in twenty misses, so each gets half its width to spare. A benchmark counts the misses."""
    spare = (found.high - found.low) / 2
    return found.low - spare <= planted <= found.high + spare and found.value == approx(planted, abs=within)


@pytest.mark.slow
@pytest.mark.parametrize("encoder", [True, False], ids=["encoder", "by hand"])
@pytest.mark.parametrize("master", [24, 12, 37, 96])
def test_each_planted_effect_is_found_whatever_the_masters_teeth(master, encoder):
    gear = replace(GEAR, master_teeth=master, master_runout=0.003)
    probe = Probe(0.0005, 0.0001, shift=0.002, response_time=0.05)
    found = checked(np.random.default_rng(master), gear, probe, encoder)
    assert holds(found.noise, 0.0005, 0.0001)
    assert holds(found.master_runout, 0.006, 0.001)
    assert holds(found.shift, 0.002, 0.002)
    assert holds(found.response_time, 0.05, 0.008)


@pytest.mark.slow
def test_a_faultless_bench_is_given_no_fault_and_a_loose_slide_is_seen():
    sound, loose = (
        checked(np.random.default_rng(1), GEAR, replace(QUIET, seating=each)) for each in (0, 0.003)
    )
    assert (sound.response_time.low, sound.master_runout.value, sound.shift.value) == approx(
        (0, 0, 0), abs=0.0002
    )
    assert sound.size_repeatability.high < 0.0005
    assert loose.size_repeatability.low <= 0.003 <= loose.size_repeatability.high
    assert loose.total_repeatability.high < 0.001


@pytest.mark.parametrize("encoder", [True, False], ids=["encoder", "by hand"])
def test_a_roll_that_is_not_what_its_step_asked_for_is_told_apart(encoder):
    random = np.random.default_rng(2)

    def made(way, as_="usual", **handling):
        trace = rolled(random, GEAR, QUIET, as_, encoder, **handling)
        return check_roll(record_roll(part_for(GEAR), trace, WORD), trace, way)

    first = [made("usual")]
    assert made("usual", turns=0.7) == "not_whole"
    assert snag_of(made("usual", rest=0), [], 24) == "no_rest"
    assert (
        snag_of(made("backward"), first, 24) == snag_of(made("usual", "backward"), first, 24) == "wrong_way"
    )
    assert snag_of(made("faster"), first, 24) == "not_faster"
    assert [snag_of(made(way, way), first, 24) for way in ("usual", "backward", "faster")] == [None] * 3


def exactly(microns):
    return Interval(value=microns / 1000, low=microns / 1000, high=microns / 1000)


def test_the_budget_is_the_root_of_its_squares():
    effects = Effects(
        step=0.001,
        noise=exactly(0.5),
        total_repeatability=exactly(1),
        tooth_repeatability=exactly(0.5),
        size_repeatability=exactly(2),
        shift=exactly(-1.5),
        response_time=None,
        fastest=2,
        master_runout=exactly(3),
    )
    found = budget_of(feature_of(), effects, gauge=0.002, certified_runout=0.009, setting=0.004).uncertainty
    # By hand, in µm². Total: 1.69 + 0.5 + 3 + 1. Tooth: 0.4225 + 0.5 + 0.0128 + 1.
    # Size: 6.76 + 0.25 + 2.25 + 0.75 + 1 + 4.
    assert [1000 * each for _, each in found] == approx([4.976, 2.782, 7.749], abs=0.002)


def test_a_grade_can_be_judged_if_its_tolerances_are_four_times_the_uncertainty():
    feature = feature_of(standard="agma-2000", grade="Q9", total_composite=None, tooth_to_tooth=None)
    total, tooth = feature.limits.total_composite.max, feature.limits.tooth_to_tooth.max

    def finest(share):
        uncertainty = BenchUncertainty(
            total_composite=share * total, tooth_to_tooth=share * tooth, testing_radius=1
        )
        return finest_grades(feature, uncertainty)["agma-2000"]

    assert [finest(0.249), finest(0.251)] == ["Q9", "Q8"]


def test_each_characteristic_is_guarded_by_its_own_uncertainty():
    total, tooth = truth(GEAR)
    feature = feature_of(
        24, total_composite=total + 0.005, tooth_to_tooth=tooth + 0.003, decision_rule="ilac-g8"
    )

    def judged(of_total):
        bench = BenchUncertainty(total_composite=of_total, tooth_to_tooth=0.002, testing_radius=0.009)
        return evaluate(feature, even_roll(GEAR, probe=QUIET), Conditions(bench_uncertainty=bench))

    assert [judged(0.004).verdict, judged(0.006).failed] == ["pass", ["total_composite"]]
    assert judged(0.004).tooth_to_tooth.guard_band == 0.002


def test_a_check_gears_limits_are_seldom_broken_by_chance():
    rolls = np.random.default_rng(0).normal(0.04, 0.002, (4000, 6))
    outside = sum(not limit_from("total_composite", each[:5]).holds(each[5]) for each in rolls)
    assert 2 <= outside <= 16  # 8 are expected
