"""First-article and PPAP dimensional results, and the capability report."""

from collections.abc import Sequence
from typing import Any

from reportlab.platypus import KeepTogether

from reports.charts.process import control_charts
from reports.first_article import CAPABILITY_HEADINGS, RESULT_HEADINGS, FirstArticle, capability_rows
from reports.lots import INSTRUMENT_HEADINGS
from reports.pdf.blocks import WIDTH, banner, facts, section, table, text, two_columns
from reports.pdf.document import Heading, render
from reports.pdf.process import capability_blocks
from reports.process import CAVITY_HEADINGS, CAVITY_WIDTHS, Process, cavity_rows, selection_facts
from reports.wording import Facts


def first_article_pdf(article: FirstArticle, heading: Heading) -> bytes:
    def story() -> list[Any]:
        word, tone, why = article.conclusion
        half = -(-len(article.item) // 2)
        return [
            text(why) if word == "IN DOUBT" else banner(word, tone, [why]),
            two_columns(article.item[:half], article.item[half:], 80),
            section("Dimensional results"),
            table(RESULT_HEADINGS, article.rows, (38, 100, 88, 82, 32, 117, 58)),
            section("Instruments"),
            table(INSTRUMENT_HEADINGS, article.instruments, (160, 80, 125, 80, 70)),
        ]

    return render(
        "First-article and PPAP results",
        heading,
        story,
        simulated=any(each.simulated for each in article.records),
    )


def capability_pdf(item: Facts, processes: Sequence[Process], heading: Heading) -> bytes:
    def story() -> list[Any]:
        flow = [
            facts(item),
            section("Summary"),
            table(CAPABILITY_HEADINGS, capability_rows(processes), (82, 72, 22, 54, 52, 88, 88, 57)),
            text(
                "Indices have their 95 % intervals, and are of all cavities together. Each cavity is its own process.",
                "end",
            ),
        ]
        for process in (each for each in processes if each.charts):
            chart = control_charts(process, heading.zone, WIDTH)[0][0]
            flow += [
                section(process.characteristic.full_title, 345),
                KeepTogether([facts(selection_facts(process)), chart, *capability_blocks(process)]),
            ]
            if len(process.by_cavity) > 1:
                flow.append(table(CAVITY_HEADINGS, cavity_rows(process), CAVITY_WIDTHS))
        return flow

    return render("Capability report", heading, story, simulated=any(each.simulated for each in processes))
