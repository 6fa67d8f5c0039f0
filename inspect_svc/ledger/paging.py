"""Long lists, a page at a time."""

from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.kinds import kind_of
from inspect_svc.ledger.signing import HEADER
from inspect_svc.ledger.tables import entries
from tolerances.model import Model

T = TypeVar("T")
D = TypeVar("D", bound=Model)


class Paging(Model):
    before: Annotated[int, Field(ge=1, le=2**31 - 1)] | None = Field(
        None, description="The last page's `next`."
    )
    limit: Annotated[int, Field(ge=1, le=500)] = 50


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    next: int | None


def find_entries(view: Reader, paging: Paging) -> Page[sa.Row[Any]]:
    """Find a page of the ledger's headers."""
    query = sa.select(*entries.c[HEADER]).where(entries.c.seq < (paging.before or 2**31 - 1))
    rows = list(view.connection.execute(query.order_by(entries.c.seq.desc()).limit(paging.limit)))
    return Page(rows, rows[-1].seq if rows and rows[-1].seq > 1 else None)


def page_of(view: Reader, model: type[D], paging: Paging) -> Page[Entry[D]]:
    """List the entries of one kind, newest first."""
    query = sa.select(entries.c.seq).where(
        entries.c.kind == kind_of(model).name, entries.c.seq < (paging.before or 2**31 - 1)
    )
    seqs = view.connection.scalars(query.order_by(entries.c.seq.desc()).limit(paging.limit + 1)).all()
    shown = seqs[: paging.limit]
    return Page(view.by_seq(model, shown), shown[-1] if len(seqs) > len(shown) else None)
