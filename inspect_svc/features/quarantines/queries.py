"""Which lots a quarantine takes in."""

from collections.abc import Collection, Iterable
from uuid import UUID

from inspect_svc.features.lots.models import Amendment, Lot
from inspect_svc.features.lots.of_runs import is_of_resin, lots_of_run, resin_lots_of
from inspect_svc.features.lots.queries import (
    find_lot,
    lot_as_it_was,
    lot_of,
    quarantined_lots,
    with_resubmissions,
)
from inspect_svc.features.lots.search import lots_of_resin
from inspect_svc.features.quarantines.models import Lift, Quarantine
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.record import Named


def _versions(view: Reader, quarantine: Entry[Quarantine], lot: Entry[Lot]) -> list[Entry[Lot]]:
    """List the lot as it stood at any time during the quarantine, so that no amendment takes it out."""
    amendments = view.about(Amendment, lot.id)
    if not amendments:
        return [lot]
    lift = view.last(Lift, quarantine.id)
    during = (
        each.seq + 1
        for each in amendments
        if quarantine.seq < each.seq and not (lift and lift.seq < each.seq)
    )
    return [lot_as_it_was(view, lot.id, seq) for seq in (quarantine.seq, *during)]


def _names_it(view: Reader, quarantine: Quarantine, lot: Entry[Lot]) -> bool:
    if lot.id in quarantine.first_lots:
        return True
    if quarantine.run:
        return lot.doc.run is not None and lot.doc.run.id == quarantine.run.id
    return any(is_of_resin(each, quarantine.resin_lot) for each in resin_lots_of(view, lot))


def takes_in(view: Reader, quarantine: Entry[Quarantine], lot: Entry[Lot]) -> bool:
    """Tell whether a quarantine is on this lot, or was. Parts that are resubmitted as another lot stay in it."""
    lift = view.last(Lift, quarantine.id)
    if lift and lift.seq < lot.seq:
        return False
    waiting = [lot]
    seen = {lot.id}
    while waiting:
        for version in _versions(view, quarantine, waiting.pop()):
            if _names_it(view, quarantine.doc, version):
                return True
            source = version.doc.resubmits
            if source and source.id not in seen:
                seen.add(source.id)
                waiting += filter(None, [find_lot(view, source.id)])
    return False


def quarantines_of(view: Reader, lot: Entry[Lot]) -> list[Entry[Quarantine]]:
    """List the quarantines that are on a lot, or were."""
    return [each for each in view.every(Quarantine) if takes_in(view, each, lot)]


def lots_named(view: Reader, lot_ids: Iterable[UUID], run: Named | None, resin_lot: str) -> list[Entry[Lot]]:
    return [
        *(lot_of(view, lot_id) for lot_id in lot_ids),
        *(lots_of_run(view, run.id) if run else ()),
        *lots_of_resin(view, resin_lot),
    ]


def lots_in(view: Reader, quarantine: Entry[Quarantine]) -> list[Entry[Lot]]:
    """List a quarantine's lots, oldest first."""
    doc = quarantine.doc
    likely = [*lots_named(view, doc.first_lots, doc.run, doc.resin_lot), *quarantined_lots(view)]
    found = (lot for lot in with_resubmissions(view, likely) if takes_in(view, quarantine, lot))
    return sorted(found, key=lambda lot: lot.seq)


def in_force(view: Reader) -> list[Entry[Quarantine]]:
    lifted = {lift.subject for lift in view.every(Lift)}
    return [each for each in view.every(Quarantine) if each.id not in lifted]


def title_of(view: Reader, quarantine: Entry[Quarantine]) -> str:
    doc = quarantine.doc
    if doc.run or doc.resin_lot:
        return f"run {doc.run.name}" if doc.run else f"resin lot {doc.resin_lot}"
    first = lot_of(view, doc.lots[0]).doc.number
    return f"lot {first} and {len(doc.lots) - 1} more" if len(doc.lots) > 1 else f"lot {first}"


def quarantines_over(view: Reader, lot_ids: Collection[UUID]) -> list[UUID]:
    """List the quarantines that take in any of these lots."""
    return [
        each.id for each in view.every(Quarantine) if any(lot.id in lot_ids for lot in lots_in(view, each))
    ]
