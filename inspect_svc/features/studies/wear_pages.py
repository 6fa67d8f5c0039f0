"""Wear studies."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.studies.actions import WearForm, start_wear_study
from inspect_svc.features.studies.queries import wear_state
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page

pages = Blueprint("wear", __name__)


@pages.route("/wear-studies/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new_wear() -> ResponseReturnValue:
    return form_page(
        "New wear study",
        WearForm,
        lambda form: url_for("wear.wear", study_id=write(start_wear_study, form).id),
        choices={"part": part_choices()},
    )


@pages.get("/wear-studies/<uuid:study_id>")
@allow(READER)
def wear(study_id: UUID) -> str:
    return render_template("wear.html", state=wear_state(view(), study_id))
