"""The deliveries that wait for an engineer."""

from uuid import UUID

from inspect_svc.features.deliveries.actions import SettleForm, settle
from inspect_svc.features.deliveries.queries import unsettled
from inspect_svc.features.deliveries.replies import HeldDeliveryList, HeldDeliveryRow, SettlementReply
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import route


@route("GET /deliveries", READER, query=Paging, tag="stations")
def list_held_deliveries(paging: Paging) -> HeldDeliveryList:
    """List what floor PCs sent that waits for an engineer."""
    return HeldDeliveryList.paged(unsettled(view()), paging, lambda entry: HeldDeliveryRow(**stored(entry)))


@route("POST /deliveries/<uuid:entry_id>/settlement", ENGINEER, body=SettleForm, tag="stations")
def settle_delivery(form: SettleForm, entry_id: UUID) -> SettlementReply:
    """Accept a held delivery, or set it aside."""
    return SettlementReply(**stored(write(settle, form, entry_id)))
