"""What the API says of shipments."""

from pydantic import Field

from inspect_svc.features.shipments.models import Shipment
from inspect_svc.web.replies import Listing, Stored


class ShipmentReply(Stored[Shipment]):
    """A shipment of pieces from released lots."""

    doubt: str | None = Field(description="Why its certificate no longer holds.")
    warnings: list[str] = Field(description="Of its lots, those that were meant for another customer.")


class ShipmentList(Listing[ShipmentReply]):
    """A page of shipments."""
