"""Fitness reviews."""

from uuid import UUID

from inspect_svc.features.reviews import actions
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.reviews.queries import stress_of
from inspect_svc.features.reviews.replies import (
    ReviewReply,
    ReviewWithStress,
    RootStressFigures,
    StressProgress,
)
from inspect_svc.web.access import ENGINEER, READER, actor, service, store, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


class PostedReview(actions.ReviewForm):
    of: UUID  # a lot, or a part's revision


@route("POST /reviews", ENGINEER, body=PostedReview, tag="studies")
def make_review(form: PostedReview) -> ReviewReply:
    """Make a fitness review `of` a lot as it measured, or of a part's revision at its limits."""
    entry = write(actions.make_review, form, form.of)
    actions.start_stress_if_covered(service().jobs, store(), actor(), entry.id)
    return ReviewReply(**stored(entry))


@route("GET /reviews/<uuid:review_id>", READER, tag="studies")
def get_review(review_id: UUID) -> ReviewWithStress:
    """Get a fitness review.

    Its `root_stress` follows within a minute, where finite elements cover it. Until then, see `progress`.
    """
    entry = view().get(FitnessReview, review_id)
    stress = stress_of(view(), review_id)
    progress = service().jobs.get(review_id)
    return ReviewWithStress(
        **stored(entry),
        root_stress=RootStressFigures.model_validate(stress.figures("mm"), strict=False) if stress else None,
        progress=StressProgress(done=progress.done, problem=progress.problem) if progress else None,
    )


@route("POST /reviews/<uuid:review_id>/stress", ENGINEER, tag="studies")
def start_stress(review_id: UUID) -> ReviewReply:
    """Start the root stress of a review that lacks it."""
    actions.start_stress(service().jobs, store(), actor(), review_id)
    return ReviewReply(**stored(view().get(FitnessReview, review_id)))
