"""What the API's replies are made of. Each feature has its own in its `replies.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import IO, Any, Generic, Self, TypedDict, TypeVar
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Page, Paging
from tolerances.model import Model
from tolerances.units import Unit

T = TypeVar("T")
S = TypeVar("S")
M = TypeVar("M", bound=Model)


class Reply(BaseModel):
    """The base of every model that is only ever sent."""

    model_config = ConfigDict(
        # Without this, mypy checks only the names of a model's arguments, and not their types.
        strict=True,
        frozen=True,
        extra="forbid",
        # A later release may add keys, so a client made from the schema must not refuse them.
        json_schema_extra={"additionalProperties": True},
        defer_build=True,
    )


@dataclass(frozen=True)
class Download:
    """A reply that is a file. `content` is its bytes, or what writes them."""

    name: str
    content: bytes | Callable[[IO[bytes]], object]
    ours: bool = True


class Problem(Model):
    code: str
    message: str


class Refusal(Model):
    """Every error has this form."""

    error: Problem


class Stored(Reply, Generic[T]):
    """An entry of the ledger. `id` is what other routes take; `entry` is this version of it."""

    id: UUID
    entry: UUID
    at: datetime
    who: str
    why: str
    document: T


class StoredFields(TypedDict, Generic[T]):
    id: UUID
    entry: UUID
    at: datetime
    who: str
    why: str
    document: T


def stored(entry: Entry[M], *, versioned: bool = False) -> StoredFields[M]:
    """Give the arguments that every `Stored` reply takes. A `versioned` thing keeps the id of its first entry."""
    return {
        "id": entry.subject if versioned else entry.id,
        "entry": entry.id,
        "at": entry.at,
        "who": entry.who,
        "why": entry.why,
        "document": entry.doc,
    }


class Listing(Reply, Generic[T]):
    """One page of a list."""

    items: list[T]
    next: int | None = Field(description="Give this as `before` for the next page.")

    @classmethod
    def of(cls, page: Page[S], show: Callable[[S], T]) -> Self:
        return cls(items=[show(item) for item in page.items], next=page.next)

    @classmethod
    def paged(cls, entries: Iterable[Entry[M]], paging: Paging, show: Callable[[Entry[M]], T]) -> Self:
        """Give a short list, newest first, in pages like the long ones."""
        found = sorted(
            (each for each in entries if each.seq < (paging.before or 2**31)), key=lambda each: -each.seq
        )
        shown = found[: paging.limit]
        return cls.of(Page(shown, shown[-1].seq if len(found) > len(shown) else None), show)


class Document(Reply):
    """Any reply that is a JSON object. Each route names the schema of its own."""


def left_out_if_none() -> Any:
    """Make a field whose key is absent where another's would be null."""
    return Field(None, exclude_if=lambda value: value is None)


def converted(model: M, units: Unit) -> M:
    """Copy a model with its lengths in `units`. The copy is only to be sent: all else takes lengths for mm."""
    return model.model_validate(model.in_units(units))
