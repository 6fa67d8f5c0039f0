"""What a form's lists offer."""

from inspect_svc.features.stations.models import Station
from inspect_svc.web.access import view


def station_choices() -> list[str]:
    return sorted(entry.doc.name for entry in view().current(Station) if entry.doc.active)
