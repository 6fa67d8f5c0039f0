"""Alerts: where they go, a test, and what has been sent."""

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.alerts.actions import AlertSettings, alert_settings, set_alerts
from inspect_svc.features.alerts.queries import latest_alerts
from inspect_svc.features.alerts.sender import send_test
from inspect_svc.web.access import ADMIN, allow, release_view, service, view, write
from inspect_svc.web.forms import form_page

pages = Blueprint("alerts", __name__, url_prefix="/alerts")


@pages.route("", methods=["GET", "POST"])
@allow(ADMIN)
def settings() -> ResponseReturnValue:
    def act(form: AlertSettings) -> str:
        write(set_alerts, form)
        flash("Saved.", "pass")
        return url_for(".settings")

    now = alert_settings(view())
    return form_page(
        "Alerts",
        AlertSettings,
        act,
        values=now.without_password,
        choices={"security": {"starttls": "STARTTLS", "ssl": "SSL", "insecure": "None"}},
        template="alerts.html",
        can_test=bool(now.ways),
        sent=latest_alerts(view(), 30),
    )


@pages.post("/test")
@allow(ADMIN)
def test() -> ResponseReturnValue:
    now = alert_settings(view())
    release_view()
    for way, problem in send_test(now, service().settings.ca_file).items():
        flash(problem or f"The test was taken by {way}.", "fail" if problem else "pass")
    return redirect(url_for(".settings"), 303)
