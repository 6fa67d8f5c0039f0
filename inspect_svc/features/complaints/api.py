"""What a complaint leads to."""

from uuid import UUID

from inspect_svc.features.claims.reach import reach_of_lots
from inspect_svc.features.claims.replies import ReachReply
from inspect_svc.features.complaints.queries import sisters_of
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.web.access import READER, view
from inspect_svc.web.routing import route


@route("GET /lots/<uuid:lot_id>/sisters", READER, tag="lots")
def get_sisters(lot_id: UUID) -> ReachReply:
    """Get the other lots of a lot's run and resin lots, with their shipments, customers and reports."""
    return ReachReply.of(reach_of_lots(view(), sisters_of(view(), [lot_of(view(), lot_id)])))
