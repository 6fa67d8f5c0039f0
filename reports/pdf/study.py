"""The reports of gauge studies, comparisons and attribute studies."""

from collections.abc import Sequence
from typing import Any

from reports.agreement import (
    APPRAISER_HEADINGS,
    ATTRIBUTE_CRITERION,
    Compared,
    agreement_facts,
    appraiser_rows,
)
from reports.pdf.blocks import facts, section, table, two_columns
from reports.pdf.document import Heading, render, result_banner
from reports.studies import (
    ANOVA_HEADINGS,
    RATING_TONES,
    anova_rows,
    study_chart,
    study_criterion,
    study_facts,
)
from reports.wording import Facts
from tolerances.quality.agreement import Agreement
from tolerances.quality.gauge_studies import GaugeRR, Measurement, TypeOne


def study_pdf(
    item: Facts,
    result: GaugeRR | TypeOne,
    measurements: Sequence[Measurement],
    unit: str,
    heading: Heading,
    simulated: bool = False,
) -> bytes:
    def story() -> list[Any]:
        cells: dict[tuple[str, str], list[str]] = {}
        for each in sorted(measurements, key=lambda each: (len(each.part), each.part, each.appraiser)):
            cells.setdefault((each.part, each.appraiser), []).append(f"{each.value:.7g}")
        flow = [
            result_banner(
                heading,
                result.rating.upper().replace("UNACCEPTABLE", "NOT FIT"),
                RATING_TONES[result.rating],
                [study_criterion(result)],
            ),
            two_columns(item, study_facts(result, unit), 85),
            study_chart(result, measurements, unit),
        ]
        if isinstance(result, GaugeRR):
            flow += [
                section("Analysis of variance"),
                table(ANOVA_HEADINGS, anova_rows(result), (120, 70, 100, 100, 70)),
            ]
        values = [(part, appraiser, ",  ".join(each)) for (part, appraiser), each in cells.items()]
        return [
            *flow,
            section("Measurements"),
            table(("Part", "Appraiser", f"Trials, {unit}"), values, (90, 120, 305)),
        ]

    return render("Gauge study", heading, story, units="in" if unit == "in" else "mm", simulated=simulated)


def comparison_pdf(compared: Compared, heading: Heading) -> bytes:
    def story() -> list[Any]:
        return [
            result_banner(heading, *compared.conclusion),
            facts([*compared.item, *compared.facts], label_width=105),
            compared.chart,
            section("Gears"),
            table(compared.headings, compared.rows, (65, 160, 160, 130)),
        ]

    return render("Comparison of two benches", heading, story, simulated=compared.simulated)


def attribute_study_pdf(item: Facts, found: Agreement, heading: Heading) -> bytes:
    def story() -> list[Any]:
        word = found.rating.upper().replace("UNACCEPTABLE", "NOT FIT")
        return [
            result_banner(heading, word, RATING_TONES[found.rating], [ATTRIBUTE_CRITERION]),
            facts([*item, *agreement_facts(found)]),
            section("Appraisers"),
            table(APPRAISER_HEADINGS, appraiser_rows(found), (65, 87, 87, 87, 87, 35, 67)),
        ]

    return render("Attribute agreement study", heading, story)
