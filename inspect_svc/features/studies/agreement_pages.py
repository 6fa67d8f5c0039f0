"""Comparisons of two benches, and attribute agreement studies."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.parts.choices import characteristic_choices, part_choices
from inspect_svc.features.parts.queries import all_revisions
from inspect_svc.features.studies.attributes import (
    AttributeStudyForm,
    agreement_of,
    attribute_facts,
    record_attribute_study,
)
from inspect_svc.features.studies.comparisons import (
    SIDES,
    ComparedValuesForm,
    ComparisonForm,
    add_values,
    compared,
    start_comparison,
)
from inspect_svc.features.studies.models import AttributeStudy, BenchComparison
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, actor, allow, store, view, write
from inspect_svc.web.forms import form_page, uploaded
from reports import agreement as words

pages = Blueprint("agreement", __name__, url_prefix="/studies")


@pages.route("/comparisons/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new_comparison() -> ResponseReturnValue:
    gauges = equipment_choices("gauge")
    return form_page(
        "Compare two benches",
        ComparisonForm,
        lambda form: url_for(".comparison", comparison_id=write(start_comparison, form).id),
        choices={
            "part": part_choices(),
            "characteristic": characteristic_choices(),
            "gauge": gauges,
            "other_gauge": gauges,
        },
        intro="Both measure the same gears, so a small bias shows however much the gears differ.",
    )


@pages.get("/comparisons/<uuid:comparison_id>")
@allow(READER)
def comparison(comparison_id: UUID) -> str:
    return render_template(
        "comparison.html",
        entry=view().get(BenchComparison, comparison_id),
        found=compared(view(), comparison_id),
    )


@pages.route("/comparisons/<uuid:comparison_id>/values", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def values(comparison_id: UUID) -> ResponseReturnValue:
    sides = zip(SIDES, view().get(BenchComparison, comparison_id).doc.sides, strict=True)
    return form_page(
        "A bench's values",
        ComparedValuesForm,
        lambda form: url_for(
            ".comparison", comparison_id=add_values(store(), actor(), form, comparison_id, uploaded()).subject
        ),
        choices={"side": {place: side.name for place, side in sides if not side.study_id}},
        intro="Give each gear's number under Piece. A later file replaces that bench's earlier one.",
        file="Its results",
    )


@pages.route("/attributes/new", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def new_attribute_study() -> ResponseReturnValue:
    names = {
        each.name for revision in all_revisions(view()) for each in revision.part.further if each.is_attribute
    }
    return form_page(
        "New attribute agreement study",
        AttributeStudyForm,
        lambda form: url_for(
            ".attribute_study", study_id=record_attribute_study(store(), actor(), form, uploaded()).id
        ),
        choices={"part": part_choices()},
        suggestions={"characteristic": sorted(names)},
        intro="Each appraiser calls the same good and bad pieces two or three times, in a random order. "
        "Head the sheet Part, Appraiser, Result and Reference; or Part, A-1, A-2, B-1, B-2 and Reference.",
        file="Their results",
    )


@pages.get("/attributes/<uuid:study_id>")
@allow(READER)
def attribute_study(study_id: UUID) -> str:
    entry = view().get(AttributeStudy, study_id)
    return render_template(
        "attribute_study.html",
        entry=entry,
        item=attribute_facts(view(), entry),
        found=agreement_of(entry.doc),
        words=words,
    )
