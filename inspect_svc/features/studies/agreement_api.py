"""Comparisons of two benches, and attribute agreement studies."""

from uuid import UUID

from inspect_svc.features.documents.standing import faults_of_report
from inspect_svc.features.studies import comparisons
from inspect_svc.features.studies.attributes import AttributeStudyForm, agreement_of, record_attribute_study
from inspect_svc.features.studies.models import AttributeStudy, BenchComparison
from inspect_svc.features.studies.replies import (
    AttributeStudyList,
    AttributeStudyReply,
    AttributeStudyRow,
    ComparisonList,
    ComparisonReply,
    ComparisonRow,
)
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, actor, store, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import FileData, route


class PostedComparedValues(comparisons.ComparedValuesForm):
    file: FileData


class PostedAttributeStudy(AttributeStudyForm):
    file: FileData


@route("GET /comparisons", READER, query=Paging)
def list_comparisons(paging: Paging) -> ComparisonList:
    """List the comparisons of two benches."""
    return ComparisonList.paged(
        view().every(BenchComparison), paging, lambda entry: ComparisonRow(**stored(entry))
    )


@route("POST /comparisons", ENGINEER, body=comparisons.ComparisonForm)
def start_comparison(form: comparisons.ComparisonForm) -> ComparisonReply:
    """Start a comparison of two benches. A guided side's rolls go to the gauge study that it names."""
    return get_comparison(write(comparisons.start_comparison, form).id)


@route(
    "POST /comparisons/<uuid:comparison_id>/values",
    ENGINEER,
    body=PostedComparedValues,
    largest=LARGEST_UPLOAD,
)
def add_compared_values(form: PostedComparedValues, comparison_id: UUID) -> ComparisonReply:
    """Give one bench's values as a file of results."""
    return get_comparison(
        comparisons.add_values(store(), actor(), form, comparison_id, form.file.upload()).subject
    )


@route("GET /comparisons/<uuid:comparison_id>", READER)
def get_comparison(comparison_id: UUID) -> ComparisonReply:
    """Get a comparison, gear by gear."""
    found = comparisons.compared(view(), comparison_id)
    return ComparisonReply(
        **stored(view().get(BenchComparison, comparison_id)),
        first=dict(found.first),
        second=dict(found.second),
        result=found.result,
        conclusion=found.conclusion[0].lower(),
        doubts=faults_of_report(view(), "comparison", comparison_id),
    )


@route("GET /attribute-studies", READER, query=Paging)
def list_attribute_studies(paging: Paging) -> AttributeStudyList:
    """List the attribute agreement studies."""
    return AttributeStudyList.paged(
        view().every(AttributeStudy), paging, lambda entry: AttributeStudyRow(**stored(entry))
    )


@route("POST /attribute-studies", ENGINEER, body=PostedAttributeStudy, largest=LARGEST_UPLOAD)
def add_attribute_study(form: PostedAttributeStudy) -> AttributeStudyReply:
    """Work out an attribute agreement study from a file."""
    return get_attribute_study(record_attribute_study(store(), actor(), form, form.file.upload()).id)


@route("GET /attribute-studies/<uuid:study_id>", READER)
def get_attribute_study(study_id: UUID) -> AttributeStudyReply:
    """Get an attribute agreement study."""
    entry = view().get(AttributeStudy, study_id)
    return AttributeStudyReply(**stored(entry), result=agreement_of(entry.doc))
