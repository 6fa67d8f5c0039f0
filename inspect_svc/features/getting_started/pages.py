"""From nothing to a first verdict: the guided set-up, and a trial that needs only a part."""

import secrets
from typing import Any
from uuid import UUID

from flask import Blueprint, Response, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from inspect_svc.errors import Stale
from inspect_svc.features.getting_started.actions import BenchForm, set_up_bench
from inspect_svc.features.getting_started.hooks import BENCH_SET_UP
from inspect_svc.features.inspections.roll_setup import Job
from inspect_svc.features.inspections.rolling import DialForm
from inspect_svc.features.parts import part_form
from inspect_svc.features.parts.actions import save_draft
from inspect_svc.features.parts.approvals import replacement_by
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import all_revisions, revision_of
from inspect_svc.features.records.new_records import new_record
from inspect_svc.web.access import (
    ADMIN,
    OPERATOR,
    actor,
    allow,
    release_view,
    status_of,
    view,
    write,
)
from inspect_svc.web.forms import form_page, sent, uploaded
from inspect_svc.web.merging import merge, remember
from inspect_svc.web.submitting import saved_by_this_form
from instruments.capture import capture_roll
from instruments.discovery import list_ports
from instruments.files.source import LARGEST_FILE
from instruments.files.traces import Columns, parse_trace
from instruments.protocols import PROTOCOLS
from instruments.settings import VIRTUAL_PORT, parse_settings
from instruments.virtual.motion import simulate
from instruments.virtual.samples import Sample, bench_zero, sample_gear, sample_handling
from reports.charts.traces import trace_chart
from tolerances.drawing import Size
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.model import Line, Model
from tolerances.part import Part
from tolerances.plausibility import require_possible
from tolerances.profile import profile_of
from tolerances.rolling.conditions import Conditions, DialReadings
from tolerances.rolling.trace import Trace
from tolerances.units import GaugeUnit, to_mm

pages = Blueprint("getting_started", __name__)
_FIRST_PART = (
    "number", "units", "teeth", "module", "diametral_pitch", "pressure_angle", "tooth_thickness", "standard", "grade",
    "total_composite", "tooth_to_tooth", "cavities",
)  # fmt: skip
_WAIT = 30.0  # s for a gear to start turning


class TrialForm(Model):
    feature: Line = ""
    units: GaugeUnit | None = Field(
        None, title="Unit of the readings", description="If the file or gauge does not say."
    )
    zero: Size | None = Field(
        None, description="The center distance at which the gauge reads zero. Needed for size."
    )
    one_way: bool = Field(False, title="The gear was turned one way")
    sample: Sample | None = Field(None, title="Or a simulated gear")
    dial: DialForm | None = Field(None, title="Or what a dial showed over one turn")
    protocol: Line = Field("", title="Or a gauge on this computer: protocol")
    port: Line = Field("", description="Press Judge, then start to roll within 30 s.")


def _entered_before(entered: Part) -> UUID | None:
    """Find this part's draft, if its user has gone back to the form that made it, to correct a typo."""
    earlier = (view().get(Revision, each) for each in saved_by_this_form())
    return next((each.subject for each in earlier if each.doc.part.title == entered.title), None)


@pages.route("/start", methods=["GET", "POST"])
@pages.route("/start/<uuid:revision_id>/part", methods=["GET", "POST"])
@allow(ADMIN)
def part(revision_id: UUID | None = None) -> ResponseReturnValue:
    """Enter a part, or correct its draft. What this short form does not show stays as it is."""
    draft = revision_of(view(), revision_id).part if revision_id else None
    controls = part_form.part_controls(draft) if draft else {}
    remember(controls)
    opening = part_form.values_of(draft) if draft else {"units": "mm", "feature.0.gear.pressure_angle": "20"}
    values = opening | sent()
    message = ""
    status = 200
    if request.method == "POST":
        try:
            entered = part_form.part_of(values)
            saved = write(save_draft, entered, revision_id or _entered_before(entered))
            return redirect(url_for(".bench", revision_id=saved.id), 303)
        except Stale as stale:
            taken, message = merge(stale, sent(), controls)
            values |= taken
            status = 409
        except InputError as error:
            message = str(error)
            status = status_of(error)
    fields = part_form.part_fields(values, "")
    known = [each for each in all_revisions(view()) if each.state in ("draft", "approved")][:12]
    return render_template("start.html", message=message, wanted=_FIRST_PART, known=known, **fields), status


@pages.route("/start/<uuid:revision_id>", methods=["GET", "POST"])
@allow(ADMIN)
def bench(revision_id: UUID) -> ResponseReturnValue:
    revision = revision_of(view(), revision_id)

    def act(form: BenchForm) -> str:
        station = write(set_up_bench, form, revision_id, request.form.get("version", None, UUID)).subject
        feature = revision.features[0]
        BENCH_SET_UP(station, Job(part=revision.part.number, feature=feature.name))
        return url_for(
            "bench_setting.setting" if feature.limits.testing_radius else "bench.screen", station_id=station
        )

    return form_page(
        "Set-up, step 2 of 3: the bench",
        BenchForm,
        act,
        choices={"protocol": {name: f"{name}: {each.instruments}" for name, each in PROTOCOLS.items()}},
        suggestions={"port": [*list_ports(), VIRTUAL_PORT]},
        skip=["seen", "confirmed"] if revision.approval else ["seen"],
        hidden={"version": revision.entry.id, "seen": view().last_seq},
        revision=revision,
        replacement=None if revision.approval else replacement_by(view(), revision),
        template="start_bench.html",
        button="Approve the part, and set the bench",
    )


def _tried(
    form: TrialForm, feature: Feature, conditions: Conditions
) -> tuple[Trace | DialReadings, Conditions]:
    file = uploaded()
    if sum(map(bool, (file, form.sample, form.dial, form.port))) != 1:
        raise InputError("Give one of these: a trace file, a simulated gear, a dial's readings or a gauge.")
    if file:
        return parse_trace(file.content, file.name, Columns(units=form.units)), conditions
    if form.dial:
        return form.dial.in_mm(feature.units), conditions
    if form.sample:
        seed = secrets.randbelow(1000)
        trace = simulate(
            sample_gear(feature, form.sample, seed), sample_handling(feature, form.sample, seed), encoder=True
        )
        return trace, Conditions(zero=bench_zero(feature) or None)
    if actor().role != "admin":
        raise InputError("Only an admin may open a port. Try a file, or roll the gear at a station.")
    settings = parse_settings(form.model_dump(include={"protocol", "port", "units"}))
    release_view()
    return capture_roll(settings, feature, wait=_WAIT, conditions=conditions), conditions


@pages.route("/parts/<uuid:revision_id>/try", methods=["GET", "POST"])
@allow(OPERATOR, LARGEST_FILE + 1_000_000)
def trial(revision_id: UUID) -> ResponseReturnValue:
    revision = revision_of(view(), revision_id)
    part = revision.part

    def act(form: TrialForm) -> Response:
        feature = revision.feature(form.feature or part.features[0].name)
        zero = form.zero and min(to_mm(form.zero, part.units), 10_000)
        measured, conditions = _tried(
            form, feature, Conditions(zero=zero, judge_size=bool(zero), one_way=form.one_way)
        )
        record = require_possible(new_record(part, feature, measured, conditions, "file"))
        traced = isinstance(measured, Trace) and len(measured) > 1 and profile_of(record, measured)
        chart = trace_chart(record, traced, (640, 190)) if traced else None
        return make_response(render_template("trial.html", record=record, chart=chart, revision=revision))

    offered: dict[str, Any] = {"feature": [each.name for each in part.features], "protocol": list(PROTOCOLS)}
    skip = ["step", "confirmed"] if part.feature else ["step", "confirmed", "feature"]
    return form_page(
        f"Try a gear of {part.title}",
        TrialForm,
        act,
        choices=offered,
        skip=skip if actor().role == "admin" else [*skip, "protocol", "port"],
        template="trial_form.html",
    )
