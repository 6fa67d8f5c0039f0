"""The gauge study report."""

from collections.abc import Sequence
from typing import Any

from reports.pdf.blocks import section, table, two_columns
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
