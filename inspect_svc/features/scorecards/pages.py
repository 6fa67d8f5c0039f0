"""A supplier's page, with its scorecard."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.lots.switching import SwitchForm, record_switch
from inspect_svc.features.scorecards.summary import scorecard
from inspect_svc.features.suppliers.models import Supplier
from inspect_svc.features.suppliers.queries import audits_of, finding_counts
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page, sent

pages = Blueprint("scorecards", __name__)
_SWITCHES = {
    "reduced_approved": "Approve reduced inspection",
    "reduced_ended": "Go back to normal inspection",
    "corrective_action": "Restart after a corrective action",
}


@pages.get("/suppliers/<uuid:supplier_id>")
@allow(READER)
def show(supplier_id: UUID) -> str:
    supplier = view().latest(Supplier, supplier_id)
    audits = [(each, finding_counts(view(), [each])) for each in audits_of(view(), supplier_id)]
    return render_template(
        "supplier.html", supplier=supplier, card=scorecard(view(), supplier_id), audits=audits
    )


@pages.route("/suppliers/<uuid:supplier_id>/switch", methods=["GET", "POST"])
@allow(ENGINEER)
def switch(supplier_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Change the inspection of {view().latest(Supplier, supplier_id).doc.name}",
        SwitchForm,
        lambda form: url_for("scorecards.show", supplier_id=write(record_switch, form, supplier_id).subject),
        values=sent(),
        choices={"event": _SWITCHES},
    )
