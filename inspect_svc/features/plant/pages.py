"""The plant's own settings."""

from typing import Any
from zoneinfo import available_timezones

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.plant.actions import (
    PaperworkForm,
    ShiftsForm,
    as_logo,
    set_paperwork,
    set_plant,
    set_shifts,
)
from inspect_svc.features.plant.models import PlantForm
from inspect_svc.features.plant.queries import paper_of, paperwork_of, plant_of, shifts_of
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import (
    ADMIN,
    allow,
    view,
    write,
)
from inspect_svc.web.forms import form_page, uploaded

pages = Blueprint("plant", __name__)


def _shifts_text() -> str:
    return "; ".join(f"{each.name} {each.starts:%H:%M}" for each in shifts_of(view()).shifts)


@pages.get("/plant/settings")
@allow(ADMIN)
def index() -> str:
    return render_template(
        "settings.html",
        plant=plant_of(view()),
        paperwork=paperwork_of(view()),
        paper=paper_of(view()),
        shifts=_shifts_text(),
    )


@pages.route("/plant", methods=["GET", "POST"])
@allow(ADMIN)
def plant() -> ResponseReturnValue:
    def act(form: PlantForm) -> str:
        write(set_plant, form)
        return url_for("plant.index")

    return form_page(
        "The plant",
        PlantForm,
        act,
        values=dict(plant_of(view())),
        choices={"timezone": sorted(available_timezones())},
    )


@pages.route("/plant/documents", methods=["GET", "POST"])
@allow(ADMIN, LARGEST_UPLOAD)
def settings() -> ResponseReturnValue:
    def act(form: PaperworkForm) -> str:
        write(set_paperwork, form, as_logo(uploaded()))
        return url_for("plant.index")

    now = paperwork_of(view())
    intro = f"Documents are now on {paper_of(view())}, {'with' if now.logo else 'without'} a logo."
    values: dict[str, Any] = {"paper": now.paper, "second_person": now.second_person}
    skip = [] if now.logo else ["remove_logo"]
    return form_page(
        "Documents", PaperworkForm, act, values=values, skip=skip, intro=intro, file="Logo (PNG or JPEG)"
    )


@pages.route("/plant/shifts", methods=["GET", "POST"])
@allow(ADMIN)
def shifts() -> ResponseReturnValue:
    def act(form: ShiftsForm) -> str:
        write(set_shifts, form)
        return url_for("period_review.show")

    intro = "A review sorts yields by them, also of earlier periods."
    return form_page("The plant's shifts", ShiftsForm, act, values={"shifts": _shifts_text()}, intro=intro)
