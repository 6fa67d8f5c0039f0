"""Runs and molds, as the desk sees them."""

from uuid import UUID

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.parts.queries import approved_revisions, current_revision
from inspect_svc.features.runs.actions import (
    MoldEventForm,
    RunEventForm,
    RunForm,
    TrialForm,
    mark_trial,
    record_mold_event,
    record_run_event,
    retract_run_event,
    start_run,
)
from inspect_svc.features.runs.choices import event_choices, suggestions_for_a_run
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.runs.molds import mold_of, molds_of
from inspect_svc.features.runs.queries import find_runs, is_trial, latest_runs
from inspect_svc.features.runs.shots import any_simulated
from inspect_svc.features.runs.summary import fails_of, happened, summarize_run
from inspect_svc.features.stations.status import stations_missing_plans
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, allow, view, write
from inspect_svc.web.forms import form_page, parsed

pages = Blueprint("runs", __name__)
_CHECKS_SHOWN = 60


def _url(run_id: UUID) -> str:
    return url_for("runs.show", run_id=run_id)


@pages.get("/runs")
@allow(READER)
def index() -> str:
    return render_template("runs.html", page=find_runs(view(), parsed(Paging)))


@pages.route("/runs/new", methods=["GET", "POST"])
@allow(OPERATOR)
def new() -> ResponseReturnValue:
    return form_page(
        "New run",
        RunForm,
        lambda form: _url(write(start_run, form).id),
        choices={"part": part_choices()},
        suggestions=suggestions_for_a_run(),
        button="Start the run",
    )


@pages.get("/runs/<uuid:run_id>")
@allow(READER)
def show(run_id: UUID) -> str:
    summary = summarize_run(view(), run_id)
    shown = summary.checks[::-1][:_CHECKS_SHOWN]
    return render_template(
        "run.html",
        summary=summary,
        checks=[(check, fails_of(view(), check)) for check in shown],
        simulated=any_simulated(view(), shown),
        trial=is_trial(view(), run_id),
        older_stations=stations_missing_plans(view()),
        began={check.id: check.began for check in summary.checks},
    )


@pages.post("/runs/<uuid:run_id>/sign-off")
@allow(OPERATOR)
def sign_off(run_id: UUID) -> ResponseReturnValue:
    return redirect(_url(write(record_run_event, RunEventForm(kind="signed_off"), run_id).id), 303)


@pages.route("/runs/<uuid:run_id>/event", methods=["GET", "POST"])
@allow(OPERATOR)
def event(run_id: UUID) -> ResponseReturnValue:
    summary = summarize_run(view(), run_id)
    return form_page(
        f"Run {summary.run.doc.number}: what was done",
        RunEventForm,
        lambda form: _url(write(record_run_event, form, run_id).id),
        choices={"kind": event_choices(summary.standing.ended)},
    )


@pages.route("/runs/<uuid:run_id>/trial", methods=["GET", "POST"])
@allow(ENGINEER)
def trial(run_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Is run {view().get(Run, run_id).doc.number} a mold trial?",
        TrialForm,
        lambda form: _url(write(mark_trial, form, run_id).id),
        values={"trial": not is_trial(view(), run_id)},
        intro="Charts, indices and yields leave a trial out, unless it is asked for. Its fails still hold its lots.",
    )


@pages.route("/run-events/<uuid:event_id>/retract", methods=["GET", "POST"])
@allow(ENGINEER)
def retract(event_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Take back: {happened(view().get(RunEvent, event_id)).what}",
        ReasonForm,
        lambda form: _url(write(retract_run_event, form, event_id).id),
        intro="It stays in the history, and counts for nothing. A hold that it helped to lift comes back.",
        button="Take it back",
    )


@pages.get("/molds")
@allow(READER)
def molds() -> str:
    found = [(each, mold) for each in approved_revisions(view()) for mold in molds_of(view(), each.part)]
    return render_template("molds.html", molds=found)


@pages.get("/molds/<uuid:mold_id>")
@allow(READER)
def mold(mold_id: UUID) -> str:
    last = view().latest(MoldEvent, mold_id).doc
    revision = current_revision(view(), last.part)
    found = mold_of(view(), revision.part, last.mold)
    return render_template(
        "mold_history.html",
        revision=revision,
        mold=found,
        history=[happened(entry) for entry in found.events[::-1]],
        runs=latest_runs(view(), None, 20, mold_id),
    )


@pages.route("/molds/event", methods=["GET", "POST"])
@allow(OPERATOR)
def mold_event() -> ResponseReturnValue:
    kinds = {"added": "Added the mold", "blocked": "Blocked a cavity", "opened": "Opened a cavity"}
    return form_page(
        "Mold: what was done",
        MoldEventForm,
        lambda form: url_for(".mold", mold_id=write(record_mold_event, form).subject),
        choices={
            "part": part_choices(),
            "kind": kinds | {"repair": "Repaired it", "maintenance": "Serviced it"},
        },
    )
