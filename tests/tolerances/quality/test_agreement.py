"""Paired benches, attribute agreement and stability, against publications and simulation."""

import numpy as np
import pytest
from pytest import approx

from tolerances import InputError
from tolerances.quality.agreement import Call, attribute_agreement, kappa, paired, share_of
from tolerances.quality.capability import capability
from tolerances.quality.initial_study import stability, study_verdict


def test_students_sleep_data_give_the_interval_that_r_prints():
    first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    found = paired(first, second)
    assert (found.bias - found.doubt, found.bias + found.doubt) == approx((0.7001142, 2.4598858))
    assert paired(first[:2], second[:2]) is None


@pytest.mark.parametrize("gears", [3, 10])
def test_paired_intervals_cover_the_bias_and_one_more_gear(gears):
    random, bias, another = np.random.default_rng(gears), [], []
    for _ in range(1000):
        true = random.normal(50, 12, gears + 1)
        ours, theirs = true + random.normal(0, 0.3, gears + 1), true + random.normal(7, 0.3, gears + 1)
        found = paired(ours[1:].tolist(), theirs[1:].tolist())
        bias.append(abs(found.bias - 7) < found.doubt)
        another.append(abs(theirs[0] - ours[0] - found.bias) < found.reach)
    assert [np.mean(bias), np.mean(another)] == approx([0.95, 0.95], abs=0.02)


def test_kappa_and_the_interval_of_aiags_attribute_example():
    # AIAG MSA, 4th edition, as recalled: A against B, and A's 42 of 50.
    first, second = zip(*[(0, 0)] * 44, *[(0, 1)] * 6, *[(1, 0)] * 3, *[(1, 1)] * 97, strict=True)
    assert kappa(first, second) == approx(0.86, abs=0.005)
    assert kappa([True] * 3, [True] * 3) is None
    share = share_of([True] * 42 + [False] * 8)
    assert (share.low, share.high) == approx((0.71, 0.93), abs=0.005)
    assert share_of([False] * 20).high == approx(1 - 0.025 ** (1 / 20))


@pytest.mark.parametrize("chance", [0.02, 0.3, 0.9])
def test_a_shares_interval_covers_the_truth(chance):
    found = map(share_of, (np.random.default_rng(1).random((1000, 50)) < chance).tolist())
    assert np.mean([each.low <= chance <= each.high for each in found]) >= 0.945


def test_an_appraiser_who_passes_bad_pieces_decides_the_rating():
    truth = {str(part): part >= 10 for part in range(30)}
    calls = [
        Call(
            part=part,
            appraiser=name,
            good=good or (name, part, trial) in (("B", "0", 0), ("B", "0", 1), ("B", "1", 0)),
        )
        for name in "AB"
        for trial in range(2)
        for part, good in truth.items()
    ]
    found = attribute_agreement(calls, truth)
    sloppy = found.appraisals[1]
    counts = [
        (each.count, each.of)
        for each in (sloppy.consistent, sloppy.effective, sloppy.misses, sloppy.false_alarms)
    ]
    assert counts == [(29, 30), (28, 30), (3, 20), (0, 40)]
    assert ([each.rating for each in found.appraisals], found.rating) == (
        ["good", "unacceptable"],
        "unacceptable",
    )
    with pytest.raises(InputError, match="B has 1 of 2 trials of piece 29"):
        attribute_agreement(calls[:-1], truth)
    with pytest.raises(InputError, match="both good and bad"):
        attribute_agreement(calls, dict.fromkeys(truth, True))


def test_an_index_that_its_own_values_belie_says_so():
    values = np.random.default_rng(0).lognormal(np.log(0.04), 0.05, 125)
    clean = capability([[each] for each in values], None, 0.08, "lognormal")
    values[[40, 90]] = 0.081
    found = capability([[each] for each in values], None, 0.08, "lognormal")
    assert (clean.outside, clean.disagrees, found.outside, found.disagrees) == (0, False, 2, True)
    assert found.ppk > 2
    assert "2 of 125 out of tolerance" in found.notes[0]


def test_a_poor_process_is_seldom_said_to_disagree_with_its_index():
    rows = np.random.default_rng(2).normal(0, 1, (200, 125, 1)).tolist()
    assert np.mean([capability(row, -2.2, 2.6).disagrees for row in rows]) <= 0.02


def called_unstable(make, size, times):
    random = np.random.default_rng(size)
    rows = (make(random) + np.tile([0, 5, -3, 9], 25) * (size == 4) for _ in range(times))
    cavities = [1, 2, 3, 4] * 25 if size == 4 else ()
    return np.mean([not stability(row.reshape(-1, size).tolist(), cavities).is_stable for row in rows])


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 4])
def test_a_stable_process_is_seldom_called_unstable_and_a_moving_one_usually_is(size):
    assert called_unstable(lambda random: random.normal(0, 1, 100), size, 300) <= 0.01
    assert called_unstable(lambda random: 20 * random.lognormal(0, 0.2, 100), size, 300) <= 0.02
    assert (
        called_unstable(lambda random: random.normal(0, 1, 100) + 2 * (np.arange(100) > 60), size, 50) >= 0.9
    )
    assert called_unstable(lambda random: random.normal(0, 1, 100) + np.linspace(0, 3, 100), size, 50) >= 0.85


def test_one_wild_point_is_unstable():
    values = np.random.default_rng(0).normal(0, 1, 100)
    values[50] = 9
    assert stability(values[:, None].tolist()).far_out


@pytest.mark.parametrize(
    ("ppk", "keys", "verdict"),
    [
        (1.67, {}, "capable"),
        (1.66, {}, "ask_the_customer"),
        (1.32, {}, "not_capable"),
        (1.2, {"target": 1.0}, "capable"),
        (3, {"outside": 1, "enough": False}, "not_capable"),
        (3, {"stable": False}, "unstable"),
        (3, {"enough": False}, "too_few"),
    ],
)
def test_the_verdict_of_a_study(ppk, keys, verdict):
    found = capability([[value] for value in (-1, -1, 0, 1, 1)], -3 * ppk, 3 * ppk)
    assert (
        study_verdict(found, **{"outside": 0, "enough": True, "stable": True, "target": 1.67} | keys)
        == verdict
    )
