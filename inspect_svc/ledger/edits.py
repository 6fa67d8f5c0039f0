"""Refuse an edit that would undo a version which its author never saw."""

from collections.abc import Collection, Iterator
from typing import Any
from uuid import UUID

from pydantic import BaseModel

from inspect_svc.errors import Stale
from inspect_svc.fields import label_of
from inspect_svc.ledger.entries import Entry, Writer
from tolerances.model import Model

_MOST_NAMED = 8  # fields of one version, so that the refusal stays readable


def _changed(old: Any, new: BaseModel) -> Iterator[str]:
    """Give the labels of the fields that differ. A document that only wraps another gives that one's."""
    fields = type(new).model_fields
    for name, info in fields.items():
        was, now = getattr(old, name, None), getattr(new, name)
        if len(fields) == 1 and isinstance(now, BaseModel):
            yield from _changed(was, now)
        elif was != now:
            yield label_of(name.removesuffix("_id"), info)


def _told(old: Model | None, new: Entry[Model]) -> str:
    labels = list(_changed(old, new.doc)) if old else []
    if len(labels) > _MOST_NAMED:
        labels[_MOST_NAMED:] = ["more"]
    what = f"changed {', '.join(labels)}" if labels else "saved it"
    return f"{new.who} {what}" + (f" ({new.why.rstrip('.')})" if new.why else "")


def require_seen(tx: Writer, model: type[Model], subject: UUID, *, seen: int, own: Collection[UUID]) -> None:
    """Refuse to edit a subject that has a version later than the entry `seen`.

    The versions in `own` came from the same form, so their author knows them.
    """
    known = {*own, *(edit.id for edit in tx.edits)}
    # A correction, such as a lot's amendment, derives from the kind that it corrects.
    first: Entry[Model] | None = tx.find(model.__mro__[1], subject)
    old = first.doc if first else None
    unseen = []
    for version in tx.about(model, subject):
        if version.seq > seen and version.id not in known:
            unseen.append(_told(old, version))
        old = version.doc
    if unseen:
        raise Stale(f"Nothing was saved: since you opened this, {'; then '.join(unseen)}.")
