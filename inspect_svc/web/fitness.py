"""Fitness reviews and wear studies."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.access import ENGINEER, READER, allow, view, write
from inspect_svc.store.documents import FitnessReview, Lot
from inspect_svc.web import choices
from inspect_svc.web.forms import form_page, sent
from inspect_svc.workflows import fitness
from inspect_svc.workflows.parts import revision_of

pages = Blueprint("fitness", __name__)


@pages.route("/reviews/of/<uuid:subject>", methods=["GET", "POST"])
@allow(ENGINEER)
def new_review(subject: UUID) -> ResponseReturnValue:
    lot = view().find(Lot, subject)
    part = revision_of(view(), lot.doc.revision_id if lot else subject).part
    data = part.data_of(sent().get("feature") or part.features[0].name)
    units = "inches, lb·in, hp and psi" if part.units == "in" else "mm, N·m, kW and MPa"
    return form_page(
        f"Fitness review of {f'lot {lot.doc.number}' if lot else part.title} {data.name}",
        fitness.ReviewForm,
        lambda form: url_for(".review", review_id=write(fitness.make_review, form, subject).id),
        values={"application": data.application},
        fixed={"feature": data.name},
        hidden={"feature": data.name},
        intro=f"From {'what the lot measured' if lot else 'the limits on the drawing'}. Give {units}; rpm; °C; "
        "expansion in µm/(m·K). A method that lacks something says so.",
        button="Work it out",
    )


@pages.get("/reviews/<uuid:review_id>")
@allow(READER)
def review(review_id: UUID) -> str:
    entry = view().get(FitnessReview, review_id)
    item, units = fitness.review_facts(view(), entry)
    return render_template("review.html", entry=entry, item=item, units=units)


@pages.route("/wear-studies/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new_wear() -> ResponseReturnValue:
    return form_page(
        "New wear study",
        fitness.WearForm,
        lambda form: url_for(".wear", study_id=write(fitness.start_wear_study, form).id),
        choices={"part": choices.parts()},
    )


@pages.get("/wear-studies/<uuid:study_id>")
@allow(READER)
def wear(study_id: UUID) -> str:
    return render_template("wear.html", state=fitness.wear_state(view(), study_id))
