"""What the API says of look-backs, and of all that a fault reaches."""

from datetime import date
from typing import Self
from uuid import UUID

from pydantic import Field

from inspect_svc.features.claims.reach import Reach
from inspect_svc.features.lots.models import LookBackDecision
from inspect_svc.web.replies import Listing, Reply, Stored
from tolerances.record import Named


class ReachedShipment(Reply):
    """So many pieces of a lot that is reached, in one shipment."""

    shipment: Named
    lot: Named
    customer: str
    order: str
    on: date
    quantity: int


class ReachReply(Reply):
    """All that a fault reaches."""

    lots: list[Named]
    runs: list[Named]
    shipments: list[ReachedShipment]
    customers: list[str] = Field(description="Those who have its parts or its certificates.")
    reports: list[str] = Field(description="The numbers of the issued reports that rest on it.")

    @classmethod
    def of(cls, reach: Reach) -> Self:
        return cls(
            lots=[lot.named for lot in reach.lots],
            runs=[run.named for run in reach.runs],
            shipments=[
                ReachedShipment(
                    shipment=each.shipment,
                    lot=lot.named,
                    customer=each.customer,
                    order=each.order,
                    on=each.on,
                    quantity=each.quantity,
                )
                for lot in reach.lots
                for each in reach.shipments[lot.id]
            ],
            customers=reach.all_customers,
            reports=[report.doc.number for report in reach.reports],
        )


class LookBackDecisionReply(Stored[LookBackDecision]):
    """What was done about one lot of a look-back."""


class LookBackDecisionList(Listing[LookBackDecisionReply]):
    """The decisions that were just made, all on one page."""


class LookBackLot(Reply):
    """A lot that the equipment touched."""

    lot_id: UUID
    rolls: int
    decision: LookBackDecisionReply | None


class LookBackReply(Reply):
    """What equipment touched while it was in doubt."""

    since: date | None
    lots: list[LookBackLot]
    rolls_outside_lots: int
    reach: ReachReply
