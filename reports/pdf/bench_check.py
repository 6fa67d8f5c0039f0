"""The report on a bench check."""

from typing import Any

from reports import benches
from reports.pdf.blocks import facts, section, table, text
from reports.pdf.document import Heading, render, result_banner
from reports.wording import Facts
from tolerances.bench_check.budget import Budget
from tolerances.feature import Feature


def bench_check_pdf(
    item: Facts, feature: Feature, budget: Budget, heading: Heading, simulated: bool
) -> bytes:
    word, tone = ("FIT", "pass") if benches.suits(feature, budget) else ("NOT FIT", "fail")

    def story() -> list[Any]:
        return [
            result_banner(heading, word, tone, benches.conclusions(feature, budget)),
            facts(item),
            section("What the rolls showed"),
            table(
                benches.EFFECT_HEADINGS, benches.effect_rows(budget.effects, feature.units), (200, 150, 165)
            ),
            section("Uncertainty budget"),
            table(benches.BUDGET_HEADINGS, benches.budget_rows(budget, feature.units), (200, 105, 105, 105)),
            *(text(each, "warning") for each in benches.omissions(budget)),
            text(benches.METHOD, "small"),
        ]

    return render("Bench check", heading, story, units=feature.units, simulated=simulated)
