"""A supplier's scorecard."""

from inspect_svc.features.scorecards.summary import scorecard


def test_the_scorecard_counts_first_submissions(plant):
    for number in "AB":
        plant.decide(plant.rolled_lot(number))
    plant.decide(plant.rolled_lot("C", ("pass", "fail")), "sort", reason="Sorted.")
    plant.rolled_lot("C2", resubmits="C")
    counts = plant.see(scorecard, plant.supplier).counts
    assert counts.acceptance == "2 of 3 (67 %)"
    assert counts.ppm == "125,000 (1 of 8 sampled)"
