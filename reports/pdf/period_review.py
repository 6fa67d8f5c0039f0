"""The review of a period."""

from typing import Any

from reports.pdf.blocks import facts, section, table
from reports.pdf.document import Heading, render
from reports.period_review import PeriodReview


def review_pdf(review: PeriodReview, heading: Heading) -> bytes:
    def story() -> list[Any]:
        flow = [facts(review.summary, label_width=100)]
        for each in review.tables(heading.zone):
            flow += [section(each.title), table(each.headings, each.rows, each.widths)]
        return flow

    return render("Quality review", heading, story, simulated=review.simulated)
