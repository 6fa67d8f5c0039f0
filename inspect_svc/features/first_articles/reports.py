"""The first-article report."""

from uuid import UUID

from inspect_svc.features.documents.kinds import ReportKind, Workbook, declare_report
from inspect_svc.features.first_articles.queries import basis_of_first_article, first_article
from inspect_svc.features.runs.models import Run
from inspect_svc.ledger.entries import Reader
from reports.first_article import SHEET_HEADINGS
from reports.pdf.document import Heading
from reports.pdf.first_article import first_article_pdf


def _make_first_article(view: Reader, subject: UUID, heading: Heading) -> bytes:
    return first_article_pdf(first_article(view, subject, bool(heading.doubts)), heading)


def _workbook(view: Reader, subject: UUID, in_doubt: bool) -> Workbook:
    article = first_article(view, subject, in_doubt)
    about = [*article.item, (article.conclusion[0], article.conclusion[2])]
    return Workbook(
        about, SHEET_HEADINGS, article.sheet_rows, any(each.simulated for each in article.records)
    )


def _page(view: Reader, subject: UUID) -> str:
    return "runs.show" if view.find(Run, subject) else "lots.show"


declare_report(
    ReportKind(
        "first_article",
        "First-article and PPAP results",
        "FAI",
        _make_first_article,
        page=_page,
        rests_on=basis_of_first_article,
        workbook=_workbook,
    )
)
