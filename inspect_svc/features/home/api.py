"""The plant at a glance."""

from typing import Any

from inspect_svc.features.home.queries import Period, overview
from inspect_svc.web.access import READER, view
from inspect_svc.web.routing import Document, route, stored


@route("GET /overview", READER, query=Period, gives=Document, tag="overview")
def get_overview(period: Period) -> Any:
    """Each run that is going, the worst first; and first-pass yield and its causes over so many days."""
    found = overview(view(), period)
    return {
        "runs": [
            stored(tile.listed.run, state=tile.listed.state, due_at=tile.listed.due_at, last_check=tile.last)
            for tile in found.tiles
        ],
        "first_pass": vars(found.first_pass) | {"percent": found.first_pass.percent},
        "recent_fails": [each.id for each in found.fails],
    }
