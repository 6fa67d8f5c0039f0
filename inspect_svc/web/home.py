"""The first page: what needs attention, and what is left to set up."""

from flask import Blueprint, render_template

from inspect_svc.access import READER, allow, view
from inspect_svc.workflows.overview import overview

pages = Blueprint("home", __name__)


@pages.get("/")
@allow(READER)
def home() -> str:
    return render_template("home.html", overview=overview(view()))
