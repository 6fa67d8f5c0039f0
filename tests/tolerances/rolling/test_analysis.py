"""The spectrum, each tooth, the errors without nicks, and each turn."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from inspect_svc import record_roll
from instruments.virtual.gear import Lobes, MoldedGear, Nick
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import Probe
from tests.support.rolls import even_roll, feature_of, part_data, random_gear, truth, uneven_gear
from tolerances import Conditions, evaluate, parse_part
from tolerances.profile import analysis_of
from tolerances.rolling.analysis import Analysis

GEAR = MoldedGear(32, master_teeth=48)
FINE = Probe(0.00005, 0.0001)


def analyzed(trace, conditions=None, **part):
    return analysis_of(record_roll(parse_part(part_data(**part)), trace, conditions), trace)


def waves(gear, **roll):
    found = evaluate(feature_of(gear.teeth), even_roll(gear, **roll)).findings
    return {each.order: each.amount for each in found if each.kind == "wave"}


@pytest.mark.parametrize("turns", [1, 1.4, 3])
def test_the_spectrum_has_each_planted_order_up_to_four_times_the_teeth(turns):
    planted = {1: 0.015, 3: 0.005, 32: 0.004, 53: 0.002, 121: 0.001}
    lobes = (Lobes(3, 0.005), Lobes(53, 0.002), Lobes(121, 0.001))
    gear = replace(GEAR, form="wave", tooth_form=0.008, pitch_scatter=0, lobes=lobes)
    spectrum = analyzed(even_roll(gear, 64, turns, FINE)).spectrum
    assert [each.order for each in spectrum] == list(range(1, 129))
    assert [each.amplitude for each in spectrum] == approx(
        [planted.get(n, 0) for n in range(1, 129)], abs=0.0001
    )


@pytest.mark.parametrize("order", [11, 20, 53, 107])
def test_a_wave_that_the_teeth_do_not_explain_is_named(order):
    assert waves(replace(GEAR, lobes=(Lobes(order, 0.004),))) == approx({order: 0.004}, abs=0.0006)


@pytest.mark.parametrize("make", [random_gear, uneven_gear])
def test_teeth_lobes_and_nicks_alone_make_no_wave(make):
    gears = (replace(make(np.random.default_rng(seed)), lobes=(Lobes(2, 0.01),)) for seed in range(20))
    assert [waves(gear, turns=1.1) for gear in gears] == [{}] * 20


@pytest.mark.parametrize(("start", "turns"), [(0, 1), (123, 1), (40, 2.3)])
def test_each_tooth_has_the_range_within_its_own_pitch(start, turns):
    gear = replace(GEAR, nicks=(Nick(90, 0.02),))
    teeth = analyzed(even_roll(gear, 100, turns, FINE, start)).teeth
    own = [np.ptp(gear.displacement((tooth + np.linspace(-0.5, 0.5, 200)) * 11.25)) for tooth in range(32)]
    assert [each.tooth for each in teeth] == list(range(1, 33))
    assert [each.tooth_to_tooth for each in teeth] == approx(own, abs=0.0006)


@pytest.mark.parametrize("ring", [False, True])
def test_without_its_nicks_a_gear_reads_as_it_would_clean(ring):
    side, part = (-1, {"gear": {"internal": True}, "master": {"teeth": 18}}) if ring else (1, {})
    nicked = replace(GEAR, nicks=(Nick(2, side * 0.04), Nick(200, side * 0.03)))
    clean = analyzed(even_roll(nicked, probe=FINE), **part).without_nicks
    assert (clean.total_composite, clean.tooth_to_tooth) == approx(truth(GEAR), abs=0.003)
    assert analyzed(even_roll(GEAR), **part).without_nicks is None


def test_a_chipped_tooth_is_no_nick_and_stays_in():
    chipped = replace(GEAR, nicks=(Nick(100, -0.03),))
    both = replace(GEAR, nicks=(*chipped.nicks, Nick(250, 0.05)))
    assert analyzed(even_roll(both, probe=FINE)).without_nicks.tooth_to_tooth == approx(
        truth(chipped)[1], abs=0.003
    )


def test_several_turns_give_their_mean_and_spread():
    gear = replace(GEAR, master_runout=0.004)
    own = np.array([truth(gear, 1, 360 * turn) for turn in range(3)])
    turns = analyzed(even_roll(gear, 100, 3.2, FINE)).over_turns
    assert len(turns.each) == 3
    assert (turns.mean.total_composite, turns.mean.tooth_to_tooth) == approx(own.mean(axis=0), abs=0.0005)
    assert turns.spread.total_composite == approx(np.ptp(own[:, 0]), abs=0.0005)
    assert analyzed(even_roll(gear, turns=1.6)).over_turns is None


def test_a_roll_that_proved_nothing_has_no_analysis():
    assert analyzed(even_roll(GEAR, turns=0.6)) == Analysis()


def test_a_steady_hand_roll_of_even_teeth_has_its_spectrum():
    found = analyzed(simulate(GEAR, Handling(turns=1.4, wander=0.3)), Conditions(one_way=True))
    assert found.spectrum[0].amplitude == approx(GEAR.eccentricity, abs=0.0005)
    assert len(found.teeth) == 32
