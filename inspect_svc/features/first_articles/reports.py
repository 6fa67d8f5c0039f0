"""The first-article report."""

from uuid import UUID

from inspect_svc.features.documents.kinds import ReportKind, Workbook, declare_report
from inspect_svc.features.documents.models import Report
from inspect_svc.features.first_articles.queries import first_article, first_shot_id
from inspect_svc.features.lots.doubts import CHANGED, doubt_of_lot, doubt_of_records, last_change_of_lot
from inspect_svc.features.runs.evidence import any_added, of_run, of_shot
from inspect_svc.features.runs.models import Run
from inspect_svc.ledger.entries import Entry, Reader
from reports.first_article import SHEET_HEADINGS
from reports.pdf.document import Heading
from reports.pdf.first_article import first_article_pdf


def _make_first_article(view: Reader, subject: UUID, heading: Heading) -> bytes:
    return first_article_pdf(first_article(view, subject), heading)


def _workbook(view: Reader, subject: UUID) -> Workbook:
    article = first_article(view, subject)
    about = [*article.item, (article.conclusion[0], article.conclusion[2])]
    return Workbook(
        about, SHEET_HEADINGS, article.sheet_rows, any(each.simulated for each in article.records)
    )


def _page(view: Reader, subject: UUID) -> str:
    return "runs.show" if view.find(Run, subject) else "lots.show"


def _doubt(view: Reader, report: Entry[Report]) -> str | None:
    if not view.find(Run, report.subject):
        return doubt_of_lot(view, report)
    first = first_shot_id(view, report.subject)
    if any_added(view, of_shot(first), report.seq):
        return CHANGED
    # A void may have made a later shot the first.
    return doubt_of_records(view, report, of_run(report.subject, first))


declare_report(
    ReportKind(
        "first_article",
        "First-article and PPAP results",
        "FAI",
        _make_first_article,
        page=_page,
        last_change=last_change_of_lot,
        doubt=_doubt,
        workbook=_workbook,
    )
)
