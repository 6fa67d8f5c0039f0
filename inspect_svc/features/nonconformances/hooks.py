"""What nonconformance reports tell a lot."""

from uuid import UUID

from inspect_svc.features.lots.caches import refresh_lot
from inspect_svc.features.lots.hooks import CHECKING_SIGNED, SORTS, Sort
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.triggers import after_append


@SORTS.answer
def _sorts(view: Reader, lot_id: UUID) -> list[Sort]:
    sorts: dict[UUID, Sort] = {}
    for version in view.labeled(Nonconformance, str(lot_id)):
        bad = 0 if version.doc.state == "withdrawn" else version.doc.found_bad or 0
        sort = Sort(version.seq, (version.doc.sorted or 0) if bad else 0, bad)
        was = sorts.get(version.subject, Sort(0, 0, 0))
        # A version that only adds the cause changes no count.
        if (sort.pieces, sort.taken_out) != (was.pieces, was.taken_out):
            sorts[version.subject] = sort
    return list(sorts.values())


@CHECKING_SIGNED.listen
def _require_signed(view: Reader, lot_id: UUID) -> None:
    # All of them, since a report that was hidden from the lot's own query would give its bad pieces back.
    view.signed(Nonconformance)


@after_append(Nonconformance)
def _follow_sort(tx: Writer, report: Entry[Nonconformance]) -> None:
    if tx.find(Lot, of := UUID(report.doc.of)):
        refresh_lot(tx, of)
