"""The report on a fitness review."""

from uuid import UUID

from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.records.evidence import seqs_of, sound_rolls_of_lot
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.reviews.queries import review_facts, stress_of
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.fitness import review_pdf
from tolerances.fitness.roots.results import RootStress


def _make_review(view: Reader, subject: UUID, heading: Heading) -> bytes:
    entry = view.get(FitnessReview, subject)
    item, units = review_facts(view, entry)
    doc = entry.doc
    return review_pdf(
        item, doc.review, doc.application, units, heading, doc.simulated, stress_of(view, subject)
    )


def _basis(view: Reader, subject: UUID) -> Basis:
    """A review keeps the sizes that its lot had when it was made."""
    entry = view.get(FitnessReview, subject)
    stress = [each.seq for each in view.about(RootStress, subject)]
    if entry.doc.lot is None:
        return Basis(entries=stress)
    rolls = sound_rolls_of_lot(entry.doc.lot.id, entry.doc.feature)

    def own_faults() -> list[str]:
        is_stale = max(seqs_of(view, rolls), default=0) > entry.seq
        return ["Gears of its lot have been rolled since it was made. Make a new review."] if is_stale else []

    return Basis(records=rolls, entries=stress, own_faults=own_faults, as_of=entry.seq)


declare_report(ReportKind("review", "Fitness review", "FIT", _make_review, "fitness.review", _basis))
