"""The first-article report."""

from uuid import UUID

from inspect_svc.features.first_articles.queries import first_article
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.first_article import first_article_pdf


def make_first_article_report(view: Reader, subject: UUID, heading: Heading) -> bytes:
    return first_article_pdf(first_article(view, subject), heading)
