"""What is stored about a shipment."""

from datetime import date
from uuid import UUID

from pydantic import Field

from inspect_svc.ledger.kinds import stored_as
from tolerances.days import Day
from tolerances.model import Line, Model, Name


class ShipmentHead(Model):
    number: Name = Field(title="Shipment number", description="Such as the packing slip's.")
    customer: Name
    order: Line = ""
    on: Day | None = Field(None, title="Shipped on", description="If not today.")


@stored_as("shipment", label="number", packed_with=("shipment",))
class Shipment(ShipmentHead):
    on: date
    part: str
    lots: dict[UUID, int]  # how many of each


@stored_as("shipped")
class Shipped(Model):
    """A pointer from a lot, which is its subject, to a shipment, so that the lot's shipments are quickly found."""

    shipment_id: UUID
