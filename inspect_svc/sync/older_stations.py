"""What a floor PC of release 1.0.0 may be sent. It refuses any key that it does not know."""

from typing import Any
from uuid import UUID

from pydantic import BaseModel

from inspect_svc.features.lots.models import Decision, Lot
from inspect_svc.features.parts.models import Approval, Revision
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.queries import can_run
from inspect_svc.features.studies.models import GaugeStudy, WearStudy
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.model import Model
from tolerances.part import PRINTED_ONLY


def _without_added_fields(value: Any) -> Any:
    """Put each field made with `added` back at its default, where it is left out of the JSON."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields.items()
        older = {
            name: field.default if field.exclude_if else _without_added_fields(getattr(value, name))
            for name, field in fields
        }
        return value.model_copy(update=older)
    if isinstance(value, tuple | list):
        return type(value)(map(_without_added_fields, value))
    return (
        {key: _without_added_fields(each) for key, each in value.items()}
        if isinstance(value, dict)
        else value
    )


def can_judge(view: Reader, revision_id: UUID) -> bool:
    """Tell whether 1.0.0 can judge this revision. It cannot if the drawing says anything that it would leave out."""
    part = view.latest(Revision, revision_id).doc.part
    if any(feature.standard == "din-3963" for feature in part.features):
        return False
    return bool(
        _without_added_fields(part).model_dump(exclude=PRINTED_ONLY) == part.model_dump(exclude=PRINTED_ONLY)
    )


def for_older_station(view: Reader, entry: Entry[Any]) -> Model | None:
    """Give the entry's document as 1.0.0 knows it; None if it is work that 1.0.0 cannot judge properly."""
    document = entry.doc
    revision_id = None
    if isinstance(document, Revision | Approval):
        revision_id = entry.subject
    elif isinstance(document, Lot | GaugeStudy | WearStudy):
        revision_id = document.revision_id
    elif isinstance(document, Decision):
        revision_id = view.get(Lot, entry.subject).doc.revision_id
        # To 1.0.0 any decision closes a lot for good, and that is all that it reads from one.
        if document.ruling == "reopened":
            return None
        if document.ruling == "canceled":
            document = document.model_copy(update={"ruling": "rejected"})
    elif isinstance(document, Station) and not can_run(document):
        document = document.model_copy(update={"active": False})
    if revision_id and not can_judge(view, revision_id):
        return None
    older: Model = _without_added_fields(document)
    return older
