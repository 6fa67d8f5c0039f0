"""The report of an initial process study."""

from typing import Any

from reportlab.platypus import KeepTogether

from reports.charts.process import control_charts
from reports.pdf.blocks import WIDTH, facts, section, table
from reports.pdf.document import Heading, render, result_banner
from reports.pdf.process import capability_blocks
from reports.process import selection_facts
from reports.process_study import HEADINGS, ProcessStudy


def process_study_pdf(study: ProcessStudy, heading: Heading) -> bytes:
    def story() -> list[Any]:
        flow = [
            result_banner(heading, *study.conclusion),
            facts(study.item),
            section("Verdicts"),
            table(HEADINGS, [line.row for line in study.lines], (125, 35, 35, 95, 35, 110, 80)),
        ]
        for process in (each for each in study.processes if each.charts):
            about = [
                ("Limits", process.characteristic.limit_text),
                ("Stability", study.stability_of(process)),
            ]
            charts = [drawing for drawing, _ in control_charts(process, heading.zone, WIDTH)]
            flow += [
                section(process.characteristic.full_title, 480),
                KeepTogether(
                    [facts([*selection_facts(process), *about]), *charts, *capability_blocks(process)]
                ),
            ]
        return flow

    return render("Initial process study", heading, story, simulated=study.simulated)
