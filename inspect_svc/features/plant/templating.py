"""What any template may use of this feature."""

from datetime import datetime, tzinfo

from flask import g

from inspect_svc.features.plant.queries import today, zone_of
from inspect_svc.web.access import view
from reports.wording import moment


def _zone() -> tzinfo:
    if "zone" not in g:
        g.zone = zone_of(view())
    zone: tzinfo = g.zone
    return zone


def _when(at: datetime) -> str:
    return moment(at, _zone())


def _clock(at: datetime) -> str:
    """Give the time of day, with its date only if that is not today."""
    local = at.astimezone(_zone())
    return f"{local:%H:%M}" if local.date() == today(view()) else f"{local:%Y-%m-%d %H:%M}"


FILTERS = {"when": _when, "clock": _clock}
