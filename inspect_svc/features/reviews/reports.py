"""The report on a fitness review."""

from uuid import UUID

from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.reviews.queries import review_facts, stress_of
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.fitness import review_pdf


def _make_review(view: Reader, subject: UUID, heading: Heading) -> bytes:
    entry = view.get(FitnessReview, subject)
    item, units = review_facts(view, entry)
    doc = entry.doc
    return review_pdf(
        item, doc.review, doc.application, units, heading, doc.simulated, stress_of(view, subject)
    )


declare_report(ReportKind("review", "Fitness review", "FIT", _make_review, page="fitness.review"))
