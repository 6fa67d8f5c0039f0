"""What nonconformance reports tell a lot."""

from uuid import UUID

from inspect_svc.features.lots.hooks import SORTS, Sort
from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.ledger.entries import Reader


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
