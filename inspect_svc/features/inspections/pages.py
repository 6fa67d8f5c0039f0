"""Inspections: search, open, upload, overlay, void and export."""

from typing import Any
from uuid import UUID

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from inspect_svc.errors import NotFound
from inspect_svc.features.claims.examining import faults_of
from inspect_svc.features.equipment.choices import equipment_choices
from inspect_svc.features.inspections import actions
from inspect_svc.features.inspections.charts import charts_of, latest_rolls, overlay_of, ticked_rolls
from inspect_svc.features.inspections.exporting import Format, export
from inspect_svc.features.inspections.queries import (
    InspectionSearch,
    basis_of_record,
    find_inspections,
    siblings,
)
from inspect_svc.features.inspections.roll_setup import Job, require_meant
from inspect_svc.features.inspections.rolling import inspect_file
from inspect_svc.features.lots import choices
from inspect_svc.features.lots.look_backs import doubts_by_seq
from inspect_svc.features.nonconformances.queries import awaiting_returns
from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.corrected import with_corrected_names
from inspect_svc.features.records.evidence import at_seqs
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.features.runs.choices import run_choices
from inspect_svc.features.stations.choices import station_choices
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import Upload
from inspect_svc.web.access import (
    ENGINEER,
    OPERATOR,
    READER,
    actor,
    allow,
    store,
    view,
    write,
)
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import fields_of, form_page, parsed, sent, uploaded
from instruments.files.source import LARGEST_FILE
from instruments.files.table import read_table
from instruments.files.traces import Columns, guess_column
from instruments.protocols import PROTOCOLS
from reports.analysis import analysis_facts
from reports.exports.tables import trace_csv
from tolerances.characteristics import ROLLED
from tolerances.errors import InputError
from tolerances.measurement import Measurement
from tolerances.model import Line, Model
from tolerances.record import PieceRecord, Record
from tolerances.rolling.evaluation import one_verdict
from tolerances.units import GaugeUnit

pages = Blueprint("inspections", __name__, url_prefix="/inspections")

LARGEST_TRACE = LARGEST_FILE + 1_000_000


class ColumnsForm(Model):
    value: Line | None = Field(None, title="Reading column")
    angle: Line | None = Field(None, title="Angle column")
    time: Line | None = Field(None, title="Time column")
    index: Line | None = Field(None, title="Index pulse column")
    units: GaugeUnit | None = Field(None, title="Unit of the readings")
    scale: float | None = Field(
        None, description="Only for volts or counts. If 1 V is 0.05 mm, choose mm and enter 0.05."
    )
    sheet: Line | None = None
    protocol: Line | None = Field(
        None, title="Gauge protocol", description="If the file is a log of its frames."
    )


def _file() -> Upload:
    if (file := uploaded()) is None:
        raise InputError("Choose a trace file.")
    return file


@pages.get("")
@allow(READER)
def index() -> str:
    search = parsed(InspectionSearch)
    page = find_inspections(view(), search)
    offered: dict[str, Any] = {"part": list(part_choices()), "station": station_choices()}
    return render_template(
        "inspections.html",
        listed=[each for each in ROLLED.values() if each.in_lists],
        page=page,
        in_doubt=doubts_by_seq(view(), at_seqs([found.entry.seq for found in page.items])),
        fields=fields_of(
            InspectionSearch,
            sent(),
            offered,
            skip=("before", "limit", "run", "lot", "after", "trials", "returned", "check_gears"),
        ),
        query=search.model_dump(exclude_defaults=True, exclude={"before"}),
    )


@pages.get("/<uuid:record_id>")
@allow(READER)
def show(record_id: UUID) -> ResponseReturnValue:
    if view().find(Measurement, record_id):
        return redirect(url_for("measurements.show", record_id=record_id))
    entry = view().get(Record, record_id)
    record = with_corrected_names(view(), entry.doc)
    tooth = request.args.get("tooth", type=int)
    charts, analysis = charts_of(record, view().trace(entry.seq), tooth)
    features = siblings(view(), record) if record.part.feature else {}
    verdicts = {data.name: features.get(data.name) for data in record.part.feature}
    return render_template(
        "inspection.html",
        entry=entry,
        record=record,
        charts=charts,
        analysis=analysis_facts(analysis, record.part.units),
        tooth=tooth,
        teeth=record.judged_feature().gear.teeth,
        zone=zone_of(view()),
        exclusion=exclusion_of(view(), entry.seq),
        void=view().last(Void, record_id),
        doubts=faults_of(view(), basis_of_record(view(), record_id)),
        corrections=[each for each in view().about(Record, record_id) if each.id != record_id],
        features=verdicts,
        whole=one_verdict(each.evaluation.verdict if each else None for each in verdicts.values()),
    )


@pages.get("/<uuid:record_id>/readings.csv")
@allow(READER)
def readings(record_id: UUID) -> Response:
    entry = view().get(Record, record_id)
    trace = view().trace(entry.seq)
    counts = bool(entry.doc.conditions.counts_per_turn)
    if trace is None:
        raise NotFound("This record has no trace, and so no readings.")
    return download(f"{record_id}.csv", lambda file: file.writelines(trace_csv(trace, counts)))


@pages.route("/upload", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_TRACE)
def upload() -> ResponseReturnValue:
    def act(job: Job) -> str:
        require_meant(job)
        file = _file()
        columns = Columns(**dict(parsed(ColumnsForm)))
        entry = inspect_file(store(), actor(), job, file, columns)
        return url_for(".show", record_id=entry.id)

    offered: dict[str, Any] = {
        "part": part_choices(),
        "lot": choices.open_lot_choices(),
        "run": run_choices(),
        "station": station_choices(),
        "returned": awaiting_returns(view()),
    }
    offered |= {"master": equipment_choices("master"), "gauge": equipment_choices("gauge")}
    return form_page(
        "Upload a trace",
        Job,
        act,
        choices=offered,
        skip=["study", "shot", "rechecks", "index_pulse", *([] if sent().get("returned") else ["returned"])],
        template="upload.html",
    )


@pages.post("/upload/preview")
@allow(OPERATOR, LARGEST_TRACE)
def preview() -> str:
    """Show the first rows, with a picker for each column."""
    values = sent()
    table = None
    message = ""
    offered: dict[str, Any] = {}
    try:
        file = _file()
        table = read_table(file.content, values.get("sheet") or None)
        columns = {
            str(number): heading or f"Column {number}" for number, heading in enumerate(table.headings, 1)
        }
        offered["index"] = columns
        for kind in ("value", "angle", "time"):
            offered[kind] = columns
            guesses = guess_column(table, kind)
            values[kind] = str(guesses[0] + 1) if len(guesses) == 1 else ""
    except InputError as error:
        message = "" if values.get("protocol") else str(error)
    offered["protocol"] = list(PROTOCOLS)
    skip = ["protocol"] if table else ["value", "angle", "time", "index"]
    if table and not (values.get("sheet") or table.warnings):
        skip.append("sheet")
    return render_template(
        "upload_preview.html",
        table=table,
        message=message,
        fields=fields_of(ColumnsForm, values, offered, skip),
    )


@pages.get("/overlay")
@allow(READER)
def overlay() -> str:
    """Lay the ticked rolls over each other; or, with `latest`, those that a search finds."""
    latest = "latest" in request.args
    if latest:
        entries = latest_rolls(view(), parsed(InspectionSearch))
    else:
        entries = ticked_rolls(view(), request.args.getlist("id", UUID))
    if not entries:
        return render_template("overlay.html", overlay=None)
    return render_template(
        "overlay.html",
        overlay=overlay_of(view(), entries, by_cavity=latest),
        voided={entry.id for entry in entries if view().last(Void, entry.id)},
        in_doubt=doubts_by_seq(view(), at_seqs([entry.seq for entry in entries])),
    )


@pages.route("/<uuid:record_id>/void", methods=["GET", "POST"])
@allow(ENGINEER)
def void(record_id: UUID) -> ResponseReturnValue:
    def act(form: ReasonForm) -> str:
        write(actions.void, form, record_id)
        return url_for(".show", record_id=record_id)

    title = f"Void this inspection of {view().get(PieceRecord, record_id).doc.title}"
    intro = "The record is kept and marked void, and counts for nothing. This cannot be undone."
    return form_page(title, ReasonForm, act, intro=intro, button="Void it")


@pages.get("/export.<any(csv, xlsx, dfq):form>")
@allow(READER)
def export_file(form: Format) -> Response:
    search = parsed(InspectionSearch)
    return download(f"inspections.{form}", lambda file: export(view(), search, form, file))
