"""What is stored about a shipment."""

from datetime import date
from uuid import UUID

from tolerances.model import Model


class Shipment(Model):
    number: str
    customer: str
    order: str
    part: str
    on: date
    lots: dict[UUID, int]  # how many of each


class Shipped(Model):
    """About a lot, so that its shipments are quickly found."""

    shipment_id: UUID
