"""A review, its root stress and its tooth outlines."""

from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.ledger.entries import Entry, Reader
from reports.cells import Linked, named
from reports.exports.outlines import outline_csv, outline_dxf, outlines_of
from reports.wording import Facts, gear_text, given
from tolerances.fitness.roots.pair import WorkingPair, working_pair
from tolerances.fitness.roots.results import RootStress
from tolerances.units import Unit


def review_facts(view: Reader, entry: Entry[FitnessReview]) -> tuple[Facts, Unit]:
    doc = entry.doc
    revision = revision_of(view, entry.doc.revision_id)
    facts = [
        (
            "Part",
            Linked(
                ", ".join(filter(None, (revision.part.title, revision.part.name, doc.feature))),
                "part",
                revision.id,
            ),
        ),
        ("Gear", gear_text(revision.feature(doc.feature))),
        ("Lot", named(doc.lot, "lot")),
        ("Reviewed by", entry.who),
    ]
    return given(facts), revision.part.units


def pair_of(view: Reader, review_id: UUID) -> WorkingPair:
    """Give the review's pair of gears, or refuse a review that finite elements do not cover."""
    doc = view.get(FitnessReview, review_id).doc
    feature = revision_of(view, doc.revision_id).feature(doc.feature)
    return working_pair(feature, doc.application, doc.review.sizes)


def stress_of(view: Reader, review_id: UUID) -> RootStress | None:
    entry = view.last(RootStress, review_id)
    return entry.doc if entry else None


def outline_file(view: Reader, review_id: UUID, form: str) -> bytes:
    found = stress_of(view, review_id)
    feature = pair_of(view, review_id).feature
    if found is None:
        raise Conflict("This review's root stress is not worked out yet. Wait for it, or start it.")
    write = outline_dxf if form == "dxf" else outline_csv
    return write(outlines_of(found, feature.units, feature.shrinkage), feature.units)
