"""Alerts by email and webhook."""

from typing import Any

from inspect_svc.features.alerts.actions import AlertSettings, alert_settings, set_alerts
from inspect_svc.features.alerts.queries import id_of, latest_alerts
from inspect_svc.features.alerts.replies import AlertRow, AlertSettingsReply, AlertsReply, AlertTestReply
from inspect_svc.features.alerts.sender import send_test
from inspect_svc.web.access import ADMIN, release_view, service, view, write
from inspect_svc.web.routing import IfMatch, route


def _row(row: Any) -> AlertRow:
    way, _, to = row.way.partition(" ")
    return AlertRow(**row._asdict() | {"id": id_of(row.key), "way": way, "to": to})


@route("GET /alerts", ADMIN)
def get_alerts() -> AlertsReply:
    """Get the settings and the latest alerts. One without `next_at` and `problem` was sent."""
    return AlertsReply(
        settings=AlertSettingsReply.model_validate(alert_settings(view()).without_password),
        items=[_row(row) for row in latest_alerts(view(), 100)],
    )


@route("PUT /alerts", ADMIN, body=AlertSettings, headers=IfMatch)
def change_alerts(form: AlertSettings) -> AlertsReply:
    """Set which alerts go where."""
    write(set_alerts, form)
    return get_alerts()


@route("POST /alerts/test", ADMIN)
def test_alerts() -> AlertTestReply:
    """Send a test by each way that is set up, and say what went wrong."""
    settings = alert_settings(view())
    release_view()
    return AlertTestReply(**send_test(settings, service().settings.ca_file))
