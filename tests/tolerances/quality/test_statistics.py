import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.reference import table
from tolerances import InputError
from tolerances.quality.capability import capability
from tolerances.quality.control import control_charts, drift
from tolerances.quality.gauge_studies import Measurement, gauge_rr, type_one

RINGS = np.array([float(row["diameter"]) for row in table("pistonrings.csv")]).reshape(40, 5).tolist()
AIAG = [Measurement(**row) for row in table("aiag_grr.csv")]


def singly(values):
    return [[value] for value in values]


def test_montgomerys_piston_rings():
    means, ranges = control_charts(RINGS)
    assert (means.center, means.lower[0], means.upper[0]) == approx((74.00118, 73.98805, 74.0143), abs=1e-5)
    assert ranges.upper[0] == approx(0.048126, abs=1e-5)
    assert [index + 1 for index, rule in means.signals.items() if rule == "beyond"] == [37, 38, 39]
    found = capability(RINGS[:25], 73.95, 74.05)
    assert (found.cp, found.cpk, found.pp, found.ppk) == approx((1.703, 1.663, 1.655, 1.616), abs=5e-4)
    # R̄/d2 has about 0.9·k·(n − 1) degrees of freedom: 90 here, for which chi-square gives 65.65 and 118.14.
    assert found.intervals["cp"] == approx(
        (1.703 * (65.65 / 90) ** 0.5, 1.703 * (118.14 / 90) ** 0.5), abs=4e-3
    )


def test_nists_individuals_chart():
    chart = control_charts(singly([49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1]))[0]
    assert (chart.center, chart.lower[0], chart.upper[0]) == approx((50.81, 45.8159, 55.8041), abs=1e-4)


@pytest.mark.parametrize(
    ("tail", "rule"),
    [
        ([6], "beyond"),
        ([4, 0, 4], "two_of_three"),
        ([2, 2, 0, 2, 2], "four_of_five"),
        ([0.1] * 8, "run"),
        ([-0.9, -0.5, 0, 0.5, 0.9], "trend"),
    ],
)
def test_each_run_rule(tail, rule):
    # A moving range of 2 makes sigma 1.77.
    chart = control_charts(singly([1, -1] * 12 + tail), baseline=24)[0]
    assert chart.signals == {23 + len(tail): rule}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("rayleigh", stats.rayleigh()),
        ("lognormal", stats.lognorm(0.3)),
        ("weibull", stats.weibull_min(3, scale=2)),
        ("weibull-3", stats.weibull_min(1.8, loc=3, scale=2)),
        ("folded-normal", stats.foldnorm(1.5)),
    ],
)
def test_a_zero_bounded_error_gets_the_percentile_index_and_no_other(name, truth):
    found = capability(singly(truth.ppf((np.arange(1000) + 0.5) / 1000)), 0, 5, name)
    expected = (5 - truth.median()) / (truth.ppf(0.99865) - truth.median())
    assert found.ppk == approx(expected, rel=0.01)
    assert found.intervals["ppk"][0] < expected < found.intervals["ppk"][1]
    assert found.cp is None
    assert found.cpk is None
    assert found.pp is None


@pytest.mark.parametrize(
    ("values", "says"), [([1, 2], "5 values"), ([1] * 9, "equal"), ([0, 1, 2, 3, 4], "zeros")]
)
def test_capability_is_refused_where_it_would_be_a_guess(values, says):
    with pytest.raises(InputError, match=says):
        capability(singly(values), None, 9, "lognormal")


def test_a_drift_shows_before_a_part_fails_and_a_steady_process_is_quiet():
    noise = np.random.default_rng(0).normal(0, 1, (300, 40))
    assert sum(drift(row.tolist(), -10, 10) != 0 for row in noise) <= 2
    drifting = noise[0] + np.r_[np.zeros(25), np.linspace(0, 6, 15)]
    assert drift(drifting.tolist(), -10, 10) == 1
    assert drifting.max() < 10
    assert drift((-drifting).tolist(), None, 10) == 0


def test_the_aiag_study():
    found = gauge_rr(AIAG, tolerance=8)
    assert (found.repeatability, found.reproducibility) == approx((0.199933, 0.226838), abs=1e-6)
    assert found.percent_grr == approx(27.86, abs=0.005)
    assert found.percent_tolerance == approx(22.678, abs=0.001)
    assert found.ndc == 4
    assert [row.sum_of_squares for row in found.anova] == approx([88.3619, 3.1673, 0.359, 2.7589], abs=1e-4)


def test_a_real_interaction_is_kept():
    # Cells are ±1 crosswise and trials ±0.1: the mean squares are 8 and 0.02, so σ² = (8 - 0.02) / 2.
    cells = [(p, a, t) for p in (0, 1) for a in (0, 1) for t in (0, 1)]
    found = gauge_rr(
        Measurement(part=str(p), appraiser=str(a), trial=str(t), value=(-1) ** (p + a) + 0.1 * (-1) ** t)
        for p, a, t in cells
    )
    assert found.interaction_pooled is False
    assert found.reproducibility**2 == approx(3.99)
    assert found.repeatability**2 == approx(0.02)


def test_an_unbalanced_study_names_its_gap():
    with pytest.raises(InputError, match="Part 1, appraiser A has 2 of 3"):
        gauge_rr(AIAG[1:])


def test_type_one():
    found, sigma = type_one([10.1, 10.3] * 5, 10.1, 6), 0.1 * (10 / 9) ** 0.5
    assert found.cg == approx(1.2 / 6 / sigma)
    assert found.cgk == approx(0.5 / 3 / sigma)
    assert found.rating == "good"
