"""A part's control charts, capability and cavities."""

from typing import Any
from uuid import UUID

from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.process.actions import FixLimitsForm, fix_limits
from inspect_svc.features.process.queries import ProcessQuery, cavities_of, process_of
from inspect_svc.features.process.reports import process_report
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.routing import Document, route, send, stored
from tolerances.fitness.molding import mold_figures


@route("GET /parts/<uuid:revision_id>/process", READER, query=ProcessQuery, gives=Document, tag="parts")
def get_process(query: ProcessQuery, revision_id: UUID) -> Any:
    """Control charts and capability, in mm."""
    found = process_of(view(), revision_of(view(), revision_id), query)
    return {"units": "mm"} | {name: value for name, value in vars(found).items() if name != "characteristic"}


@route("GET /parts/<uuid:revision_id>/process/pdf", READER, query=ProcessQuery, gives=None, tag="parts")
def get_process_pdf(query: ProcessQuery, revision_id: UUID) -> Any:
    send(download("process.pdf", process_report(view(), revision_id, query)))


class PostedLimits(ProcessQuery, FixLimitsForm):
    pass


@route("POST /parts/<uuid:revision_id>/control-limits", ENGINEER, body=PostedLimits, tag="parts")
def fix_control_limits(form: PostedLimits, revision_id: UUID) -> Any:
    """Fix a chart's control limits from the values that it shows, or reset them."""
    return stored(write(fix_limits, form, revision_id, form))


@route("GET /parts/<uuid:revision_id>/cavities", READER, gives=Document, tag="parts")
def get_cavities(revision_id: UUID) -> Any:
    """By feature: each cavity's view, and the mold's calculated sizes."""
    revision = revision_of(view(), revision_id)
    units = revision.part.units
    features = {}
    for feature in revision.features:
        views, simulated = cavities_of(view(), revision, feature)
        cavities = [each.in_units(units) for each in views]
        mold = mold_figures(feature).in_units(units)
        features[feature.name] = {"cavities": cavities, "simulated": simulated, "mold": mold}
    return {"units": units, "features": features}
