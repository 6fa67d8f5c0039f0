"""Checks of what this PC calls and what calls it: the server, the floor PCs, and mail."""

from collections.abc import Iterator

from inspect_svc import clock
from inspect_svc.doctor.findings import Found
from inspect_svc.features.alerts.actions import alert_settings
from inspect_svc.features.alerts.mail import connected
from inspect_svc.features.alerts.messages import NotTaken
from inspect_svc.features.alerts.queries import count_stuck_alerts
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import CLOCK_SLACK, SILENT_AFTER, station_status
from inspect_svc.ledger.entries import Reader
from inspect_svc.settings import Settings
from inspect_svc.sync.connection import pairing_of
from inspect_svc.sync.introduction import introduce
from inspect_svc.sync.queries import count_waiting
from inspect_svc.trust import trusting


def _wrong_clock(ahead: float) -> str:
    if abs(ahead) <= CLOCK_SLACK.total_seconds():
        return ""
    side = "ahead of" if ahead > 0 else "behind"
    return f"clock is {abs(ahead) / 60:,.0f} minutes {side} the server's. Set the wrong one."


def server(settings: Settings) -> Iterator[Found]:
    pairing = pairing_of(settings.data, None, None)
    found = introduce(settings.data, pairing, settings.ca_file)
    yield "ok", f"gearqc {found.software} at {pairing.url} knows this PC as {found.name}."
    if wrong := _wrong_clock((clock.now() - found.clock).total_seconds()):
        yield "fault", f"This PC's {wrong}"
    if pairing.is_in_clear:
        yield (
            "warning",
            "The token and PIN hashes cross the network in clear. Give the server --tls, and pair again.",
        )


def outbox(view: Reader) -> Iterator[Found]:
    waiting, refused = count_waiting(view)
    if refused:
        yield (
            "fault",
            f"The server has refused {refused} of this PC's records. Keep this folder, and read the server's log.",
        )
    elif waiting:
        yield (
            "warning",
            f"{waiting} of this PC's records wait for the server. Keep this folder until they are sent.",
        )
    else:
        yield "ok", "The server has all of this PC's records."


def floor_pcs(view: Reader) -> Iterator[Found]:
    for entry in view.current(Station):
        if not (entry.doc.active and entry.doc.remote):
            continue
        name, status = entry.doc.name, station_status(view, entry.subject)
        if status is None:
            yield "warning", f"{name} has never called. Pair its PC, with a code from the station's page."
        elif status.silent > SILENT_AFTER:
            yield (
                "warning",
                f"{name} last called at {status.at:%Y-%m-%d %H:%M} UTC. If it is on, run gearqc doctor there.",
            )
        elif wrong := _wrong_clock(status.skew):
            yield "fault", f"{name}'s {wrong}"
        else:
            yield "ok", f"{name} calls, with gearqc {status.software}."


def alerts(view: Reader, settings: Settings) -> Iterator[Found]:
    """Sign in to the mail server, but send nothing."""
    chosen = alert_settings(view)
    if chosen.email:
        try:
            with connected(chosen.email, trusting(settings.ca_file)):
                yield "ok", f"The mail server {chosen.email.server} takes these settings."
        except NotTaken as error:
            yield "fault", f"{error} The settings are on the Alerts page."
    if stuck := count_stuck_alerts(view):
        yield "fault", f"{stuck} alerts have not arrived. The Alerts page says why."
    elif not chosen.email:
        yield "ok", "No alert is stuck." if chosen.ways else "No alerts are set up."
