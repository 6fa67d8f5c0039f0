"""Who may work a station from a browser, and who only watches. Every page of a station passes here."""

from uuid import UUID

from flask import abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.errors import Conflict
from inspect_svc.features.accounts.sessions import end_session, own_sign_in
from inspect_svc.features.stations.enrollment import enrolled_station, has_own_browser, note_own_browser
from inspect_svc.station.access import benches
from inspect_svc.station.bench import Bench
from inspect_svc.station.console import Console
from inspect_svc.station.states import BETWEEN_GEARS
from inspect_svc.web.access import actor, release_view, view, write
from inspect_svc.web.language import FloorPages


def screen_url(station_id: UUID) -> str:
    return url_for("bench.screen", station_id=station_id)


def station_here(station_id: UUID) -> tuple[Console, Bench | None]:
    return benches().of(station_id)


def is_its_browser(console: Console) -> bool:
    return enrolled_station() == console.id


def may_take_over(console: Console) -> bool:
    """A station that has a browser of its own is worked from there alone."""
    return is_its_browser(console) or not has_own_browser(view(), console.station)


def why_only_watching(console: Console) -> str | None:
    operator = console.state.operator
    if not may_take_over(console):
        return "You are only watching. This station is worked from its own screen."
    if operator and operator.id != actor().id and not is_its_browser(console):
        return "You are only watching. Someone else is working at this station."
    return None


def take_station(console: Console, *, at_the_screen: bool = True) -> None:
    """Make this sign-in the station's operator, or note that it is still at work."""
    sign_in = own_sign_in()
    assert sign_in is not None, "every page of a station needs one"
    # Browsers that release 1.1.0 enrolled are known only once they come back.
    if is_its_browser(console) and not has_own_browser(view(), console.station):
        write(note_own_browser, console.station)
    release_view()
    console.attendance.begin(sign_in, actor())
    console.attend(actor(), at_the_screen=at_the_screen)


def work_at(console: Console, *, at_the_screen: bool = True) -> None:
    if why := why_only_watching(console):
        raise Conflict(why)
    take_station(console, at_the_screen=at_the_screen)


def _is_scripted() -> bool:
    return "X-Requested-With" in request.headers


def _console() -> Console:
    assert request.view_args is not None
    return station_here(request.view_args["station_id"])[0]


def _end_if_locked() -> ResponseReturnValue | None:
    console = _console()
    if not (console.attendance.is_by(own_sign_in()) and console.is_locked(view())):
        return None
    if console.attendance.is_of(console.state.operator):
        console.dismiss()
    end_session()
    console.attendance.end()
    g.actor = None
    if _is_scripted():
        abort(401)
    return redirect(url_for("signing_in.login", next=screen_url(console.id)), 303)


def _leave_the_screen() -> ResponseReturnValue | None:
    if request.method == "GET" and _is_scripted():
        return None
    console = _console()
    if request.method == "GET" and (why_only_watching(console) or console.state.phase not in BETWEEN_GEARS):
        return redirect(screen_url(console.id), 303)
    work_at(console, at_the_screen=False)
    return None


class StationPages(FloorPages):
    """Pages under a station's address. An operator who has been idle for too long must sign in again.

    While one is open no gear is rolled, since its verdict would not be seen. Only `the_screen` is otherwise.
    """

    def __init__(self, name: str, import_name: str, path: str = "", *, the_screen: bool = False) -> None:
        super().__init__(name, import_name, url_prefix=f"/stations/<uuid:station_id>{path}")
        self.before_request(_end_if_locked)
        if not the_screen:
            self.before_request(_leave_the_screen)
