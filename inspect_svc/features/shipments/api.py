"""Shipments."""

from uuid import UUID

from inspect_svc.features.shipments import actions
from inspect_svc.features.shipments.models import Shipment
from inspect_svc.features.shipments.queries import shipment_doubt, shipment_warnings
from inspect_svc.features.shipments.replies import ShipmentList, ShipmentReply
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


def _shipment(entry: Entry[Shipment]) -> ShipmentReply:
    return ShipmentReply(
        **stored(entry), doubt=shipment_doubt(view(), entry.id), warnings=shipment_warnings(view(), entry)
    )


@route("GET /shipments", READER, query=Paging, tag="paperwork")
def list_shipments(paging: Paging) -> ShipmentList:
    """List the shipments. `doubt` says why one's certificate no longer holds."""
    return ShipmentList.paged(view().every(Shipment), paging, _shipment)


@route("POST /shipments", ENGINEER, body=actions.ShipmentForm, tag="paperwork")
def add_shipment(form: actions.ShipmentForm) -> ShipmentReply:
    """Record a shipment. Its certificate is the report of kind shipment."""
    actions.signed_lots(view(), form)
    return _shipment(write(actions.ship, form))


@route("POST /shipments/<uuid:shipment_id>/withdraw", ENGINEER, body=ReasonForm, tag="paperwork")
def withdraw_shipment(form: ReasonForm, shipment_id: UUID) -> ShipmentReply:
    """Withdraw a shipment. It stays on record."""
    return _shipment(write(actions.withdraw_shipment, form, shipment_id))
