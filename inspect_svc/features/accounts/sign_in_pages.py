"""The first run, and signing in by password or by badge."""

import re
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from flask import abort, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field, StringConstraints

from inspect_svc.features.accounts.actions import (
    FirstRunForm,
    first_run,
    has_accounts,
    sign_in,
    sign_in_by_badge,
)
from inspect_svc.features.accounts.hooks import SIGNED_OUT
from inspect_svc.features.accounts.sessions import begin_session, end_session
from inspect_svc.features.plant.actions import local_zone_name
from inspect_svc.features.stations.enrollment import enrolled_station
from inspect_svc.web.access import ANYONE, allow, on_floor, store, view, write
from inspect_svc.web.forms import form_page
from inspect_svc.web.language import COOKIE, FloorPages, _
from tolerances.model import Model, Name

pages = FloorPages("signing_in", __name__)

Secret = Annotated[str, StringConstraints(max_length=200)]


class LoginForm(Model):
    login: Name
    password: Secret


class BadgeForm(Model):
    badge: Name
    pin: Secret = Field(title="PIN")


def _next(otherwise: str) -> str:
    """Give the address to go on to, if it is a path of this site."""
    wanted = request.values.get("next", "")
    return wanted if re.fullmatch(r"/(?![/\\])[!-~]*", wanted) else otherwise


def _sign_out() -> None:
    if g.actor:
        SIGNED_OUT(g.actor.id)
        end_session()


def _is_local() -> bool:
    proxied = any(
        name in request.headers for name in ("X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Forwarded")
    )
    by_local_name = urlsplit(request.host_url).hostname in ("localhost", "127.0.0.1", "::1")
    return ip_address(request.remote_addr or "0.0.0.0").is_loopback and by_local_name and not proxied


@pages.route("/setup", methods=["GET", "POST"])
@allow(ANYONE)
def setup() -> ResponseReturnValue:
    if on_floor() or has_accounts(view()):
        return redirect(url_for(".login"))
    if not _is_local():
        message = "gearqc is not set up yet. Open it at http://127.0.0.1 on the computer that runs it."
        return render_template("error.html", status=403, message=message), 403

    def act(form: FirstRunForm) -> str:
        begin_session(write(first_run, form))
        return "/"

    return form_page(
        "Welcome to gearqc",
        FirstRunForm,
        act,
        values={"timezone": local_zone_name()},
        choices={"timezone": sorted(available_timezones())},
        intro="Name the plant and create its first account, an admin.",
        button="Create the admin",
    )


@pages.route("/login", methods=["GET", "POST"])
@allow(ANYONE)
def login() -> ResponseReturnValue:
    if on_floor() or (request.method == "GET" and enrolled_station() and "password" not in request.args):
        return redirect(url_for(".badge"))
    if not has_accounts(view()):
        return redirect(url_for(".setup"))

    def act(form: LoginForm) -> str:
        begin_session(sign_in(store(), form.login, form.password, request.remote_addr or ""))
        return _next("/")

    return form_page(_("Sign in"), LoginForm, act, template="sign_in.html")


@pages.route("/badge", methods=["GET", "POST"])
@allow(ANYONE)
def badge() -> ResponseReturnValue:
    station_id = enrolled_station()
    if station_id is None:
        abort(403)
    values = {"badge": session.pop("badge", "")}
    if request.method == "GET":
        _sign_out()

    def act(form: BadgeForm) -> str:
        account = sign_in_by_badge(store(), form.badge, form.pin, request.remote_addr or "")
        begin_session(account, by_badge=True)
        return url_for("bench.screen", station_id=station_id)

    return form_page(
        _("Scan your badge"), BadgeForm, act, values=values, template="sign_in.html", keypad=True
    )


@pages.post("/logout")
@allow(ANYONE)
def logout() -> ResponseReturnValue:
    _sign_out()
    return redirect(url_for(".login"), 303)


@pages.get("/language/<any(en, es):code>")
@allow(ANYONE)
def language(code: str) -> ResponseReturnValue:
    response = redirect(_next("/"))
    response.set_cookie(COOKIE, code, max_age=400 * 86_400, httponly=True, samesite="Lax")
    return response
