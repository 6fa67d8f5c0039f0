"""A part's process: control charts, capability and cavities, on a page and on paper."""

from typing import Any
from uuid import UUID

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.actions import FixLimitsForm, fix_limits
from inspect_svc.features.process.queries import ProcessQuery, cavities_of, examine_process, process_of
from inspect_svc.features.process.reports import process_report
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import fields_of, form_page, parsed, sent
from reports import process as process_words
from reports.charts.process import cavity_chart, control_charts
from reports.charts.statistics import histogram

pages = Blueprint("process", __name__, url_prefix="/parts/<uuid:revision_id>")


@pages.get("/process")
@allow(READER)
def page(revision_id: UUID) -> str:
    revision = revision_of(view(), revision_id)
    query = parsed(ProcessQuery)
    zone = zone_of(view())
    found = process_of(view(), revision, query)
    part = revision.part
    offered: dict[str, Any] = {
        "characteristic": {
            each.name: each.title for each in revision.characteristics if each.distribution or not each.rolled
        },
        "feature": [each.name for each in part.features],
        "cavity": sorted({*range(1, part.mold.cavities + 1), *found.by_cavity}),
    }
    shown = {"event": False, "feature": bool(part.feature), "pieces": bool(part.mold.wait_hours)}
    return render_template(
        "process.html",
        revision=revision,
        process=found,
        examined=examine_process(view(), revision, query),
        words=process_words,
        zone=zone,
        query=query.model_dump(exclude_defaults=True) | {"revision_id": revision_id},
        charts=control_charts(found, zone, 720),
        cavities=cavity_chart(found, (720, 150)),
        histogram=histogram(found.values, found.characteristic, "Pieces", (330, 140))
        if found.values
        else None,
        fields=fields_of(
            ProcessQuery, sent(), offered, skip=[name for name, is_shown in shown.items() if not is_shown]
        ),
    )


@pages.get("/process.pdf")
@allow(READER)
def pdf(revision_id: UUID) -> Response:
    return download("process.pdf", process_report(view(), revision_id, parsed(ProcessQuery)))


@pages.route("/process/<any(fix, reset):action>", methods=["GET", "POST"])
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


@pages.get("/cavities")
@allow(READER)
def cavities(revision_id: UUID) -> str:
    revision = revision_of(view(), revision_id)
    features = [(feature, *cavities_of(view(), revision, feature)) for feature in revision.features]
    return render_template("cavities.html", revision=revision, features=features)
