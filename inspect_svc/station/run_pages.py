"""Let an operator start a run at the station, see its last shot, and record what was done."""

from uuid import UUID

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.runs.actions import RunEventForm, RunForm, record_run_event, start_run
from inspect_svc.features.runs.choices import event_choices, suggestions_for_a_run
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.summary import fails_of, summarize_run
from inspect_svc.station.guard import StationPages, screen_url, station_here
from inspect_svc.station.next_piece import job_for_check, with_feature
from inspect_svc.station.verdict_words import fail_lines
from inspect_svc.web.access import OPERATOR, allow, view, write
from inspect_svc.web.forms import form_page
from inspect_svc.web.language import _

pages = StationPages("bench_runs", __name__, "/runs")


def _summary_url(station_id: UUID, run_id: UUID) -> str:
    return url_for("bench_runs.summary", station_id=station_id, run_id=run_id)


def _start_check(station_id: UUID, run_id: UUID, rechecks: UUID | None = None) -> str:
    console = station_here(station_id)[0]
    job = job_for_check(view(), view().get(Run, run_id), rechecks)
    console.set_job(
        with_feature(view(), job.model_copy(update={"temperature_unit": console.state.job.temperature_unit}))
    )
    return screen_url(station_id)


@pages.route("/new", methods=["GET", "POST"])
@allow(OPERATOR)
def new(station_id: UUID) -> ResponseReturnValue:
    return form_page(
        _("New run"),
        RunForm,
        lambda form: _start_check(station_id, write(start_run, form).id),
        choices={"part": part_choices()},
        suggestions=suggestions_for_a_run(),
        skip=["reason"],
        template="touch_form.html",
        back=screen_url(station_id),
    )


@pages.get("/<uuid:run_id>")
@allow(OPERATOR)
def summary(station_id: UUID, run_id: UUID) -> str:
    console = station_here(station_id)[0]
    found = summarize_run(view(), run_id)
    in_hand = [check for check in found.checks if check.id == console.state.job.shot]
    check = next(iter(found.checks[::-1] if not in_hand or in_hand[0].rechecks is None else in_hand), None)
    return render_template(
        "shot.html",
        title=f"{found.run.doc.press} · {found.part.title}",
        back=screen_url(station_id),
        here={"station_id": station_id, "run_id": run_id},
        summary=found,
        check=check,
        fail_lines=fail_lines,
        fails=fails_of(view(), check) if check else [],
    )


@pages.post("/<uuid:run_id>/check")
@allow(OPERATOR)
def check(station_id: UUID, run_id: UUID) -> ResponseReturnValue:
    return redirect(_start_check(station_id, run_id, request.args.get("rechecks", None, UUID)), 303)


@pages.post("/<uuid:run_id>/sign-off")
@allow(OPERATOR)
def sign_off(station_id: UUID, run_id: UUID) -> ResponseReturnValue:
    write(record_run_event, RunEventForm(kind="signed_off"), run_id)
    return redirect(_summary_url(station_id, run_id), 303)


@pages.route("/<uuid:run_id>/event", methods=["GET", "POST"])
@allow(OPERATOR)
def event(station_id: UUID, run_id: UUID) -> ResponseReturnValue:
    standing = summarize_run(view(), run_id).standing
    return form_page(
        _("Record what was done"),
        RunEventForm,
        lambda form: _summary_url(station_id, write(record_run_event, form, run_id).id),
        values={"cavity": min(standing.hold.cavities, default=None) if standing.hold else None},
        choices={"kind": event_choices(standing.ended)},
        template="touch_form.html",
        back=_summary_url(station_id, run_id),
    )
