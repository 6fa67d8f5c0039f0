"""The supplier audit report."""

from collections.abc import Sequence
from typing import Any

from reports.pdf.blocks import facts, section, table, text
from reports.pdf.document import Heading, render
from reports.suppliers import FINDING_HEADINGS, MONTH_HEADINGS, PART_HEADINGS, SCORECARD_NOTE, Scorecard
from reports.wording import Facts


def supplier_audit_pdf(
    audit: Facts, findings: Sequence[Sequence[str]], card: Scorecard, heading: Heading
) -> bytes:
    def story() -> list[Any]:
        return [
            facts(audit),
            section("Findings and corrective actions"),
            table(FINDING_HEADINGS, findings, (52, 140, 115, 60, 48, 100)),
            section("Scorecard"),
            facts(card.facts),
            text(SCORECARD_NOTE, "small"),
            section("By part"),
            table(PART_HEADINGS, card.part_rows, (95, 30, 85, 190, 115)),
            section("By month"),
            table(MONTH_HEADINGS, card.month_rows, (95, 60, 140, 220)),
            *filter(None, [card.chart()]),
        ]

    return render("Supplier audit report", heading, story, simulated=card.simulated)
