"""Shipments."""

from typing import Any
from uuid import UUID

from inspect_svc.features.shipments import actions
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import (
    ENGINEER,
    READER,
    view,
    write,
)
from inspect_svc.web.routing import Listing, paged, route, stored


def _shipment(entry: Entry[Shipment]) -> dict[str, Any]:
    return stored(entry, doubt=actions.why_no_certificate(view(), entry))


@route("GET /shipments", READER, query=Paging, gives=Listing, tag="paperwork")
def list_shipments(paging: Paging) -> Any:
    """`doubt` says why one's certificate no longer holds."""
    return paged(view().every(Shipment), paging, _shipment)


@route("POST /shipments", ENGINEER, body=actions.ShipmentForm, tag="paperwork")
def add_shipment(form: actions.ShipmentForm) -> Any:
    """Its certificate is the report of kind shipment."""
    return _shipment(write(actions.ship, form))


@route("POST /shipments/<uuid:shipment_id>/withdraw", ENGINEER, body=ReasonForm, tag="paperwork")
def withdraw_shipment(form: ReasonForm, shipment_id: UUID) -> Any:
    return _shipment(write(actions.withdraw_shipment, form, shipment_id))
