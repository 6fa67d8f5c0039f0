"""The plant at a glance."""

from inspect_svc.features.home.queries import Period, Tile, overview
from inspect_svc.features.home.replies import FirstPassReply, OverviewReply, RunTile
from inspect_svc.web.access import READER, view
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


def _tile(tile: Tile) -> RunTile:
    listed = tile.listed
    return RunTile(**stored(listed.run), state=listed.state, due_at=listed.due_at, last_check=tile.last)


@route("GET /overview", READER, query=Period, tag="overview")
def get_overview(period: Period) -> OverviewReply:
    """Get each run that is going, and the first-pass yield with its causes over so many days."""
    found = overview(view(), period)
    return OverviewReply(
        runs=[_tile(tile) for tile in found.tiles],
        first_pass=FirstPassReply(**vars(found.first_pass), percent=found.first_pass.percent),
        recent_fails=[each.id for each in found.fails],
    )
