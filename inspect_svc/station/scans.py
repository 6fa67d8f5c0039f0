"""Act on a scanned badge, lot, run or part, on any page of a station."""

from flask import session, url_for

from inspect_svc.features.accounts.actions import account_with_badge
from inspect_svc.features.stations.enrollment import enrolled_station
from inspect_svc.station.console import Console
from inspect_svc.station.guard import screen_url
from inspect_svc.station.next_piece import job_for_scan
from inspect_svc.web.access import view


def follow_scan(console: Console, text: str) -> str:
    """Give the address that the scan leads to. A text that names nothing is `NotFound`."""
    if enrolled_station() and account_with_badge(view(), text):
        session["badge"] = text
        return url_for("signing_in.badge")
    console.set_job(job_for_scan(view(), text, console.state.job))
    return screen_url(console.id)
