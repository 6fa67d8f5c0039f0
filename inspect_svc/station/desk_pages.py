"""Let an engineer test a station's gauge from the desk."""

from uuid import UUID

from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.station.access import benches
from inspect_svc.web.access import ENGINEER, allow

pages = Blueprint("bench_test", __name__)


@pages.post("/stations/<uuid:station_id>/test")
@allow(ENGINEER)
def test(station_id: UUID) -> ResponseReturnValue:
    works, words = benches().test(station_id)
    flash(words, "pass" if works else "fail")
    return redirect(url_for("stations.show", station_id=station_id), 303)
