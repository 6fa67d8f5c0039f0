"""Gauge studies and wear studies."""

from uuid import UUID

from inspect_svc.features.studies import actions
from inspect_svc.features.studies.actions import StudyForm, new_study
from inspect_svc.features.studies.models import GaugeStudy, WearStudy
from inspect_svc.features.studies.queries import study_state, wear_state
from inspect_svc.features.studies.replies import (
    GaugeStudyList,
    GaugeStudyReply,
    GaugeStudyRow,
    WearStudyList,
    WearStudyReply,
    WearStudyRow,
)
from inspect_svc.ledger.entries import Writer
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import converted, stored
from inspect_svc.web.routing import FileData, route


class PostedStudy(StudyForm):
    file: FileData | None = None


@route("GET /studies", READER, query=Paging)
def list_gauge_studies(paging: Paging) -> GaugeStudyList:
    """List the gauge studies."""
    return GaugeStudyList.paged(
        view().every(GaugeStudy), paging, lambda entry: GaugeStudyRow(**stored(entry))
    )


@route("POST /studies", ENGINEER, body=PostedStudy)
def start_gauge_study(form: PostedStudy) -> GaugeStudyReply:
    """Start a guided gauge study, or work one out from a file."""
    study = new_study(view(), form, form.file.upload() if form.file else None)
    return get_gauge_study(write(Writer.append, study).id)


@route("GET /studies/<uuid:study_id>", READER)
def get_gauge_study(study_id: UUID) -> GaugeStudyReply:
    """Get a gauge study's `result`, or why there is none yet, and the step to roll next."""
    state = study_state(view(), study_id)
    return GaugeStudyReply(
        **stored(state.study),
        result=state.result,
        next_step=state.next_step,
        measurements=state.measurements,
        ignored=state.ignored,
    )


@route("GET /wear-studies", READER, query=Paging)
def list_wear_studies(paging: Paging) -> WearStudyList:
    """List the wear studies."""
    return WearStudyList.paged(view().every(WearStudy), paging, lambda entry: WearStudyRow(**stored(entry)))


@route("POST /wear-studies", ENGINEER, body=actions.WearForm)
def start_wear_study(form: actions.WearForm) -> WearStudyReply:
    """Start a wear study."""
    return get_wear_study(write(actions.start_wear_study, form).id)


@route("GET /wear-studies/<uuid:study_id>", READER)
def get_wear_study(study_id: UUID) -> WearStudyReply:
    """Get a wear study, and how each gear has changed."""
    state = wear_state(view(), study_id)
    lines = [converted(line, state.units) for line in state.lines]
    return WearStudyReply(**stored(state.study), units=state.units, lines=lines)
