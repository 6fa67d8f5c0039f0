"""Lots: open, follow and decide."""

from typing import Any
from uuid import UUID

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.access import ENGINEER, OPERATOR, READER, allow, view, write
from inspect_svc.store.documents import Decision, FitnessReview, Lot
from inspect_svc.web import choices
from inspect_svc.web.forms import fields_of, form_page, parsed, sent
from inspect_svc.workflows import lots
from inspect_svc.workflows.lot_summary import STATES, summarize
from inspect_svc.workflows.searching import LotSearch, find_lots
from reports.charts.statistics import operating_curve
from tolerances.quality.tables import AQLS

pages = Blueprint("lots", __name__, url_prefix="/lots")


def _url(lot_id: UUID) -> str:
    return url_for("lots.show", lot_id=lot_id)


@pages.get("")
@allow(READER)
def index() -> ResponseReturnValue:
    search = parsed(LotSearch)
    if search.q and (exact := view().labeled(Lot, search.q)):
        return redirect(_url(exact[0].id))
    offered: dict[str, Any] = {
        "supplier": choices.suppliers(),
        "state": {state: words for state, (words, _) in STATES.items()},
    }
    return render_template(
        "lots.html",
        page=find_lots(view(), search),
        fields=fields_of(LotSearch, sent(), offered, skip=("before", "limit")),
        query=search.model_dump(exclude_defaults=True, exclude={"before"}),
    )


@pages.route("/new", methods=["GET", "POST"])
@allow(OPERATOR)
def new() -> ResponseReturnValue:
    offered: dict[str, Any] = {"part": choices.parts(), "supplier": choices.suppliers(), "aql": AQLS}
    intro = (
        ""
        if offered["part"] and offered["supplier"]
        else "A lot needs an approved part and a supplier or press. Add them first."
    )
    return form_page(
        "New lot",
        lots.LotForm,
        lambda form: _url(write(lots.open_lot, form).id),
        choices=offered,
        intro=intro,
        button="Open the lot",
    )


@pages.get("/<uuid:lot_id>")
@allow(READER)
def show(lot_id: UUID) -> str:
    lot = view().get(Lot, lot_id)
    return render_template(
        "lot.html",
        lot=lot,
        summary=summarize(view(), lot),
        decision=view().last(Decision, lot_id),
        reviews=view().about(FitnessReview, lot_id),
        curve=operating_curve(lot.doc.plan, (280, 140)),
    )


@pages.route("/<uuid:lot_id>/decide", methods=["GET", "POST"])
@allow(ENGINEER)
def decide(lot_id: UUID) -> ResponseReturnValue:
    def act(form: lots.DecisionForm) -> str:
        write(lots.decide, form, lot_id)
        return _url(lot_id)

    lot, earlier = view().get(Lot, lot_id), view().last(Decision, lot_id)
    summary = summarize(view(), lot)
    reviews = view().about(FitnessReview, lot_id) + view().about(FitnessReview, lot.doc.revision_id)
    offered = {
        each.id: f"{each.at:%Y-%m-%d} by {each.who}, of {'this lot' if each.doc.lot else 'the drawing'}"
        for each in reviews
    }
    return form_page(
        f"Decide lot {lot.doc.number}",
        lots.DecisionForm,
        act,
        values={"ruling": {"accepted": "released", "rejected": "rejected"}.get(summary.tally.outcome)},
        choices={"review_id": offered},
        skip=["replaces", *["review_id"] * (not reviews)],
        hidden={"replaces": earlier.id if earlier else ""},
        intro=" ".join(summary.statement),
        button="Record the decision",
    )
