"""Records with the names that their part and equipment have now, so that a corrected report prints them."""

from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.records.models import R
from inspect_svc.ledger.entries import Reader


def with_corrected_names(view: Reader, record: R) -> R:
    """Give the record with today's names, for showing only: what was signed keeps the names of its day."""
    changes: dict[str, object] = {}
    if record.revision_id and (revision := view.last(Revision, record.revision_id)):
        changes["part"] = record.part.model_copy(update={"name": revision.doc.part.name})
    for kind in ("master", "gauge"):
        if (named := getattr(record, kind, None)) and (equipment := view.last(Equipment, named.id)):
            changes[kind] = equipment.named
    return record.model_copy(update=changes)
