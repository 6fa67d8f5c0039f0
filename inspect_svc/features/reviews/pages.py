"""Fitness reviews."""

from uuid import UUID

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.parts.queries import all_revisions, revision_of
from inspect_svc.features.reviews import actions
from inspect_svc.features.reviews.actions import ReviewForm, make_review
from inspect_svc.features.reviews.hooks import LOT_UNDER_REVIEW
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.reviews.queries import outline_file, pair_of, review_facts, stress_of
from inspect_svc.ledger.paging import Paging, page_of
from inspect_svc.web.access import ENGINEER, READER, actor, allow, service, store, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, parsed, sent
from reports import root_stress
from reports.charts.tooth_stress import stress_picture
from tolerances.errors import InputError

pages = Blueprint("fitness", __name__)


@pages.get("/engineering")
@allow(READER)
def index() -> str:
    page = page_of(view(), FitnessReview, parsed(Paging))
    revisions = [each for each in all_revisions(view()) if each.state in ("approved", "draft")]
    titles = {each.id: revision_of(view(), each.doc.revision_id).part.title for each in page.items}
    return render_template("engineering.html", revisions=revisions, page=page, titles=titles)


@pages.route("/reviews/of/<uuid:subject>", methods=["GET", "POST"])
@allow(ENGINEER)
def new_review(subject: UUID) -> ResponseReturnValue:
    lot = LOT_UNDER_REVIEW(view(), subject)
    part = revision_of(view(), lot.revision_id if lot else subject).part
    data = part.data_of(sent().get("feature") or part.features[0].name)
    units = "inches, lb·in, hp and psi" if part.units == "in" else "mm, N·m, kW and MPa"

    def act(form: ReviewForm) -> str:
        review_id = write(make_review, form, subject).id
        actions.start_stress_if_covered(service().jobs, store(), actor(), review_id)
        return url_for("fitness.review", review_id=review_id)

    return form_page(
        f"Fitness review of {f'lot {lot.named.name}' if lot else part.title} {data.name}",
        ReviewForm,
        act,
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
    item, units = review_facts(view(), entry)
    stress = stress_of(view(), review_id)
    not_covered = ""
    try:
        pair_of(view(), review_id)
    except InputError as error:
        not_covered = str(error)
    return render_template(
        "review.html",
        entry=entry,
        item=item,
        units=units,
        stress=stress,
        picture=stress and stress_picture(stress, units),
        words=root_stress,
        not_covered=not_covered,
        progress=service().jobs.get(review_id),
    )


@pages.post("/reviews/<uuid:review_id>/stress")
@allow(ENGINEER)
def start_stress(review_id: UUID) -> ResponseReturnValue:
    actions.start_stress(service().jobs, store(), actor(), review_id)
    return redirect(url_for("fitness.review", review_id=review_id))


@pages.get("/reviews/<uuid:review_id>/outline.<any(dxf, csv):form>")
@allow(READER)
def outline(review_id: UUID, form: str) -> ResponseReturnValue:
    return download(f"outline.{form}", outline_file(view(), review_id, form))
