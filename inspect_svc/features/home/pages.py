"""The plant at a glance: on the first page, and on a wall."""

from flask import Blueprint, render_template

from inspect_svc.features.home.queries import Period, overview
from inspect_svc.web.access import READER, allow, view
from inspect_svc.web.forms import parsed

pages = Blueprint("home", __name__)


@pages.get("/")
@allow(READER)
def home() -> str:
    period = parsed(Period)
    return render_template("home.html", overview=overview(view(), period), days=period.days)


@pages.get("/wall")
@allow(READER)
def wall() -> str:
    period = parsed(Period, days=1)
    return render_template("wall.html", overview=overview(view(), period), now=view().now)
