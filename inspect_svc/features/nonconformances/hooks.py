"""What nonconformance reports tell a lot."""

from uuid import UUID

from inspect_svc.features.lots.hooks import SORTS, Sort
from inspect_svc.features.nonconformances.queries import nonconformances_of
from inspect_svc.ledger.entries import Reader


@SORTS.answer
def _sorts(view: Reader, lot_id: UUID) -> list[Sort]:
    return [
        Sort(each.seq, 0 if each.doc.state == "withdrawn" else each.doc.found_bad)
        for each in nonconformances_of(view, lot_id)
        if each.doc.found_bad
    ]
