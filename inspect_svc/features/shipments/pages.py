"""Shipments, and their certificates."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.lots.quantities import sorted_out
from inspect_svc.features.lots.queries import listed_lot, lot_of
from inspect_svc.features.lots.search import LotSearch, find_lots
from inspect_svc.features.shipments.actions import (
    ShipmentForm,
    ShipmentLine,
    ship,
    signed_lots,
    withdraw_shipment,
)
from inspect_svc.features.shipments.models import Shipment, ShipmentHead
from inspect_svc.features.shipments.queries import shipment_doubt, shipment_warnings
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.models import Withdrawal
from inspect_svc.ledger.paging import Paging, page_of
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import fields_of, form_page, parsed, sent
from tolerances.errors import InputError

pages = Blueprint("shipments", __name__, url_prefix="/shipments")
_ROWS = 6


def _url(shipment_id: UUID) -> str:
    return url_for("shipments.show", shipment_id=shipment_id)


@pages.get("")
@allow(READER)
def index() -> str:
    page = page_of(view(), Shipment, parsed(Paging))
    valid: dict[frozenset[UUID], bool] = {}  # shipments of the same lots stand or fall together
    rows = []
    for each in page.items:
        withdrawn, lots = view().last(Withdrawal, each.id), frozenset(each.doc.lots)
        if not withdrawn and lots not in valid:
            valid[lots] = _holds(each)
        rows.append((each, withdrawn, valid.get(lots, False)))
    return render_template("shipments.html", shipments=rows, page=page)


def _holds(shipment: Entry[Shipment]) -> bool:
    """Tell whether it can be certified. Most lots' rows settle that, which keeps the list quick."""
    rows = [listed_lot(view(), lot_id) for lot_id in shipment.doc.lots]
    is_plain = all(row and row.state == "released" and row.holds and not row.failed for row in rows)
    if is_plain and not any(sorted_out(view(), lot_id) for lot_id in shipment.doc.lots):
        return True
    return shipment_doubt(view(), shipment.id) is None


def _lines() -> list[ShipmentLine]:
    rows = ({key: sent().get(f"{row}.{key}", "") for key in ("lot", "quantity")} for row in range(_ROWS))
    lines = [parsed(ShipmentLine, row) for row in rows if "".join(row.values()).strip()]
    if not lines:
        raise InputError("Name a lot, and how many of its pieces are shipped.")
    return lines


@pages.route("/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new() -> ResponseReturnValue:
    def act(head: ShipmentHead) -> str:
        form = ShipmentForm(**dict(head), lots=_lines())
        signed_lots(view(), form)
        return _url(write(ship, form).id)

    rows = [fields_of(ShipmentLine, sent(), prefix=f"{row}.") for row in range(_ROWS)]
    released = [
        lot.doc.number for lot, row in find_lots(view(), LotSearch(state="released")).items if row.holds
    ]
    for lot_field, _ in rows:
        lot_field.suggestions = released
    return form_page(
        "New shipment",
        ShipmentHead,
        act,
        template="shipment_form.html",
        rows=rows,
        button="Record the shipment",
    )


@pages.get("/<uuid:shipment_id>")
@allow(READER)
def show(shipment_id: UUID) -> str:
    shipment = view().get(Shipment, shipment_id)
    return render_template(
        "shipment.html",
        shipment=shipment,
        lots=[
            (lot_of(view(), each), listed_lot(view(), each), count)
            for each, count in shipment.doc.lots.items()
        ],
        doubt=shipment_doubt(view(), shipment_id),
        warnings=shipment_warnings(view(), shipment),
        withdrawn=view().last(Withdrawal, shipment_id),
    )


@pages.route("/<uuid:shipment_id>/withdraw", methods=["GET", "POST"])
@allow(ENGINEER)
def withdraw(shipment_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Withdraw shipment {view().get(Shipment, shipment_id).doc.number}",
        ReasonForm,
        lambda form: _url(write(withdraw_shipment, form, shipment_id).id),
        intro="For one that was entered wrongly, or came back. Its pieces and its number are free again, and its "
        "certificate is no longer valid.",
        button="Withdraw it",
    )
