"""The deliveries that wait for an engineer."""

from inspect_svc.features.deliveries.models import HeldDelivery, Settlement
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.names import print_key


def unsettled(view: Reader, number: str | None = None) -> list[Entry[HeldDelivery]]:
    """List them all, or those that may bear on the lot or the run of this number."""
    found = view.every(HeldDelivery) if number is None else view.labeled(HeldDelivery, print_key(number))
    return [each for each in found if not view.last(Settlement, each.id)]
