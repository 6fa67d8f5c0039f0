"""Go from a fault to all that it reaches: lots, runs, shipments, customers and reports."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from uuid import UUID

from inspect_svc.features.claims.examining import records_of
from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.models import Report
from inspect_svc.features.documents.standing import basis_as_issued
from inspect_svc.features.lots.customers import customers_of
from inspect_svc.features.lots.hooks import ShippedPieces
from inspect_svc.features.lots.look_backs import LookBack
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.quantities import shipped
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.plant.queries import start_of, zone_of
from inspect_svc.features.records.evidence import any_of
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.shots import runs_checked_by
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.names import distinct


@dataclass(frozen=True)
class Reach:
    lots: list[Entry[Lot]]
    runs: list[Entry[Run]]
    shipments: dict[UUID, list[ShippedPieces]]  # by lot
    customers: dict[UUID, list[str]]  # by lot: who has its parts or its certificate
    reports: list[Entry[Report]]

    @property
    def all_customers(self) -> list[str]:
        names = (name for names in self.customers.values() for name in names)
        return sorted(distinct(filter(None, names)))


def _reach(
    view: Reader,
    lots: list[Entry[Lot]],
    run_ids: Collection[UUID],
    since: int,
    rests_on_it: Callable[[Basis], bool],
) -> Reach:
    """`since` is the first entry that the fault touches. No report before it can be reached."""
    ids = {lot.id for lot in lots}

    def is_reached(report: Entry[Report]) -> bool:
        basis = basis_as_issued(view, report)
        return not ids.isdisjoint((*basis.lots, *basis.releases)) or rests_on_it(basis)

    return Reach(
        lots=lots,
        runs=[run for run_id in run_ids if (run := view.find(Run, run_id))],
        shipments={lot.id: shipped(view, lot.id) for lot in lots},
        customers={lot.id: customers_of(view, lot.id) for lot in lots},
        reports=[report for report in view.every(Report) if report.seq > since and is_reached(report)],
    )


def reach_of_lots(view: Reader, lots: list[Entry[Lot]]) -> Reach:
    """Follow a fault in these lots themselves, such as bad resin."""
    run_ids = dict.fromkeys(lot.doc.run.id for lot in lots if lot.doc.run)
    return _reach(
        view, lots, run_ids, min((lot.seq for lot in lots), default=view.last_seq), lambda basis: False
    )


def _began_after(view: Reader, found: LookBack) -> int:
    """Give an entry from before the look-back's time, so that older reports need not be examined."""
    if found.cause.since is None:
        return 0
    start = start_of(found.cause.since, zone_of(view))
    later = (report.seq for report in view.every(Report) if report.at >= start)
    return min(later, default=view.last_seq + 1) - 1


def reach_of_look_back(view: Reader, found: LookBack) -> Reach:
    """Follow a fault in a piece of equipment, through all that it measured."""
    touched = found.cause.touched

    def rests_on_it(basis: Basis) -> bool:
        records = records_of(basis)
        used_at = (
            at for equipment_id, at in basis.equipment if equipment_id == found.cause.equipment.subject
        )
        if any(found.cause.covers(at) for at in used_at):
            return True
        return records is not None and any_of(view, records & touched)

    lots = [lot for lot_id in found.rolls if lot_id and (lot := find_lot(view, lot_id))]
    return _reach(view, lots, runs_checked_by(view, touched), _began_after(view, found), rests_on_it)
