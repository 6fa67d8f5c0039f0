"""The effects of the simulated slide and gauge are of the sizes that are asked for."""

from dataclasses import replace

import numpy as np
from pytest import approx

from instruments.virtual.gear import MoldedGear
from instruments.virtual.motion import Handling, simulate
from instruments.virtual.probe import Probe

RIPPLE = MoldedGear(32, eccentricity=0, form="wave", tooth_form=0.01, pitch_scatter=0)
ROUND = replace(RIPPLE, tooth_form=0)


def read(gear=ROUND, handling=None, **effects):
    return simulate(gear, handling or Handling(rest=0), probe=Probe(0, 1e-6, **effects)).values


def test_an_average_over_half_a_tooth_leaves_two_over_pi_of_its_ripple():
    assert np.ptp(read(RIPPLE, response_time=0.125)[50:]) == approx(0.01 * 2 / np.pi, rel=0.01)


def test_the_shift_changes_sign_with_the_direction():
    ways = (Handling(rest=0, backward=backward) for backward in (False, True))
    assert [np.median(read(handling=way, shift=0.002)) for way in ways] == approx([0.002, -0.002])


def test_the_slide_seats_anew_at_each_loading():
    levels = [read(handling=Handling(turns=0.1, seed=seed), seating=0.002)[0] for seed in range(200)]
    assert np.std(levels) == approx(0.002, rel=0.15)


def test_shake_and_drift():
    assert 0.0016 < np.ptp(read(shake=0.001)) <= 0.002
    assert read(drift=0.06)[-1] == approx(0.001 * 1.3 * 32 * 0.25, rel=0.02)
