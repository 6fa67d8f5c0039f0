"""Alerts by email and webhook."""

from typing import Any

from inspect_svc.features.alerts.actions import AlertSettings, alert_settings, set_alerts
from inspect_svc.features.alerts.queries import latest_alerts
from inspect_svc.features.alerts.sender import send_test
from inspect_svc.web.access import ADMIN, release_view, view, write
from inspect_svc.web.routing import Document, route


@route("GET /alerts", ADMIN, gives=Document)
def get_alerts() -> Any:
    """The settings, and the latest alerts. One without `next_at` and `problem` was sent."""
    latest = [row._asdict() for row in latest_alerts(view(), 100)]
    return {"settings": alert_settings(view()).without_password, "items": latest}


@route("PUT /alerts", ADMIN, body=AlertSettings, gives=Document)
def change_alerts(form: AlertSettings) -> Any:
    write(set_alerts, form)
    return get_alerts()


@route("POST /alerts/test", ADMIN, gives=Document)
def test_alerts() -> Any:
    """By each way that is set up: what went wrong, or nothing."""
    settings = alert_settings(view())
    release_view()
    return send_test(settings)
