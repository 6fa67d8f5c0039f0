"""The initial process study of a run."""

from uuid import UUID

from flask import Blueprint, render_template

from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.process.initial_study import process_study
from inspect_svc.features.runs.models import Run
from inspect_svc.features.selections.choices import selection_fields
from inspect_svc.web.access import READER, allow, view
from inspect_svc.web.forms import parsed
from reports import process as process_words
from reports.charts.process import control_charts, fitted_histogram
from reports.process_study import HEADINGS
from tolerances.quality.selection import Selection

pages = Blueprint("process_studies", __name__)


@pages.get("/runs/<uuid:run_id>/process-study")
@allow(READER)
def show(run_id: UUID) -> str:
    run, asked = view().get(Run, run_id), parsed(Selection)
    study = process_study(view(), run_id, asked)
    charts = [
        (each, control_charts(each, zone_of(view()), 720), fitted_histogram(each, (330, 140)))
        for each in study.processes
        if each.charts
    ]
    fields = selection_fields(
        run.doc.part, (), skip=set(Selection.model_fields) - {"since", "until", "after"}
    )
    return render_template(
        "process_study.html",
        run=run,
        study=study,
        asked=asked,
        headings=HEADINGS,
        charts=charts,
        fields=fields,
        words=process_words,
    )
