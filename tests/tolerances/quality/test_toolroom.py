"""Advice on cavities with a planted fault, and none on sound ones."""

import numpy as np
import pytest

from inspect_svc import record_roll
from instruments.virtual.gear import MoldedGear, Nick
from tests.support.plant import PART, ZERO
from tests.support.rolls import even_roll
from tolerances import Conditions, parse_part
from tolerances.quality.cavities import cavity_views

PART = parse_part(PART)


def advice(shape, seed=0):
    """By cavity, for 12 shots in which `shape` gives what is wrong with cavity 3."""
    random, records = np.random.default_rng(seed), []
    for shot in range(12):
        for cavity in (1, 2, 3):
            usual = {
                "eccentricity": random.normal(0.01, 0.0012),
                "size": random.normal(0, 0.003),
                "seed": shot,
            }
            gear = MoldedGear(
                32, high_point=random.uniform(0, 360), **usual | (shape(shot) if cavity == 3 else {})
            )
            record = record_roll(PART, even_roll(gear, 20), Conditions(zero=ZERO))
            records.append(record.model_copy(update={"cavity": cavity}))
    return [" ".join(view.advice) for view in cavity_views(PART.select(), 3, records)]


@pytest.mark.parametrize("seed", range(5))
def test_a_sound_mold_needs_nothing(seed):
    assert advice(lambda shot: {}, seed) == ["Nothing to correct."] * 3


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (
            lambda shot: {"eccentricity": 0.04 if shot >= 9 else 0.012},
            ["3 of 12 failed", "in the last 3 rolls", "off center"],
        ),
        (lambda shot: {"eccentricity": 0.04 if shot % 4 == 0 else 0.012}, ["3 of 12 failed", "varies by"]),
        (lambda shot: {"eccentricity": 0.019}, ["The core is 0.019", "off center, against 0.01"]),
        (lambda shot: {"size": 0.035 * (-1) ** shot}, ["testing radius varies by 0.07"]),
        (lambda shot: {"size": -0.03 * (shot >= 10)}, ["testing radius fell by 0.03", "last 2 rolls"]),
        (
            lambda shot: {"nicks": (Nick(90, 0.035),) if shot == 4 else ()},
            ["1 of 12 failed, on tooth-to-tooth", "flash"],
        ),
    ],
)
def test_fails_scatter_and_a_recent_change_are_named(shape, words):
    *others, found = advice(shape)
    assert others == ["Nothing to correct."] * 2
    for each in words:
        assert each in found
