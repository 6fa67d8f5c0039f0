"""Quarantines: begin, follow and lift."""

from uuid import UUID

from flask import Blueprint, Response, render_template, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from inspect_svc.features.claims.exporting import write_reach
from inspect_svc.features.claims.reach import reach_of_lots
from inspect_svc.features.quarantines import actions
from inspect_svc.features.quarantines.models import Lift, Quarantine
from inspect_svc.features.quarantines.queries import lots_in, title_of
from inspect_svc.fields import ReasonForm
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.downloads import download
from inspect_svc.web.forms import form_page, parsed
from tolerances.model import Line, Model, Note, Why

pages = Blueprint("quarantines", __name__, url_prefix="/quarantines")


class TypedQuarantine(Model):
    lots: Note = Field("", description="Lot numbers, one on each line.")
    run: Line = Field("", title="Or a run", description="Its later lots go on hold too.")
    resin_lot: Line = Field("", title="Or a resin lot", description="Later lots of it go on hold too.")
    reason: Why


def _url(quarantine_id: UUID) -> str:
    return url_for("quarantines.show", quarantine_id=quarantine_id)


@pages.get("")
@allow(READER)
def index() -> str:
    found = [(each, view().last(Lift, each.id)) for each in view().every(Quarantine)[::-1]]
    return render_template(
        "quarantines.html", quarantines=sorted(found, key=lambda pair: pair[1] is not None)
    )


@pages.route("/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new() -> ResponseReturnValue:
    def act(typed: TypedQuarantine) -> str:
        numbers = [line.strip() for line in typed.lots.splitlines() if line.strip()]
        form = parsed(actions.QuarantineForm, {}, **dict(typed) | {"lots": numbers})
        return _url(write(actions.quarantine, form).id)

    return form_page(
        "Put lots on hold",
        TypedQuarantine,
        act,
        intro="Until the quarantine is lifted, its lots cannot be released, certified or shipped, and their "
        "certificates are not valid.",
        button="Put them on hold",
    )


@pages.get("/<uuid:quarantine_id>")
@allow(READER)
def show(quarantine_id: UUID) -> str:
    entry = view().get(Quarantine, quarantine_id)
    reach = reach_of_lots(view(), lots_in(view(), entry))
    return render_template(
        "quarantine.html", quarantine=entry, lift=view().last(Lift, quarantine_id), reach=reach
    )


@pages.get("/<uuid:quarantine_id>.xlsx")
@allow(READER)
def export(quarantine_id: UUID) -> Response:
    entry = view().get(Quarantine, quarantine_id)
    reach = reach_of_lots(view(), lots_in(view(), entry))
    cause = f"Quarantine of {title_of(view(), entry)}: {entry.why}"
    return download("quarantine.xlsx", lambda file: write_reach(view(), reach, cause, file))


@pages.route("/<uuid:quarantine_id>/lift", methods=["GET", "POST"])
@allow(ENGINEER)
def lift(quarantine_id: UUID) -> ResponseReturnValue:
    entry = view().get(Quarantine, quarantine_id)
    return form_page(
        f"Lift the quarantine of {title_of(view(), entry)}",
        ReasonForm,
        lambda form: _url(write(actions.lift, form, quarantine_id).id),
        intro="Releases and certificates that only this quarantine suspends will be valid again. Turn down any bad "
        "lot first.",
        button="Lift it",
    )
