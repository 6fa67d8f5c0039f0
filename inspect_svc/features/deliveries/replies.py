"""What the API says of deliveries that wait for an engineer."""

from inspect_svc.features.deliveries.models import HeldDelivery, Settlement
from inspect_svc.web.replies import Listing, Stored


class HeldDeliveryRow(Stored[HeldDelivery]):
    """Something that a floor PC sent, and the server could not place."""


class HeldDeliveryList(Listing[HeldDeliveryRow]):
    """A page of held deliveries."""


class SettlementReply(Stored[Settlement]):
    """An engineer's word on a held delivery."""
