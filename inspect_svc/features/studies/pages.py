"""Gauge studies."""

from typing import Any
from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.parts.choices import characteristic_choices, part_choices
from inspect_svc.features.studies.actions import StudyForm, new_study
from inspect_svc.features.studies.models import AttributeStudy, BenchComparison, GaugeStudy, WearStudy
from inspect_svc.features.studies.queries import study_state
from inspect_svc.ledger.entries import Writer
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page, uploaded

pages = Blueprint("studies", __name__, url_prefix="/studies")


@pages.get("")
@allow(READER)
def index() -> str:
    return render_template(
        "studies.html",
        studies=view().every(GaugeStudy)[::-1],
        wear=view().every(WearStudy)[::-1],
        comparisons=view().every(BenchComparison)[::-1],
        attributes=view().every(AttributeStudy)[::-1],
    )


@pages.route("/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new() -> ResponseReturnValue:
    offered: dict[str, Any] = {"part": part_choices(), "gauge": equipment_choices("gauge")}
    offered["characteristic"] = characteristic_choices()
    return form_page(
        "New gauge study",
        StudyForm,
        lambda form: url_for(".show", study_id=write(Writer.append, new_study(view(), form, uploaded())).id),
        choices=offered,
        intro="The station guides the rolls in random order. "
        "Or give a sheet with one measurement a row, or with parts or trials across.",
        file="Measurements, if already made",
    )


@pages.get("/<uuid:study_id>")
@allow(READER)
def show(study_id: UUID) -> str:
    return render_template("study.html", state=study_state(view(), study_id))
