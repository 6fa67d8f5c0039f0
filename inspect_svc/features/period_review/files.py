"""A review as a PDF and as a workbook. It is a view of the records, and gets no number."""

from dataclasses import replace
from typing import IO, Literal

from inspect_svc.features.documents.headings import heading_of
from inspect_svc.features.period_review.queries import ReviewQuery, review_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.ledger.entries import Reader
from reports.exports.tables import write_xlsx
from reports.pdf.period_review import review_pdf
from reports.period_review import SHEET_HEADINGS
from reports.wording import SIMULATED, moment

Format = Literal["pdf", "xlsx"]


def write_review(view: Reader, query: ReviewQuery, form: Format, output: IO[bytes]) -> None:
    review, zone = review_of(view, query), zone_of(view)
    if form == "pdf":
        output.write(
            review_pdf(review, replace(heading_of(view, "Not an issued report"), doubts=review.doubts))
        )
        return
    about = [
        *review.summary,
        ("Made", moment(view.now, zone)),
        *(("In doubt", doubt) for doubt in review.doubts),
    ]
    about += [("Note", SIMULATED)] if review.simulated else []
    write_xlsx(output, SHEET_HEADINGS, review.sheet_rows(zone), "Review", about)
