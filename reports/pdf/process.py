"""The process report: one characteristic's charts and capability."""

from typing import Any

from reports.charts.process import cavity_chart, control_charts, fitted_histogram
from reports.pdf.blocks import WIDTH, facts, section, side_by_side, table, text
from reports.pdf.document import Heading, render
from reports.process import (
    CAVITY_HEADINGS,
    CAVITY_WIDTHS,
    MARK_HEADINGS,
    Process,
    cavity_rows,
    chart_facts,
    comparison_facts,
    mark_rows,
)
from reports.studies import capability_facts
from reports.wording import Facts
from tolerances.units import Unit


def capability_blocks(process: Process) -> list[Any]:
    found = process.capability
    if isinstance(found, str):
        return [text(found)]
    chart = fitted_histogram(process, (235, 120))
    return [side_by_side([facts(capability_facts(found), 275, 110), chart], (280, 235))]


def process_pdf(item: Facts, process: Process, heading: Heading, units: Unit) -> bytes:
    def story() -> list[Any]:
        flow = [facts([*item, *chart_facts(process)])]
        flow += [drawing for drawing, _ in control_charts(process, heading.zone, WIDTH)]
        if process.marks:
            flow += [
                section("Events"),
                table(MARK_HEADINGS, mark_rows(process, heading.zone), (35, 110, 370)),
            ]
        if process.event:
            flow += [section("Before and after"), facts(comparison_facts(process))]
        flow += [section("Capability", 140), *capability_blocks(process)]
        if chart := cavity_chart(process, (WIDTH, 150)):
            flow += [
                section("By cavity", 200),
                chart,
                table(CAVITY_HEADINGS, cavity_rows(process), CAVITY_WIDTHS),
            ]
        return flow

    return render("Process report", heading, story, units=units, simulated=process.simulated)
