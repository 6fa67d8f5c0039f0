"""The station screen, and the pages that an operator reaches from it."""

from typing import Annotated, Any, Literal
from uuid import UUID

from flask import Blueprint, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from inspect_svc.access import ANYONE, OPERATOR, actor, allow, release_view, service, view, write
from inspect_svc.errors import Conflict
from inspect_svc.station.bench import Bench
from inspect_svc.station.plan import job_for_scan, with_feature
from inspect_svc.station.post import Post
from inspect_svc.store.documents import Account, GaugeStudy, WearStudy
from inspect_svc.web import choices
from inspect_svc.web.forms import form_page, parsed, sent
from inspect_svc.web.language import _
from inspect_svc.web.screen import screen_of
from inspect_svc.web.sessions import enrolled_station
from inspect_svc.workflows.equipment import masters_for
from inspect_svc.workflows.inspecting import DialForm
from inspect_svc.workflows.jobs import Job, check_wanted, prepare, subject_of
from inspect_svc.workflows.stations import SettingForm, Shown, end_setting, set_bench
from inspect_svc.workflows.studies import study_state
from instruments.virtual.samples import Sample, bench_zero
from tolerances.drawing import Size
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name, Note
from tolerances.record import Cavity, Piece, StudyStep
from tolerances.rolling.bench_setting import nominal_distance
from tolerances.units import format_length, from_mm, to_mm

pages = Blueprint("bench", __name__)
_ROOT = "/stations/<uuid:station_id>"


class Touch(Model):
    action: Literal["attend", "scan", "cavity", "next", "mark", "simulate", "cable"]
    text: Line = ""
    cavity: Cavity | None = None
    sample: Sample = "good"


class Choice(Model):
    """One of the lots, parts or studies on offer."""

    text: Line = ""
    study: UUID | None = None
    cycles: Annotated[int, Field(ge=0, le=10**12)] = 0


class AgainForm(Model):
    piece: Piece
    reason: Note = ""


class StacksForm(Model):
    blocks: Name = Field(title="Gauge blocks")
    gear_arbor: Size = Field(title="Gear arbor diameter")
    master_arbor: Size = Field(title="Master arbor diameter")
    first_stack: Size
    first_reading: Shown | None = None
    second_stack: Size
    second_reading: Shown | None = None


def _station(station_id: UUID) -> tuple[Post, Bench | None]:
    release_view()
    return service().benches.of(station_id)


def _back(station_id: UUID) -> str:
    return url_for(".screen", station_id=station_id)


@pages.get("/station")
@allow(ANYONE)
def own_station() -> ResponseReturnValue:
    station_id = enrolled_station()
    return redirect(_back(station_id) if station_id else "/stations")


@pages.get(f"{_ROOT}/screen")
@allow(OPERATOR)
def screen(station_id: UUID) -> ResponseReturnValue:
    post, bench = _station(station_id)
    kinds = {"dial": bench is None, "virtual": bool(bench and bench.virtual)}
    return render_template(
        "screen.html", station=post.station, enrolled=enrolled_station() == station_id, **kinds
    )


@pages.get(f"{_ROOT}/screen/state")
@allow(OPERATOR)
def state(station_id: UUID) -> dict[str, Any]:
    """Answers as soon as anything changes, and within a second if nothing does."""
    post, bench = _station(station_id)
    shown = screen_of(post.wait(request.args.get("after", -1, int), 1.0), bench is None)
    if link := service().link:
        waiting, refused = link.waiting()
        shown["outbox"] = _("%(count)s waiting to be sent", count=waiting) if waiting or link.problem else ""
        shown["notices"] += [_("No server: records are kept here.")] * bool(link.problem)
        shown["notices"] += [_("The server refused %(count)s records. Tell an admin.", count=refused)] * bool(
            refused
        )
    return shown


@pages.post(f"{_ROOT}/screen/touch")
@allow(OPERATOR)
def touch(station_id: UUID) -> dict[str, Any]:
    (post, bench), form = _station(station_id), parsed(Touch)
    if form.action == "scan":
        if enrolled_station() and any(
            form.text == entry.doc.badge != "" for entry in view().current(Account)
        ):
            session["badge"] = form.text
            return {"go": url_for("signing_in.badge")}
        post.set_job(job_for_scan(view(), form.text, post.state.job))
    elif form.action == "cavity":
        post.set_job(post.state.job.model_copy(update={"cavity": form.cavity}))
    elif bench and form.action == "next":
        bench.arm()
    elif bench and form.action == "mark":
        bench.mark()
    elif bench and form.action == "simulate":
        bench.simulate(form.sample)
    elif bench and bench.virtual and form.action == "cable":
        bench.virtual.fault = None if bench.virtual.fault else "unplugged"
    # A screen that is only opened, as at an engineer's desk, does not take the station over.
    if form.action != "attend" or post.state.operator is None or enrolled_station() == station_id:
        post.attend(actor())
    return {}


@pages.post(f"{_ROOT}/screen/dial")
@allow(OPERATOR)
def dial(station_id: UUID) -> dict[str, Any]:
    post, bench = _station(station_id)
    if bench:
        raise Conflict("This station reads its gauge by cable. Roll the gear.")
    post.enter_dial(actor(), parsed(DialForm))
    return {}


@pages.route(f"{_ROOT}/choose", methods=["GET", "POST"])
@allow(OPERATOR)
def choose(station_id: UUID) -> ResponseReturnValue:
    post = _station(station_id)[0]

    def act(form: Choice) -> str:
        if form.study:
            post.set_job(
                with_feature(view(), Job(study=StudyStep(id=form.study, gear="-", cycles=form.cycles)))
            )
        else:
            post.set_job(job_for_scan(view(), form.text, post.state.job))
        return _back(station_id)

    own = (
        entry
        for entry in view().every(GaugeStudy)
        if entry.doc.steps and entry.doc.gauge.id == post.station.doc.gauge_id
    )
    # A floor PC has only its own rolls, which are all that a study of its gauge needs.
    studies = [entry for entry in list(own)[-20:] if study_state(view(), entry.id).next_step]
    offers: dict[str, Any] = {
        "lots": choices.open_lots(),
        "parts": choices.parts(),
        "studies": studies,
        "wear": view().every(WearStudy)[-8:],
    }
    return form_page(
        _("Choose what to roll"), Choice, act, template="choose.html", back=_back(station_id), **offers
    )


@pages.route(f"{_ROOT}/options", methods=["GET", "POST"])
@allow(OPERATOR)
def options(station_id: UUID) -> ResponseReturnValue:
    post = _station(station_id)[0]
    job = post.state.job
    if not (job.part or job.lot or job.study):
        return redirect(url_for(".choose", station_id=station_id))
    revision = subject_of(view(), job)[0]
    masters = {entry.doc.name for feature in revision.features for entry in masters_for(view(), feature)}
    hidden = [
        "part",
        "lot",
        "study",
        "piece",
        "cavity",
        "station",
        "gauge",
        "zero",
        "invert",
        "replaces",
        "reason",
    ]
    hidden += ["hours_since_molding", "serial"] * bool(job.lot) + ["feature"] * (
        not revision.part.feature or bool(job.study)
    )

    def act(form: Job) -> str:
        chosen = with_feature(view(), form)
        prepare(view(), chosen)
        post.set_job(chosen)
        return _back(station_id)

    offered = {"master": sorted(masters), "feature": [feature.name for feature in revision.features]}
    fixed = {name: getattr(job, name) for name in hidden}
    return form_page(
        _("Options"),
        Job,
        act,
        values=dict(job),
        fixed=fixed,
        choices=offered,
        template="touch_form.html",
        back=_back(station_id),
    )


@pages.route(f"{_ROOT}/again", methods=["GET", "POST"])
@allow(OPERATOR)
def again(station_id: UUID) -> ResponseReturnValue:
    post = _station(station_id)[0]
    last = next(
        (record.piece for record in post.state.recent if record.evaluation.verdict != "invalid"), None
    )

    def act(form: AgainForm) -> str:
        if not post.state.job.lot:
            raise InputError("Only the pieces of a lot are numbered. Just roll the gear again.")
        job = post.state.job.model_copy(update=dict(form) | {"cavity": None})
        check_wanted(view(), job, prepare(view(), job))
        post.set_job(job)
        return _back(station_id)

    intro = _("Both rolls are kept. To replace a fail, give the reason: it shows on the lot's report.")
    return form_page(
        _("Roll a piece again"),
        AgainForm,
        act,
        values={"piece": last},
        template="touch_form.html",
        intro=intro,
        back=_back(station_id),
    )


@pages.route(f"{_ROOT}/setting", methods=["GET", "POST"])
@allow(OPERATOR)
def setting(station_id: UUID) -> ResponseReturnValue:
    """Two steps, a stack each. A connected gauge's readings are taken by the server, never typed."""
    post, bench = _station(station_id)
    job = post.state.job
    if not (job.part or job.lot or job.study):
        return redirect(url_for(".choose", station_id=station_id))
    post.attend(None)  # gauge blocks are not a gear
    revision, _lot, name = subject_of(view(), job)
    feature = revision.feature(name)

    def take(form: StacksForm, stack: float, typed: float | None) -> float:
        if bench is None:
            if typed is None:
                raise InputError("Enter what the dial shows on each stack.")
            return typed
        if bench.virtual:
            bench.virtual.hold(
                to_mm(stack + (form.gear_arbor + form.master_arbor) / 2, feature.units) - bench_zero(feature)
            )
        release_view()
        return from_mm(bench.steady_reading(), feature.units)

    def act(form: StacksForm) -> Any:
        write(end_setting, station_id)
        key = [str(station_id), form.first_stack]
        if bench and (sent().get("step") != "2" or session.get("stack", [None])[:2] != key):
            session["stack"] = [*key, take(form, form.first_stack, None)]
            return redirect(
                url_for(".setting", station_id=station_id, step=2, **form.model_dump(exclude_none=True)), 303
            )
        first = session["stack"][2] if bench else take(form, form.first_stack, form.first_reading)
        readings = first, take(form, form.second_stack, form.second_reading)
        sizes = {
            "arbors": (form.gear_arbor, form.master_arbor),
            "stacks": (form.first_stack, form.second_stack),
        }
        made = SettingForm(
            part=revision.part.number, feature=feature.name, blocks=form.blocks, readings=readings, **sizes
        )
        write(set_bench, made, station_id)
        session.pop("stack", None)
        session["arbors"] = [
            revision.part.number,
            form.gear_arbor,
            form.master_arbor,
            form.first_stack,
            form.second_stack,
        ]
        return _back(station_id)

    number, *earlier = session.get("arbors", [None])
    names = ("gear_arbor", "master_arbor", "first_stack", "second_stack")
    return form_page(
        _("Set the bench"),
        StacksForm,
        act,
        values=dict(zip(names, earlier, strict=True)) if number == revision.part.number else {},
        choices={"blocks": choices.equipment("blocks")},
        skip=("first_reading", "second_reading") if bench else (),
        template="setting.html",
        back=_back(station_id),
        units=feature.units,
        distance=format_length(nominal_distance(feature), feature.units),
        step=0 if bench is None else 2 if sent().get("step") == "2" else 1,
    )
