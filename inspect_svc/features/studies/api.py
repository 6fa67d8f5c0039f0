"""Gauge studies and wear studies."""

from typing import Any
from uuid import UUID

from inspect_svc.features.studies import actions
from inspect_svc.features.studies.actions import StudyForm, start_study
from inspect_svc.features.studies.models import GaugeStudy, WearStudy
from inspect_svc.features.studies.queries import study_state, wear_state
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.routing import FileData, Listing, paged, route, stored


class PostedStudy(StudyForm):
    file: FileData | None = None


@route("GET /studies", READER, query=Paging, gives=Listing)
def list_gauge_studies(paging: Paging) -> Any:
    return paged(view().every(GaugeStudy), paging)


@route("POST /studies", ENGINEER, body=PostedStudy)
def start_gauge_study(form: PostedStudy) -> Any:
    return get_gauge_study(write(start_study, form, form.file.upload() if form.file else None).id)


@route("GET /studies/<uuid:study_id>", READER)
def get_gauge_study(study_id: UUID) -> Any:
    """Its `result`, or why there is none yet, and the step to roll next."""
    state = study_state(view(), study_id)
    return stored(
        state.study, result=state.result, next_step=state.next_step, measurements=state.measurements
    )


@route("GET /wear-studies", READER, query=Paging, gives=Listing)
def list_wear_studies(paging: Paging) -> Any:
    return paged(view().every(WearStudy), paging)


@route("POST /wear-studies", ENGINEER, body=actions.WearForm)
def start_wear_study(form: actions.WearForm) -> Any:
    return get_wear_study(write(actions.start_wear_study, form).id)


@route("GET /wear-studies/<uuid:study_id>", READER)
def get_wear_study(study_id: UUID) -> Any:
    state = wear_state(view(), study_id)
    return stored(state.study, units=state.units, lines=[line.in_units(state.units) for line in state.lines])
