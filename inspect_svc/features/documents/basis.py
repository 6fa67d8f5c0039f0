"""What a claim rests on. A report, a shipment or a page of results lists it, and the claims feature examines it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.hooks import Question
from inspect_svc.ledger.entries import Reader

Evidence = sa.ColumnElement[bool]  # a condition on the table of rolls and measurements


@dataclass(frozen=True)
class Basis:
    """What a claim rests on. A fault is traced through many of these, so what takes long is given as a function."""

    # Rolls and measurements, which must not be voided, nor their equipment be put in doubt.
    records: Evidence | None = None
    # The seqs of those that it uses, where it takes only some. An issued report keeps this list.
    chosen: Callable[[], Sequence[int]] | None = None
    # The imports of earlier results that it uses. An issued report keeps this list too.
    imports: Callable[[], Sequence[UUID]] = tuple
    # Equipment that gave values which are not among the records, and when.
    equipment: Sequence[tuple[UUID, datetime]] = ()
    # Lots that it describes as they stand, good or bad.
    lots: Sequence[UUID] = ()
    # Lots that it certifies, whose releases must be valid.
    releases: Sequence[UUID] = ()
    # The seqs of other entries that it repeats. A later one than the claim puts the claim out of date.
    entries: Sequence[int] = ()
    # Faults that only its own feature can see, as sentences.
    own_faults: Callable[[], Sequence[str]] = tuple
    # It was worked out from the entries before this one. None is now.
    as_of: int | None = None

    def as_issued(self, seq: int, records: Sequence[int] | None, imports: Sequence[UUID]) -> "Basis":
        """Give the basis of a report that was made from the entries before `seq`, and kept this list of records.

        Without a list, as from 1.1.0, it may rest on any of the records that came before it.
        """
        chosen = None if records is None else lambda: records
        return replace(self, chosen=chosen, imports=lambda: imports, as_of=self.as_of or seq)


@dataclass(frozen=True)
class Examined:
    """What has become of a claim's basis."""

    faults: tuple[str, ...]  # why it cannot be relied on, even if it were issued again
    last_change: int  # the seq of the latest entry that bears on it
    lot_states: Mapping[str, str]  # where each lot that it describes stands, by the lot's id
    lot_news: tuple[str, ...]  # of those lots, why a release no longer holds
    notes: tuple[str, ...]  # what its reader must know of where the results came from


EXAMINE: Question[[Reader, Basis], Examined] = Question()
