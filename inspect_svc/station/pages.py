"""Serve the station screen, and the pages that an operator reaches from it."""

from typing import Annotated, Any, Literal
from uuid import UUID

from flask import redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from inspect_svc.errors import Conflict, Throttled
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.equipment.queries import masters_for
from inspect_svc.features.inspections.roll_setup import Job, check_wanted, prepare, require_meant, subject_of
from inspect_svc.features.inspections.rolling import DialForm
from inspect_svc.features.lots import choices
from inspect_svc.features.lots.actions import LotForm, open_lot
from inspect_svc.features.lots.corrections import as_opened
from inspect_svc.features.lots.queries import lot_with_number
from inspect_svc.features.nonconformances.queries import awaiting_returns
from inspect_svc.features.parts.choices import part_choices
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.features.stations.enrollment import enrolled_station
from inspect_svc.features.studies.models import GaugeStudy, WearStudy
from inspect_svc.features.studies.queries import study_state
from inspect_svc.station.access import CROWDED, WAITED, benches, link
from inspect_svc.station.bench import Bench
from inspect_svc.station.console import Console, Unlikely
from inspect_svc.station.next_piece import job_for_scan, with_feature
from inspect_svc.station.screen import screen_of
from inspect_svc.web.access import ANYONE, OPERATOR, actor, allow, release_view, view, write
from inspect_svc.web.forms import form_page, parsed
from inspect_svc.web.language import FloorPages, _
from inspect_svc.web.submitting import if_sent_again
from instruments.virtual.samples import Sample
from tolerances.characteristics import ROLLED
from tolerances.errors import InputError
from tolerances.model import Line, Model, Note
from tolerances.quality.control_plan import PLAN_KEYS
from tolerances.record import Cavity, Piece, StudyStep
from tolerances.rolling.conditions import Turning

pages = FloorPages("bench", __name__)
_ROOT = "/stations/<uuid:station_id>"


class Touch(Model):
    action: Literal["attend", "scan", "cavity", "next", "yes", "no", "mark", "simulate", "cable"]
    text: Line = ""
    cavity: Cavity | None = None
    sample: Sample = "good"


class Choice(Model):
    """The operator chooses one of the lots, parts or studies on offer."""

    text: Line = ""
    study: UUID | None = None
    returned: UUID | None = None
    cycles: Annotated[int, Field(ge=0, le=10**12)] = 0


class AgainForm(Model):
    piece: Piece
    reason: Note = ""


def station_here(station_id: UUID) -> tuple[Console, Bench | None]:
    return benches().of(station_id)


def screen_url(station_id: UUID) -> str:
    return url_for("bench.screen", station_id=station_id)


@pages.get("/station")
@allow(ANYONE)
def own_station() -> ResponseReturnValue:
    station_id = enrolled_station()
    return redirect(screen_url(station_id) if station_id else "/stations")


@pages.get(f"{_ROOT}/screen")
@allow(OPERATOR)
def screen(station_id: UUID) -> ResponseReturnValue:
    console, bench = station_here(station_id)
    kinds = {"dial": bench is None, "virtual": bool(bench and bench.virtual)}
    return render_template(
        "screen.html", station=console.station, enrolled=enrolled_station() == station_id, **kinds
    )


@pages.get(f"{_ROOT}/screen/state")
@allow(OPERATOR)
def state(station_id: UUID) -> dict[str, Any]:
    """Give what the screen shows as soon as anything changes, and within two seconds if nothing does."""
    if CROWDED in request.headers:
        raise Throttled("This server has too many open screens. Close some, or give stations floor PCs.")
    console, bench = station_here(station_id)
    after = request.args.get("after", -1, int)
    if bench is None:  # a cabled bench looks by itself
        if after < 0 or WAITED not in request.headers:
            console.look_ahead()
        else:
            console.look_ahead_if_stale()
    # Under another WSGI server than ours, a screen waits in its thread.
    now = console.wait(after, 0 if WAITED in request.headers else 1)
    shown = screen_of(now, bench is None)
    shown["run_url"] = now.run and url_for("bench_runs.summary", station_id=station_id, run_id=now.run.id)
    if server := link():
        waiting, refused = server.waiting()
        shown["outbox"] = (
            _("%(count)s waiting to be sent", count=waiting) if waiting or server.problem else ""
        )
        if server.problem:
            shown["notices"].append(_("No server: records are kept here."))
        if refused:
            shown["notices"].append(_("The server refused %(count)s records. Tell an admin.", count=refused))
    return shown


@pages.post(f"{_ROOT}/screen/touch")
@allow(OPERATOR)
def touch(station_id: UUID) -> dict[str, Any]:
    console, bench = station_here(station_id)
    form = parsed(Touch)
    if form.action == "scan":
        if enrolled_station() and any(
            form.text == entry.doc.badge != "" for entry in view().current(Account)
        ):
            session["badge"] = form.text
            return {"go": url_for("signing_in.badge")}
        console.set_job(job_for_scan(view(), form.text, console.state.job))
    elif form.action == "cavity":
        job = console.state.job.model_copy(update={"cavity": form.cavity})
        if job.piece or job.run:
            check_wanted(view(), job, prepare(view(), job))
        console.set_job(job)
    elif bench and form.action == "next":
        bench.arm()
    elif bench and form.action in ("yes", "no"):
        bench.answer(form.action == "yes")
    elif bench and form.action == "mark":
        bench.mark()
    elif bench and form.action == "simulate":
        bench.simulate(form.sample)
    elif bench and bench.virtual and form.action == "cable":
        bench.virtual.fault = None if bench.virtual.fault else "unplugged"
    # A screen that is only opened, as at an engineer's desk, does not take the station over.
    if form.action != "attend" or console.state.operator is None or enrolled_station() == station_id:
        console.attend(actor())
    return {}


@pages.post(f"{_ROOT}/screen/dial")
@allow(OPERATOR)
def dial(station_id: UUID) -> dict[str, Any]:
    console, bench = station_here(station_id)
    if bench:
        raise Conflict("This station reads its gauge by cable. Roll the gear.")
    console.attend(actor())
    if_sent_again(screen_url(station_id))
    try:
        console.enter_dial(actor(), parsed(DialForm))
    except Unlikely as doubt:
        return {"ask": _(str(doubt))}
    return {}


@pages.route(f"{_ROOT}/choose", methods=["GET", "POST"])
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
            console.set_job(job_for_scan(view(), form.text, console.state.job))
        return screen_url(station_id)

    own = (
        entry
        for entry in view().every(GaugeStudy)
        if entry.doc.steps
        and (entry.doc.gauge.id == console.station.doc.gauge_id or entry.doc.characteristic not in ROLLED)
    )
    # A floor PC has only its own rolls, which are all that a study of its gauge needs.
    studies = [entry for entry in list(own)[-20:] if study_state(view(), entry.id).next_step]
    offers: dict[str, Any] = {
        "runs": active_runs(view()),
        "station_id": station_id,
        "lots": choices.open_lot_choices(),
        "parts": part_choices(),
        "studies": studies,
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


@pages.route(f"{_ROOT}/lot", methods=["GET", "POST"])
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


@pages.route(f"{_ROOT}/options", methods=["GET", "POST"])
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


@pages.route(f"{_ROOT}/again", methods=["GET", "POST"])
@allow(OPERATOR)
def again(station_id: UUID) -> ResponseReturnValue:
    console = station_here(station_id)[0]
    last = next(
        (record.piece for record in console.state.recent if record.evaluation.verdict != "invalid"), None
    )

    def act(form: AgainForm) -> str:
        if not (console.state.job.lot or console.state.job.run):
            raise InputError("Only the pieces of a lot are numbered. Just roll the gear again.")
        job = console.state.job.model_copy(update=dict(form) | {"cavity": None})
        check_wanted(view(), job, prepare(view(), job))
        console.set_job(job)
        return screen_url(station_id)

    intro = _("Both rolls are kept. To replace a fail, give the reason: it shows on the lot's report.")
    return form_page(
        _("Roll a piece again"),
        AgainForm,
        act,
        values={"piece": last},
        template="touch_form.html",
        intro=intro,
        back=screen_url(station_id),
    )
