"""The one thing that a lot needs next, for its page."""

from typing import Literal

from inspect_svc.features.documents.queries import issued
from inspect_svc.features.documents.standing import report_doubt
from inspect_svc.features.lots.customers import untold_customers, why_not_certified_whole
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.quantities import pieces_left, quantity_shipped
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.quality.standing import LotStanding

Step = Literal["tell", "reopen", "inspect", "clear", "decide", "decide_again", "certify", "ship", "none"]


def next_step(view: Reader, lot: Entry[Lot], standing: LotStanding) -> Step:
    if untold_customers(view, lot, standing):
        return "tell"
    if standing.state == "canceled":
        return "reopen" if standing.sample.failed else "none"
    if standing.state == "open":
        return "inspect"
    if standing.state in ("accepted", "failed"):
        return "clear" if standing.state == "accepted" and standing.obstacles else "decide"
    if standing.state in ("released", "use_as_is") and not standing.holds:
        return "decide_again"
    if standing.why_no_certificate:
        return "none"
    certificates = issued(view, lot.id, "certificate")
    lacks_one = not certificates or report_doubt(view, certificates[-1])
    if lacks_one and not why_not_certified_whole(view, lot) and not quantity_shipped(view, lot.id):
        return "certify"
    return "ship" if pieces_left(view, lot) > 0 else "none"
