"""The deliveries that wait for an engineer."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.deliveries import actions
from inspect_svc.features.deliveries.models import HeldDelivery, Settlement
from inspect_svc.features.deliveries.queries import unsettled
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page

pages = Blueprint("deliveries", __name__, url_prefix="/deliveries")
_MOST_SHOWN = 200


@pages.get("")
@allow(READER)
def index() -> str:
    settled = [
        (view().get(HeldDelivery, each.subject), each)
        for each in view().every(Settlement)[: -_MOST_SHOWN - 1 : -1]
    ]
    return render_template("deliveries.html", waiting=unsettled(view()), settled=settled, most=_MOST_SHOWN)


@pages.route("/<uuid:entry_id>/settle", methods=["GET", "POST"])
@allow(ENGINEER)
def settle(entry_id: UUID) -> ResponseReturnValue:
    def act(form: actions.SettleForm) -> str:
        write(actions.settle, form, entry_id)
        return url_for(".index")

    held = view().get(HeldDelivery, entry_id).doc
    may_accept = held.entry and not actions.why_it_has_no_place(view(), held.entry)
    advice = (
        " If its parts are still about, reject their lot or put it on hold first." if held.record_id else ""
    )
    return form_page(
        "Settle a delivery",
        actions.SettleForm,
        act,
        skip=[] if may_accept else ["accepted"],
        intro=f"{held.what}. {held.problem} It stays on record, and then holds up no lot.{advice}",
        button="Settle it",
    )
