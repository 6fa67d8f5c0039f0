"""Tables that only make the ledger quick to search. Features declare them; `verify` and `reindex` derive them here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import islice
from typing import Any

import sqlalchemy as sa

from inspect_svc.discovery import load_features
from inspect_svc.ledger.database import Row, streamed
from inspect_svc.ledger.entries import INDEXES, D, Entry, Index, Reader, Writer, entry_of, kind_names
from inspect_svc.ledger.models import Upgrade
from inspect_svc.ledger.raw import raw
from inspect_svc.ledger.tables import entries, stamp
from tolerances.model import Model

# Raise it with any change to what these tables hold. The next start then rebuilds them, and verify does not take
# the old rows for tampering.
CACHE_VERSION = 6

Rows = Iterator[dict[str, Any]]


@dataclass(frozen=True)
class Cache:
    """A table whose rows follow from the ledger. Each row has a `seq`, and `rows` gives them in that order."""

    table: sa.Table
    rows: Callable[[Reader], Rows]
    reads: tuple[sa.Table, ...] = ()  # the caches that its rows are worked out from, which may be itself too
    name_of: Callable[[Reader, int], str] | None = None  # what the row of this seq is of, for a message
    # A row in words, if people must be told when a rebuild changes it.
    standing: Callable[[Row], str] | None = None


_CACHES: dict[sa.Table, Cache] = {}


def declare_cache(cache: Cache) -> None:
    _CACHES[cache.table] = cache


def all_caches() -> list[Cache]:
    """List them so that each comes after those that it reads."""
    load_features()
    needs = {table: [each for each in cache.reads if each is not table] for table, cache in _CACHES.items()}
    return [_CACHES[table] for table in TopologicalSorter(needs).static_order()]


def all_entries(view: Reader, model: type[D]) -> Iterator[Entry[D]]:
    """Give them oldest first, with only a few in memory at a time."""
    query = entries.select().where(entries.c.kind.in_(kind_names(model))).order_by(entries.c.seq)
    return (entry_of(model, row) for row in streamed(view.connection, query))


def declare_index(model: type[Model], index: Index) -> None:
    """Declare a cache with one row for each entry of this model. The ledger keeps it up by itself."""
    INDEXES[model] = index

    def rows(view: Reader) -> Rows:
        return (index.row(each.doc, each.seq, stamp(each.at)) for each in all_entries(view, model))

    declare_cache(Cache(index.table, rows))


def save_row(tx: Writer, table: sa.Table, row: dict[str, Any]) -> None:
    """Update a cache's row, or add it."""
    if tx.connection.execute(table.update().where(table.c.seq == row["seq"]), row).rowcount == 0:
        tx.connection.execute(table.insert(), row)


def cache_version(view: Reader) -> int:
    """Give the version of the rules that made the stored rows."""
    upgrades = view.every(Upgrade)
    return upgrades[-1].doc.caches if upgrades else 1


def _standings(view: Reader, cache: Cache) -> dict[int, str]:
    if cache.standing is None:
        return {}
    rows = view.connection.execute(raw(cache.table).order_by(cache.table.c.seq))
    return {row.seq: cache.standing(row) for row in rows}


def rebuild(tx: Writer, advance: Callable[[int, int], None], *, with_indexes: bool = True) -> list[str]:
    """Make every cache anew. Give a sentence for each standing that this changed."""
    indexes = {index.table for index in INDEXES.values()}
    caches = [each for each in all_caches() if with_indexes or each.table not in indexes]
    changes = []
    last = tx.began_at.seq if tx.began_at else 0
    for done, cache in enumerate(caches):
        before = _standings(tx, cache)
        tx.connection.execute(cache.table.delete())
        rows = cache.rows(tx)
        while batch := list(islice(rows, 1 if cache.table in cache.reads else 200)):
            tx.connection.execute(cache.table.insert(), batch)
            advance(done * last + batch[-1]["seq"], len(caches) * last)
        for seq, now in _standings(tx, cache).items():
            if cache.name_of and before.get(seq) != now:
                name = cache.name_of(tx, seq)
                changes.append(
                    f"{name[0].upper()}{name[1:]} was {before.get(seq, 'not listed')}, and is {now}."
                )
    return changes
