"""The nonconformance report."""

from typing import Any

from reports.nonconformance import FAIL_HEADINGS, RETURNED_HEADINGS, TONES, NonconformanceReport
from reports.pdf.blocks import banner, facts, section, table, text
from reports.pdf.document import Heading, render
from reports.pdf.lot import supplier_blocks


def nonconformance_pdf(report: NonconformanceReport, heading: Heading) -> bytes:
    def story() -> list[Any]:
        flow = [
            banner(report.state.upper(), TONES[report.state], [report.handling[0][1]]),
            facts(report.item),
            section("Sort and corrective action"),
            facts(report.handling[1:]),
            section("Pieces that failed inspection"),
            table(FAIL_HEADINGS, report.fails, (100, 35, 35, 345)),
        ]
        if report.more_fails:
            flow.append(text(f"And {report.more_fails} more, which the records hold."))
        if report.returned:
            flow += [
                section("Returned gears"),
                table(RETURNED_HEADINGS, report.returned, (100, 70, 35, 40, 270)),
            ]
        return flow + supplier_blocks(report.supplier_rows)

    return render("Nonconformance report", heading, story, simulated=report.simulated)
