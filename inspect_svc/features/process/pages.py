"""A part's process: control charts, capability and cavities, on a page and on paper."""

from typing import Any
from uuid import UUID

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.parts.queries import approved_revisions, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.actions import FixLimitsForm, fix_limits
from inspect_svc.features.process.advice import cavities_of, one_mold
from inspect_svc.features.process.queries import (
    ChartChoices,
    ProcessQuery,
    charted_pieces,
    examine_pieces,
    process_from,
    process_of,
)
from inspect_svc.features.process.reports import process_report
from inspect_svc.features.selections.choices import selection_fields
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import fields_of, form_page, parsed, sent
from reports import process as process_words
from reports.charts.process import cavity_chart, control_charts, fitted_histogram
from tolerances.quality.selection import Selection

pages = Blueprint("process", __name__)
_PART = "/parts/<uuid:revision_id>"


@pages.get("/charts")
@allow(READER)
def index() -> str:
    return render_template("charts.html", revisions=approved_revisions(view()))


@pages.get(f"{_PART}/process")
@allow(READER)
def page(revision_id: UUID) -> str:
    revision = revision_of(view(), revision_id)
    query = parsed(ProcessQuery)
    zone = zone_of(view())
    charted = charted_pieces(view(), revision, query)
    found = process_from(view(), revision.part, charted)
    part = revision.part
    offered: dict[str, Any] = {
        "characteristic": {
            each.name: each.title for each in revision.characteristics if each.distribution or not each.rolled
        },
        "feature": [each.name for each in part.features],
    }
    shown = {"event": False, "feature": bool(part.feature), "pieces": bool(part.mold.wait_hours)}
    return render_template(
        "process.html",
        revision=revision,
        process=found,
        examined=examine_pieces(view(), charted.pieces),
        asked=query,
        words=process_words,
        zone=zone,
        query=query.model_dump(exclude_defaults=True) | {"revision_id": revision_id},
        charts=control_charts(found, zone, 720),
        cavities=cavity_chart(found, (720, 150)),
        histogram=fitted_histogram(found, (330, 140)),
        fields=fields_of(
            ChartChoices, sent(), offered, skip=[name for name, is_shown in shown.items() if not is_shown]
        )
        + selection_fields(part.number, {*range(1, part.mold.cavities + 1), *found.by_cavity}),
    )


@pages.get(f"{_PART}/process.pdf")
@allow(READER)
def pdf(revision_id: UUID) -> Response:
    return download("process.pdf", process_report(view(), revision_id, parsed(ProcessQuery)))


@pages.route(f"{_PART}/process/<any(fix, reset):action>", methods=["GET", "POST"])
@allow(ENGINEER)
def limits(revision_id: UUID, action: str) -> ResponseReturnValue:
    query = parsed(ProcessQuery, request.args.to_dict())
    found = process_of(view(), revision_of(view(), revision_id), query)

    def act(form: FixLimitsForm) -> str:
        write(fix_limits, form, revision_id, query)
        return url_for(".page", revision_id=revision_id, **query.model_dump(exclude_defaults=True))

    intro = {
        "fix": f"They are worked out from the {len(found.values)} values shown, and stay until someone changes them.",
        "reset": "They will follow the first 25 points of the chart again.",
    }[action]
    title = f"{action.capitalize()} the control limits of {found.characteristic.full_title}"
    return form_page(title, FixLimitsForm, act, fixed={"action": action}, intro=intro)


@pages.get(f"{_PART}/cavities")
@allow(READER)
def cavities(revision_id: UUID) -> str:
    revision = revision_of(view(), revision_id)
    mold = one_mold(view(), revision, parsed(Selection))
    features = [(feature, *cavities_of(view(), revision, feature, mold)) for feature in revision.features]
    fields = selection_fields(revision.part.number, (), skip=("cavity", "returned", "check_gears"))
    return render_template("cavities.html", revision=revision, mold=mold, features=features, fields=fields)
