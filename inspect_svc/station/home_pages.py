"""Lead a station's own browser to its screen."""

from flask import redirect
from flask.typing import ResponseReturnValue

from inspect_svc.features.stations.enrollment import enrolled_station
from inspect_svc.station.guard import screen_url
from inspect_svc.web.access import ANYONE, allow
from inspect_svc.web.language import FloorPages

pages = FloorPages("bench_home", __name__)


@pages.get("/station")
@allow(ANYONE)
def own_station() -> ResponseReturnValue:
    station_id = enrolled_station()
    return redirect(screen_url(station_id) if station_id else "/stations")
