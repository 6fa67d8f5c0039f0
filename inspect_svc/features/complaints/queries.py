"""The lots that a complaint leads to, and those that may share their fault."""

from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import lots_of_run, resin_lots_of
from inspect_svc.features.lots.queries import is_canceled, with_resubmissions, with_sources
from inspect_svc.features.lots.search import LotSearch, find_lots, lots_of_resin
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.paging import Page
from tolerances.names import distinct, print_key
from tolerances.record import Named


def sisters_of(view: Reader, found: list[Entry[Lot]]) -> list[Entry[Lot]]:
    """List the other lots of the same runs or resin lots, oldest first."""
    same_parts = with_sources(view, found)
    alike = [lot for run in runs_of(view, found) for lot in lots_of_run(view, run.id)]
    alike += [lot for resin_lot in resins_of(view, found) for lot in lots_of_resin(view, resin_lot)]
    own = {lot.id for lot in found}
    sisters = (lot for lot in with_resubmissions(view, [*same_parts, *alike]) if lot.id not in own)
    return sorted((lot for lot in sisters if not is_canceled(view, lot.id)), key=lambda lot: lot.seq)


def runs_of(view: Reader, found: list[Entry[Lot]]) -> list[Named]:
    return list(dict.fromkeys(lot.doc.run for lot in with_sources(view, found) if lot.doc.run))


def resins_of(view: Reader, found: list[Entry[Lot]]) -> list[str]:
    return distinct(name for lot in with_sources(view, found) for name in resin_lots_of(view, lot))


def lots_meant(view: Reader, text: str, most: int) -> Page[tuple[Entry[Lot], Row]]:
    """Find the lots of something that the customer has. Slip 77 is not slip 770, unless there is no slip 77."""
    if not print_key(text):
        return Page([], None)
    search = LotSearch(q=text, limit=most)
    exact = find_lots(view, search, whole=True)
    return exact if exact.items else find_lots(view, search)
