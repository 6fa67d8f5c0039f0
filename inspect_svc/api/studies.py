"""Gauge studies, wear studies and fitness reviews."""

from typing import Any
from uuid import UUID

from inspect_svc.ledger.paging import Paging
from inspect_svc.store.documents import FitnessReview, GaugeStudy, WearStudy
from inspect_svc.web.access import ENGINEER, READER, actor, service, view, write
from inspect_svc.web.routing import FileData, Listing, paged, route, stored
from inspect_svc.workflows import fitness, long_work, studies


class PostedStudy(studies.StudyForm):
    file: FileData | None = None


class PostedReview(fitness.ReviewForm):
    of: UUID  # a lot, or a part's revision


@route("GET /studies", READER, query=Paging, gives=Listing)
def list_gauge_studies(paging: Paging) -> Any:
    return paged(view().every(GaugeStudy), paging)


@route("POST /studies", ENGINEER, body=PostedStudy)
def start_gauge_study(form: PostedStudy) -> Any:
    return get_gauge_study(write(studies.start_study, form, form.file.upload() if form.file else None).id)


@route("GET /studies/<uuid:study_id>", READER)
def get_gauge_study(study_id: UUID) -> Any:
    """Its `result`, or why there is none yet, and the step to roll next."""
    state = studies.study_state(view(), study_id)
    return stored(
        state.study, result=state.result, next_step=state.next_step, measurements=state.measurements
    )


@route("GET /wear-studies", READER, query=Paging, gives=Listing)
def list_wear_studies(paging: Paging) -> Any:
    return paged(view().every(WearStudy), paging)


@route("POST /wear-studies", ENGINEER, body=fitness.WearForm)
def start_wear_study(form: fitness.WearForm) -> Any:
    return get_wear_study(write(fitness.start_wear_study, form).id)


@route("GET /wear-studies/<uuid:study_id>", READER)
def get_wear_study(study_id: UUID) -> Any:
    state = fitness.wear_state(view(), study_id)
    return stored(state.study, units=state.units, lines=[line.in_units(state.units) for line in state.lines])


@route("POST /reviews", ENGINEER, body=PostedReview)
def make_review(form: PostedReview) -> Any:
    """A fitness review `of` a lot as it measured, or of a part's revision at its limits."""
    entry = write(fitness.make_review, form, form.of)
    long_work.start_stress_if_covered(service().errands, service().store, actor(), entry.id)
    return stored(entry)


@route("GET /reviews/<uuid:review_id>", READER)
def get_review(review_id: UUID) -> Any:
    """Its `root_stress` follows within a minute, where finite elements cover it. Until then, see `progress`."""
    entry, stress = view().get(FitnessReview, review_id), fitness.stress_of(view(), review_id)
    progress = service().errands.get(review_id)
    return stored(
        entry,
        root_stress=stress and stress.figures("mm"),
        progress=progress and {"done": progress.done, "problem": progress.problem},
    )


@route("POST /reviews/<uuid:review_id>/stress", ENGINEER)
def start_stress(review_id: UUID) -> Any:
    """Start the root stress of a review that lacks it."""
    long_work.start_stress(service().errands, service().store, actor(), review_id)
    return stored(view().get(FitnessReview, review_id))
