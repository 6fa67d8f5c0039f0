"""The review of a period."""

from datetime import timedelta
from functools import partial

from flask import Blueprint, Response, render_template

from inspect_svc.features.period_review.files import Format, write_review
from inspect_svc.features.period_review.queries import ReviewQuery, review_of
from inspect_svc.features.plant.queries import today, zone_of
from inspect_svc.web.access import READER, allow, view
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import fields_of, parsed, sent

pages = Blueprint("period_review", __name__)
_OFFERED = ("month", "since", "until", "press", "mold", "supplier")
_MONTHS = 24


@pages.get("/review")
@allow(READER)
def show() -> str:
    query, days = parsed(ReviewQuery), [today(view())]
    while len(days) < _MONTHS:
        days.append(days[-1].replace(day=1) - timedelta(1))
    review = review_of(view(), query)
    fields = fields_of(ReviewQuery, sent(), {"month": [f"{day:%Y-%m}" for day in days]})
    return render_template(
        "period_review.html",
        review=review,
        tables=review.tables(zone_of(view())),
        fields=sorted(
            (each for each in fields if each.name in _OFFERED), key=lambda each: _OFFERED.index(each.name)
        ),
        query=query.model_dump(mode="json", exclude_defaults=True),
    )


@pages.get("/review.<any(pdf, xlsx):form>")
@allow(READER)
def file(form: Format) -> Response:
    return download(f"review.{form}", partial(write_review, view(), parsed(ReviewQuery), form))
