"""Nonconformance reports."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.lots.models import Lot
from inspect_svc.features.nonconformances.actions import (
    NonconformanceForm,
    raise_nonconformance,
    update_nonconformance,
)
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.features.nonconformances.queries import (
    awaiting_returns,
    listed_nonconformances,
    returned_gears,
)
from inspect_svc.features.nonconformances.reports import nonconformance_report
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page
from reports import nonconformance as words

pages = Blueprint("nonconformances", __name__, url_prefix="/nonconformances")
_MOST_CLOSED = 100


def _url(report_id: UUID) -> str:
    return url_for("nonconformances.show", report_id=report_id)


def _only_for_runs(subject: UUID) -> list[str]:
    return ["bad_by_lot"] if view().find(Lot, subject) else []


@pages.get("")
@allow(READER)
def index() -> str:
    return render_template(
        "nonconformances.html", reports=listed_nonconformances(view(), _MOST_CLOSED), most=_MOST_CLOSED
    )


@pages.route("/of/<uuid:subject>", methods=["GET", "POST"])
@allow(ENGINEER)
def new(subject: UUID) -> ResponseReturnValue:
    return form_page(
        "Nonconformance report",
        NonconformanceForm,
        lambda form: _url(write(raise_nonconformance, form, subject).subject),
        skip=["state", "reason", "verification", *_only_for_runs(subject)],
        intro="The sort's result and the corrective action can be added later. It counts on the scorecard of its "
        "supplier or press.",
    )


@pages.get("/<uuid:report_id>")
@allow(READER)
def show(report_id: UUID) -> str:
    of = UUID(view().latest(Nonconformance, report_id).doc.of)
    return render_template(
        "nonconformance.html",
        report_id=report_id,
        report=nonconformance_report(view(), report_id),
        words=words,
        returned=[each.id for each in returned_gears(view(), report_id)],
        takes_returns=report_id in awaiting_returns(view()),
        back=url_for("lots.show", lot_id=of) if view().find(Lot, of) else url_for("runs.show", run_id=of),
    )


@pages.route("/<uuid:report_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER)
def edit(report_id: UUID) -> ResponseReturnValue:
    report = view().latest(Nonconformance, report_id).doc
    return form_page(
        "Nonconformance report",
        NonconformanceForm,
        lambda form: _url(write(update_nonconformance, form, report_id).subject),
        values=dict(report),
        skip=_only_for_runs(UUID(report.of)),
    )
