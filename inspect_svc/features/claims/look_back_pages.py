"""A look-back, and the decisions on its lots."""

from typing import Any
from uuid import UUID

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.claims.exporting import write_look_back
from inspect_svc.features.claims.reach import reach_of_look_back
from inspect_svc.features.lots.decisions import (
    MOST_LOTS_AT_ONCE,
    LookBackRuling,
    LookBacksForm,
    decide_look_backs,
    look_back_of,
)
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import fields_of, form_page
from tolerances.errors import InputError

pages = Blueprint("look_backs", __name__)


def _look_back_page(calibration_id: UUID) -> dict[str, Any]:
    found = look_back_of(view(), calibration_id)
    return {"found": found, "reach": reach_of_look_back(view(), found)}


@pages.get("/look-backs/<uuid:calibration_id>")
@allow(READER)
def look_back(calibration_id: UUID) -> ResponseReturnValue:
    fields = fields_of(LookBackRuling, {})
    return render_template("look_back.html", fields=fields, ticked=[], **_look_back_page(calibration_id))


@pages.get("/look-backs/<uuid:calibration_id>.xlsx")
@allow(READER)
def export(calibration_id: UUID) -> Response:
    return download("look-back.xlsx", lambda file: write_look_back(view(), calibration_id, file))


@pages.route("/look-backs/<uuid:calibration_id>/decide", methods=["GET", "POST"])
@allow(ENGINEER)
def decide(calibration_id: UUID) -> ResponseReturnValue:
    """Decide the look-back for the ticked lots."""
    ticked = request.values.getlist("lot_id", UUID)

    def act(form: LookBackRuling) -> str:
        if not 1 <= len(ticked) <= MOST_LOTS_AT_ONCE:
            raise InputError(f"Tick 1 to {MOST_LOTS_AT_ONCE} lots.")
        write(
            decide_look_backs,
            LookBacksForm(lot_ids=ticked, **dict(form)),
            calibration_id,
        )
        return url_for("look_backs.look_back", calibration_id=calibration_id)

    return form_page(
        "",
        LookBackRuling,
        act,
        template="look_back.html",
        ticked=ticked,
        **_look_back_page(calibration_id),
    )
