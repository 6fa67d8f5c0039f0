"""A supplier's scorecard."""

from inspect_svc.features.scorecards.summary import scorecard
from tests.support.audits import day, new_audit, new_finding


def test_the_scorecard_counts_first_submissions(plant):
    for number in "AB":
        plant.decide(plant.rolled_lot(number))
    plant.decide(plant.rolled_lot("C", ("pass", "fail")), "sort", reason="Sorted.")
    plant.rolled_lot("C2", resubmits="C")
    counts = plant.see(scorecard, plant.supplier).counts
    assert counts.acceptance == "2 of 3 (67 %)"
    assert counts.ppm == "125,000 (1 of 8 sampled)"


def test_a_lot_that_was_rejected_uninspected_counts_as_a_lot_and_no_more(plant):
    plant.decide(plant.rolled_lot("A"))
    for number, ruling in (("B", "rejected"), ("C", "return")):
        plant.decide(plant.lot(number, scheme="z1.4", sample_size=None), ruling, reason="Wet boxes.")
    plant.decide(plant.lot("C2", resubmits="C"), "rejected", reason="Still wet.")
    plant.lot("WAITING")
    card = plant.see(scorecard, plant.supplier)
    assert card.counts.acceptance == "1 of 3 (33 %)"
    assert card.counts.ppm == "0 (0 of 3 sampled)"
    assert card.parts[0].severity == "Normal"


def test_a_supplier_with_only_uninspected_lots_has_a_scorecard(desk):
    for number in "AB":
        desk.plant.decide(desk.plant.lot(number), "rejected", reason="Wrong color.")
        desk.plant.later(days=40)
    card = desk.plant.see(scorecard, desk.plant.supplier)
    assert (card.counts.acceptance, card.counts.ppm, card.chart()) == ("0 of 2 (0 %)", "–", None)
    assert "0 of 2" in desk.issue(new_audit(desk), "audit")


def test_findings_show_on_the_page_in_the_api_and_on_paper(desk):
    first, second = new_audit(desk), new_audit(desk)
    desk.post(f"/findings/{new_finding(desk, first, grade='major')}/closure", reason="Done.")
    new_finding(desk, first, due=day(desk, -1))
    new_finding(desk, second)
    desk.post(f"/audits/{second}/findings", grade="observation", text="Tidy.")
    new_finding(desk, new_audit(desk, desk.post("/suppliers", name="Rival")["id"]))
    path = f"/suppliers/{desk.plant.supplier}"
    counts = {"major": 1, "minor": 2, "observations": 1, "open": 2, "overdue": 1}
    assert desk.get(path)["scorecard"]["findings"] == counts
    for text in (desk.page(path), desk.issue(second, "audit")):
        assert "1 major, 2 minor, 1 observation; 2 still open, 1 overdue" in text
