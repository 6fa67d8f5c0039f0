"""Serve the station screen, and take its touches, scans and dial readings."""

import time
from typing import Any, Literal
from uuid import UUID

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.errors import Conflict, Throttled
from inspect_svc.features.accounts.sessions import own_sign_in
from inspect_svc.features.inspections.rolling import DialForm
from inspect_svc.features.stations.enrollment import enrolled_station
from inspect_svc.station.access import CROWDED, WAITED, link
from inspect_svc.station.bench import Bench
from inspect_svc.station.console import Console, Unlikely
from inspect_svc.station.guard import (
    StationPages,
    is_its_browser,
    may_take_over,
    station_here,
    take_station,
    why_only_watching,
    work_at,
)
from inspect_svc.station.next_piece import job_for_scan, plan_next
from inspect_svc.station.recording import EnteredBefore
from inspect_svc.station.scans import follow_scan
from inspect_svc.station.screen import screen_of
from inspect_svc.station.states import ScreenLeft, VerdictOutdated
from inspect_svc.web.access import OPERATOR, actor, allow, release_view, view
from inspect_svc.web.forms import parsed
from inspect_svc.web.language import _
from instruments.virtual.samples import Sample
from tolerances.model import Line, Model, Note
from tolerances.record import Cavity

pages = StationPages("bench", __name__, "/screen", the_screen=True)


class Touch(Model):
    action: Literal[
        "attend", "take_over", "scan", "cavity", "check", "cancel_redo", "typing",
        "next", "yes", "no", "mark", "simulate", "cable",
    ]  # fmt: skip
    text: Line = ""
    cavity: Cavity | None = None
    sample: Sample = "good"
    elsewhere: bool = False  # it is a scan on another page than the screen
    shown: UUID | None = None  # the record whose verdict was up


class DialEntry(DialForm):
    id: UUID | None = None  # of the record, so that a resend saves nothing more
    job: Note | None = None  # that the screen showed


@pages.get("")
@allow(OPERATOR)
def screen(station_id: UUID) -> ResponseReturnValue:
    console, bench = station_here(station_id)
    kinds = {"dial": bench is None, "virtual": bool(bench and bench.virtual)}
    return render_template(
        "screen.html", station=console.station, enrolled=enrolled_station() == station_id, **kinds
    )


@pages.get("/state")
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
    is_mine = console.attendance.is_by(own_sign_in())
    if is_mine:
        console.screen_seen = time.monotonic()
    release_view()
    now = console.wait(after, 0 if WAITED in request.headers else 1)
    shown = screen_of(now, bench is None)
    shown["run_url"] = now.run and url_for("bench_runs.summary", station_id=station_id, run_id=now.run.id)
    if watching := why_only_watching(console):
        shown |= {
            "watching": _(watching) + (f" ({now.operator.name})" if now.operator else ""),
            "may_take_over": may_take_over(console),
            "prompt": "",
            "shot_done": False,
        }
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


@pages.get("/alive")
@allow(OPERATOR)
def alive(station_id: UUID) -> dict[str, Any]:
    """Answer the station's other pages, which ask so that they lock on time."""
    return {}


def _choose_cavity(console: Console, cavity: int | None) -> None:
    state = console.state
    if state.job.lot or state.job.run:
        plan_next(view(), state.wanted.model_copy(update={"cavity": cavity}), None)
    console.set_job(state.job.model_copy(update={"cavity": cavity}))


def _work_the_bench(bench: Bench, form: Touch) -> None:
    if form.action == "next":
        bench.arm()
    elif form.action in ("yes", "no"):
        bench.answer(form.action == "yes")
    elif form.action == "mark":
        bench.mark()
    elif form.action == "simulate":
        bench.simulate(form.sample)
    elif form.action == "cable" and bench.virtual:
        bench.virtual.fault = None if bench.virtual.fault else "unplugged"


def _come_back(console: Console) -> None:
    """Go on at a screen that was opened, or has found its server again. From a desk, that is only a look."""
    if console.attendance.is_by(own_sign_in()) and not why_only_watching(console):
        console.attend(actor())
    elif is_its_browser(console):
        take_station(console)


@pages.post("/touch")
@allow(OPERATOR)
def touch(station_id: UUID) -> dict[str, Any]:
    console, bench = station_here(station_id)
    form = parsed(Touch)
    if form.action == "attend":
        _come_back(console)
        return {}
    if form.action == "take_over" and may_take_over(console):
        console.ask(ScreenLeft())
        take_station(console)
    work_at(console, at_the_screen=not form.elsewhere)
    state = console.state
    if form.action == "scan":
        return {"go": follow_scan(console, form.text)}
    if form.action == "cavity":
        _choose_cavity(console, form.cavity)
    elif form.action == "check" and state.job.run:
        console.set_job(job_for_scan(view(), state.job.run, state.job))
    elif form.action == "cancel_redo":
        console.end_redo()
    elif form.action == "typing" and state.result and state.result.id == form.shown:
        console.apply(VerdictOutdated())
    elif bench:
        _work_the_bench(bench, form)
    return {}


@pages.post("/leave")
@allow(OPERATOR)
def leave(station_id: UUID) -> ResponseReturnValue:
    """Go to the desk pages, still signed in. The station is then nobody's."""
    console = station_here(station_id)[0]
    if console.attendance.is_by(own_sign_in()):
        if console.attendance.is_of(console.state.operator):
            console.dismiss()
        console.attendance.end()
    return redirect("/", 303)


@pages.post("/dial")
@allow(OPERATOR)
def dial(station_id: UUID) -> dict[str, Any]:
    console, bench = station_here(station_id)
    if bench:
        raise Conflict("This station reads its gauge by cable. Roll the gear.")
    work_at(console)
    entry = parsed(DialEntry)
    try:
        console.enter_dial(actor(), DialForm(**entry.model_dump(exclude={"id", "job"})), entry.id, entry.job)
    except Unlikely as doubt:
        return {"ask": _(str(doubt))}
    except EnteredBefore as earlier:
        return {"taken": _(str(earlier))}
    return {}
