"""Let an operator choose what to roll, open a lot, and say what the conditions are."""

from typing import Annotated, Any
from uuid import UUID

from flask import redirect, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from inspect_svc.features.benches.checks import check_state
from inspect_svc.features.benches.models import BenchCheck
from inspect_svc.features.benches.queries import check_gears_of
from inspect_svc.features.equipment.masters import masters_for
from inspect_svc.features.inspections.roll_setup import Job, prepare, require_meant, subject_of
from inspect_svc.features.lots import choices
from inspect_svc.features.lots.actions import LotForm, open_lot
from inspect_svc.features.lots.corrections import as_opened
from inspect_svc.features.lots.queries import lot_with_number
from inspect_svc.features.nonconformances.queries import awaiting_returns
from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.features.studies.models import GaugeStudy, WearStudy
from inspect_svc.features.studies.queries import study_state
from inspect_svc.station.access import link
from inspect_svc.station.guard import StationPages, screen_url, station_here
from inspect_svc.station.next_piece import job_for_scan, with_feature
from inspect_svc.station.scans import follow_scan
from inspect_svc.web.access import OPERATOR, actor, allow, release_view, view, write
from inspect_svc.web.forms import form_page
from inspect_svc.web.language import _
from tolerances.characteristics import ROLLED
from tolerances.model import Line, Model
from tolerances.quality.control_plan import PLAN_KEYS
from tolerances.quality.standing import AWAITS_PIECES
from tolerances.record import StudyStep
from tolerances.rolling.conditions import Turning

pages = StationPages("bench_jobs", __name__)


class Choice(Model):
    """The operator chooses one of the lots, parts or studies on offer."""

    text: Line = ""
    study: UUID | None = None
    returned: UUID | None = None
    cycles: Annotated[int, Field(ge=0, le=10**12)] = 0


@pages.route("/choose", methods=["GET", "POST"])
@allow(OPERATOR)
def choose(station_id: UUID) -> ResponseReturnValue:
    console = station_here(station_id)[0]

    def act(form: Choice) -> str:
        if form.study:
            console.set_job(
                with_feature(view(), Job(study=StudyStep(id=form.study, gear="-", cycles=form.cycles)))
            )
        elif form.returned:
            console.set_job(with_feature(view(), Job(returned=form.returned)))
        else:
            return follow_scan(console, form.text)
        return screen_url(station_id)

    own = (
        entry
        for entry in view().every(GaugeStudy)
        if entry.doc.steps
        and (entry.doc.gauge.id == console.station.doc.gauge_id or entry.doc.characteristic not in ROLLED)
    )
    # A floor PC has only its own rolls, which are all that a study of its gauge needs.
    studies = [entry for entry in list(own)[-20:] if study_state(view(), entry.id).next_step]
    checks = (
        each
        for each in view().about(BenchCheck, console.station.doc.gauge_id)[-3:]
        if each.doc.station.id == station_id
    )
    offers: dict[str, Any] = {
        "runs": active_runs(view()),
        "station_id": station_id,
        "lots": choices.open_lot_choices(AWAITS_PIECES),
        "parts": part_choices(),
        "studies": studies,
        "check_gears": check_gears_of(view(), station_id),
        "bench_checks": [each for each in checks if check_state(view(), each.id).is_open],
        "returns": awaiting_returns(view()),
        "wear": view().every(WearStudy)[-8:],
    }
    return form_page(
        _("Choose what to roll"),
        Choice,
        act,
        template="choose.html",
        back=screen_url(station_id),
        new_lot=url_for(".new_lot", station_id=station_id),
        **offers,
    )


@pages.route("/lot", methods=["GET", "POST"])
@allow(OPERATOR)
def new_lot(station_id: UUID) -> ResponseReturnValue:
    console = station_here(station_id)[0]

    def act(form: LotForm) -> str:
        if server := link():
            release_view()
            server.open_lot(actor().name, form)
        else:
            write(open_lot, form)
        console.set_job(job_for_scan(view(), form.number, console.state.job))
        return screen_url(station_id)

    # The next lot is most often like the one in hand.
    job = console.state.job
    values: dict[str, Any] = choices.only_choices_for_a_lot() | {"run": job.run}
    if job.part:
        values["part"] = job.part
    if last := job.lot and lot_with_number(view(), job.lot):
        alike = {"part", "supplier", "press", "mold"}
        if revision_of(view(), last.doc.revision_id).part.control is None:
            alike |= set(PLAN_KEYS)
        values = as_opened(view(), last.doc).model_dump(include=alike) | {
            "run": last.doc.run and last.doc.run.name
        }
    return form_page(
        _("New lot"),
        LotForm,
        act,
        values=values,
        choices=choices.choices_for_a_lot(),
        skip=["reason"],
        template="touch_form.html",
        back=screen_url(station_id),
    )


@pages.route("/options", methods=["GET", "POST"])
@allow(OPERATOR)
def options(station_id: UUID) -> ResponseReturnValue:
    console = station_here(station_id)[0]
    job = console.state.job
    if not job.subject:
        return redirect(url_for(".choose", station_id=station_id))
    revision = subject_of(view(), job)[0]
    masters = {entry.doc.name for feature in revision.features for entry in masters_for(view(), feature)}
    hidden = [
        "part",
        "lot",
        "run",
        "shot",
        "rechecks",
        "study",
        "returned",
        "piece",
        "cavity",
        "station",
        "gauge",
        "zero",
        "test_load",
        "take_out_master",
        "invert",
        "replaces",
        "reason",
        *Turning.model_fields,
    ]
    if job.lot:
        hidden += ["hours_since_molding", "serial"]
    if job.study or not revision.part.feature:
        hidden.append("feature")

    def act(form: Job) -> str:
        require_meant(form)
        chosen = with_feature(view(), form)
        prepare(view(), chosen)
        console.set_job(chosen, actor())
        return screen_url(station_id)

    offered = {"master": sorted(masters), "feature": [feature.name for feature in revision.features]}
    fixed = {name: getattr(job, name) for name in hidden}
    return form_page(
        _("Options"),
        Job,
        act,
        values=dict(job),
        intro=_("These lapse with the job, with the operator, and after 8 hours."),
        fixed=fixed,
        choices=offered,
        template="touch_form.html",
        back=screen_url(station_id),
    )
