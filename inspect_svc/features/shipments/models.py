"""What is stored about a shipment."""

from datetime import date
from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model


@stored_as("shipment", label="number", packed_with=("shipment",))
class Shipment(Model):
    number: str
    customer: str
    order: str
    part: str
    on: date
    lots: dict[UUID, int]  # how many of each


@stored_as("shipped")
class Shipped(Model):
    """About a lot, so that its shipments are quickly found."""

    shipment_id: UUID
