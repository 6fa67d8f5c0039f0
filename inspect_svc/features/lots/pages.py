"""Lots: open, follow and decide."""

from typing import Any
from uuid import UUID

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.documents.models import Report
from inspect_svc.features.lots import choices, corrections, decisions
from inspect_svc.features.lots.actions import LotForm, open_lot
from inspect_svc.features.lots.customers import (
    UNNAMED,
    NoticeForm,
    record_notice,
    trouble_text,
    untold_customers,
    why_not_certified_whole,
)
from inspect_svc.features.lots.look_backs import look_backs
from inspect_svc.features.lots.models import Lot, SupplierValues, details_of
from inspect_svc.features.lots.next_step import next_step
from inspect_svc.features.lots.of_runs import check_due_since
from inspect_svc.features.lots.quantities import consequences_text, shipped, sort_text
from inspect_svc.features.lots.queries import decision_in_force, lot_of
from inspect_svc.features.lots.search import LotSearch, find_lots, scanned
from inspect_svc.features.lots.standing import last_change, standing_of_lot
from inspect_svc.features.lots.summary import summarize
from inspect_svc.features.lots.writing import write_lot
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.runs.queries import run_with_number
from inspect_svc.features.stations.status import unheard_stations
from inspect_svc.features.suppliers.choices import every_supplier_choice, supplier_choices
from inspect_svc.fields import ReasonForm
from inspect_svc.web.access import ENGINEER, OPERATOR, READER, allow, view, write
from inspect_svc.web.forms import fields_of, form_page, parsed, sent
from reports.charts.statistics import operating_curve
from reports.lots import STATES
from tolerances.names import print_key
from tolerances.quality.standing import LotStanding
from tolerances.quality.tables import AQLS

pages = Blueprint("lots", __name__, url_prefix="/lots")


def _url(lot_id: UUID) -> str:
    return url_for("lots.show", lot_id=lot_id)


@pages.get("")
@allow(READER)
def index() -> ResponseReturnValue:
    search = parsed(LotSearch)
    page = find_lots(view(), search)
    if search.q.isdecimal() and (labeled := scanned(view(), search.q)) and labeled.doc.number != search.q:
        return redirect(
            _url(labeled.id) if view().find(Lot, labeled.id) else url_for("runs.show", run_id=labeled.id)
        )
    if search.q and (run := run_with_number(view(), search.q)):
        return redirect(url_for("runs.show", run_id=run.id))
    if search.q and view().labeled(Report, search.q):
        return redirect(url_for("documents.report", number=search.q))
    # One lot's number may be another's order, and then both are listed.
    exact = [row for _, row in page.items if print_key(search.q) in row.words.split("\n")]
    if search.q and len(exact) == 1 and exact[0].number == print_key(search.q):
        return redirect(_url(exact[0].id))
    offered: dict[str, Any] = {
        "supplier": every_supplier_choice(),
        "state": {state: words for state, (words, _) in STATES.items()},
    }
    return render_template(
        "lots.html",
        page=page,
        fields=fields_of(LotSearch, sent(), offered, skip=("before", "limit")),
        query=search.model_dump(exclude_defaults=True, exclude={"before"}),
    )


@pages.route("/new", methods=["GET", "POST"])
@allow(OPERATOR)
def new() -> ResponseReturnValue:
    offered = choices.choices_for_a_lot()
    intro = (
        ""
        if offered["part"] and (offered["supplier"] or offered["run"])
        else "A lot needs an approved part and a supplier or press. Add them first."
    )
    return form_page(
        "New lot",
        LotForm,
        lambda form: _url(write(open_lot, form).id),
        values=choices.only_choices_for_a_lot(),
        choices=offered,
        skip=[] if offered["run"] else ["run"],
        intro=intro,
        button="Open the lot",
    )


@pages.get("/<uuid:lot_id>")
@allow(READER)
def show(lot_id: UUID) -> str:
    lot = lot_of(view(), lot_id)
    summary = summarize(view(), lot)
    return render_template(
        "lot.html",
        lot=lot,
        summary=summary,
        step=next_step(view(), lot, summary.standing),
        untold=[name or UNNAMED for name in untold_customers(view(), lot, summary.standing)],
        not_whole=why_not_certified_whole(view(), lot),
        sort=sort_text(view(), lot_id),
        decision=decision_in_force(view(), lot_id),
        look_backs=look_backs(view(), lot),
        reviews=view().about(FitnessReview, lot_id),
        shipments=shipped(view(), lot_id),
        supplier_sheet=view().last(SupplierValues, lot_id),
        curve=operating_curve(lot.doc.plan, (280, 140)),
    )


@pages.route("/<uuid:lot_id>/decide", methods=["GET", "POST"])
@allow(ENGINEER)
def decide(lot_id: UUID) -> ResponseReturnValue:
    def act(form: decisions.DecisionForm) -> str:
        write_lot(decisions.decide, form, lot_id)
        return _url(lot_id)

    lot = lot_of(view(), lot_id)
    earlier = decision_in_force(view(), lot_id)
    summary = summarize(view(), lot)
    reviews = view().about(FitnessReview, lot_id) + view().about(FitnessReview, lot.doc.revision_id)
    offered = {
        each.id: f"{each.at:%Y-%m-%d} by {each.who}, of {'this lot' if each.doc.lot else 'the drawing'}"
        for each in reviews
    }
    return form_page(
        f"Decide lot {lot.doc.number}",
        decisions.DecisionForm,
        act,
        values={"ruling": _likely_ruling(summary.standing)},
        choices={"review_id": offered},
        skip=["replaces", "seen"] if reviews else ["replaces", "seen", "review_id"],
        template="decide.html",
        # Not as sent: a refused form shows the lot as it is now.
        current={"replaces": earlier.id if earlier else "", "seen": last_change(view(), lot)},
        summary=summary,
        unheard=unheard_stations(view(), lot),
        run=lot.doc.run,
        check_due_at=check_due_since(view(), lot),
        consequences=consequences_text(view(), lot_id) if summary.standing.holds else "",
        button="Record the decision",
    )


def _likely_ruling(standing: LotStanding) -> str | None:
    if standing.sample.outcome == "rejected":
        return "rejected"
    return None if standing.obstacles_to_release else "released"


@pages.route("/<uuid:lot_id>/amend", methods=["GET", "POST"])
@allow(ENGINEER)
def amend(lot_id: UUID) -> ResponseReturnValue:
    lot = lot_of(view(), lot_id)
    values = dict(corrections.as_opened(view(), lot.doc))
    values["molded_at"] = (
        lot.doc.molded_at and f"{lot.doc.molded_at.astimezone(zone_of(view())):%Y-%m-%dT%H:%M}"
    )

    def act(form: corrections.AmendmentForm) -> str:
        texts = [
            "resubmits",
            *(name for name, value in details_of(lot.doc).items() if isinstance(value, str)),
        ]
        changes: dict[str, Any] = {name: "" for name in texts if not sent().get(name, "kept").strip()}
        if sent().get("molded_at") == values["molded_at"]:
            changes["molded_at"] = None  # the form shows it to the minute only
        write_lot(corrections.amend, form.model_copy(update=changes), lot_id)
        return _url(lot_id)

    return form_page(
        f"Amend lot {lot.doc.number}",
        corrections.AmendmentForm,
        act,
        values=values,
        choices={"supplier": sorted({*supplier_choices(), values["supplier"]}), "aql": AQLS},
        intro="Its rolls stay, and its history shows the change. For a wrong number or part, cancel the lot "
        "and open another.",
        button="Amend the lot",
    )


@pages.route("/<uuid:lot_id>/<any(cancel, reopen):way>", methods=["GET", "POST"])
@allow(ENGINEER)
def take_back(lot_id: UUID, way: str) -> ResponseReturnValue:
    action, intro = {
        "cancel": (
            corrections.cancel,
            "For a lot that was opened by mistake. It stays on record and counts for nothing, "
            "and its number is free again.",
        ),
        "reopen": (corrections.reopen, "It takes rolls again, and needs a new decision."),
    }[way]
    if way == "cancel" and (unheard := unheard_stations(view(), lot_of(view(), lot_id))):
        intro += (
            f" The server is waiting to hear from {', '.join(unheard)}, which may have rolls of this lot."
        )
    intro = f"{intro} {consequences_text(view(), lot_id)}".strip()

    return form_page(
        f"{way.capitalize()} lot {lot_of(view(), lot_id).doc.number}",
        ReasonForm,
        lambda form: _url(write_lot(action, form, lot_id).subject),
        intro=intro,
        button=f"{way.capitalize()} the lot",
    )


@pages.route("/<uuid:lot_id>/told", methods=["GET", "POST"])
@allow(ENGINEER)
def told(lot_id: UUID) -> ResponseReturnValue:
    lot = lot_of(view(), lot_id)
    standing = standing_of_lot(view(), lot)
    untold = untold_customers(view(), lot, standing)
    return form_page(
        f"The customer was told about lot {lot.doc.number}",
        NoticeForm,
        lambda form: _url(write_lot(record_notice, form, lot_id).subject),
        values={"customer": untold[0]} if len(untold) == 1 else {},
        choices={"customer": untold},
        skip=[] if any(untold) else ["customer"],
        intro=trouble_text(view(), lot, standing),
        button="Record it",
    )
