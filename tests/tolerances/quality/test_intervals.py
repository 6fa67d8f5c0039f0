"""The 95 % intervals are held against simulated processes whose true indices are known."""

import numpy as np
import pytest
from scipy import stats

from tolerances.quality.capability import capability
from tolerances.quality.gauge_studies import Measurement, gauge_rr

SKEWED = {
    "lognormal": stats.lognorm(0.3, scale=2),
    "weibull": stats.weibull_min(2.5, scale=2),
    "weibull-3": stats.weibull_min(1.8, loc=3, scale=2),
    "rayleigh": stats.rayleigh(),
    "folded-normal": stats.foldnorm(1.5),
}


def holds(interval, truth):
    return interval[0] <= truth <= interval[1]


@pytest.mark.parametrize("sizes", [[1] * 12, [1] * 50, [2] * 15, [5] * 25, [15] * 4, [1, 2, 5] * 8], ids=str)
def test_normal_intervals_cover_95_percent(sizes):
    random, truths = (
        np.random.default_rng(len(sizes)),
        {"cp": 10 / 6, "cpk": 4 / 3, "pp": 10 / 6, "ppk": 4 / 3},
    )
    found = [capability([random.normal(0, 1, size).tolist() for size in sizes], -6, 4) for _ in range(1500)]
    for name, truth in truths.items():
        assert 0.93 <= np.mean([holds(each.intervals[name], truth) for each in found]) <= 0.97, name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "runs"),
    [("lognormal", 600), ("rayleigh", 600), ("weibull", 300), ("weibull-3", 150), ("folded-normal", 150)],
)
def test_skewed_intervals_cover_95_percent(family, runs):
    process, random = SKEWED[family], np.random.default_rng(1)
    truth = (6 - process.median()) / (process.ppf(0.99865) - process.median())
    samples = process.rvs((runs, 15, 1), random_state=random).tolist()
    covered = np.mean([holds(capability(each, None, 6, family).intervals["ppk"], truth) for each in samples])
    assert covered == pytest.approx(0.95, abs=3 * (0.95 * 0.05 / runs) ** 0.5)


def test_one_close_pair_among_single_values_does_not_set_the_spread():
    values = np.random.default_rng(2).normal(0, 1, 200).tolist()
    found = capability([[0.5, 0.501], *([value] for value in values)], -2.4, 2.4)
    assert found.cpk == pytest.approx(0.8, abs=0.12)
    assert "moving range" in found.notes[0]


@pytest.mark.parametrize(
    ("part_spread", "tolerance", "rating", "process_rating"),
    [
        (40, 10, "unacceptable", "good"),
        (40, 30, "marginal", "good"),
        (0.5, 100, "good", "unacceptable"),
        (40, None, "good", "good"),
    ],
)
def test_a_gauge_is_rated_against_the_tolerance(part_spread, tolerance, rating, process_rating):
    random = np.random.default_rng(3)
    measurements = [
        Measurement(
            part=str(part), appraiser=who, trial=str(trial), value=part * part_spread / 3 + random.normal()
        )
        for part in range(10)
        for who in "AB"
        for trial in range(3)
    ]
    found = gauge_rr(measurements, tolerance)  # six sigma is 6
    assert found.rating == rating
    assert found.process_rating == process_rating
