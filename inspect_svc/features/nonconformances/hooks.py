"""What nonconformance reports tell a lot."""

from dataclasses import replace
from uuid import UUID

from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.hooks import CHECKING_SIGNED, SORTS, Sort
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import lots_of_run, was_suspect
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.triggers import after_append


def _sort_of(view: Reader, lot_id: UUID, version: Entry[Nonconformance], first: int) -> Sort:
    """Say what one version of a report takes off a lot. `first` is the entry that first gave its bad pieces."""
    report = version.doc
    if report.state == "withdrawn" or not report.found_bad:
        return Sort(version.seq, 0, 0)
    if report.of == str(lot_id):
        return Sort(version.seq, report.sorted or 0, report.found_bad)
    if report.taken_from:
        bad = report.taken_from.get(lot_id, 0)
        return Sort(version.seq, bad, bad)
    lot = lot_of(view, lot_id)
    # A lot that was opened after the sort was counted without its bad pieces.
    bad = min(report.found_bad, lot.doc.plan.lot_size) if lot.seq < first and was_suspect(view, lot) else 0
    return Sort(version.seq, 0, bad, at_most=bad > 0)


@SORTS.answer
def _sorts(view: Reader, lot_id: UUID) -> list[Sort]:
    run = view.get(Lot, lot_id).doc.run
    sorts: dict[UUID, Sort] = {}
    firsts: dict[UUID, int] = {}
    for of in filter(None, (lot_id, run and run.id)):
        for version in view.labeled(Nonconformance, str(of)):
            if version.doc.found_bad:
                firsts.setdefault(version.subject, version.seq)
            sort = _sort_of(view, lot_id, version, firsts.get(version.subject, 0))
            # A version that only adds the cause changes no count.
            if replace(sort, seq=0) != replace(sorts.get(version.subject, Sort(0, 0, 0)), seq=0):
                sorts[version.subject] = sort
    return list(sorts.values())


@CHECKING_SIGNED.listen
def _require_signed(view: Reader, lot_id: UUID) -> None:
    # All of them, since a report that was hidden from the lot's own query would give its bad pieces back.
    view.signed(Nonconformance)


@after_append(Nonconformance)
def _follow_sort(tx: Writer, report: Entry[Nonconformance]) -> None:
    of = UUID(report.doc.of)
    for lot_id in [of] if tx.find(Lot, of) else [lot.id for lot in lots_of_run(tx, of)]:
        refresh_lot(tx, lot_id)
