"""How the latest pieces did the first time, and why those that failed did."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.records.queries import EXCLUSION
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.tables import stamp
from tolerances.record import PieceRecord

MOST_RECORDS = 3000  # so that the page is as quick in a busy plant
# A fail that was rolled again still failed the first time. A hot piece of a check was a true piece.
TRUE_TRIES = sa.func.coalesce(EXCLUSION, "extra").in_(("extra", "replaced", "unexplained", "provisional"))


@dataclass(frozen=True)
class FirstPass:
    pieces: int
    passed: int
    causes: list[tuple[str, int]]  # the commonest first
    cut_at: datetime | None  # if the period holds more than was looked at
    simulated: bool

    @property
    def percent(self) -> float | None:
        return 100 * self.passed / self.pieces if self.pieces else None


class FirstTry(NamedTuple):
    """A piece, as its first record gives it. It has the cause of its first fail, if any record of it failed."""

    at: str
    part: str
    revision_id: UUID | None
    lot_id: UUID | None
    shot_id: UUID | None
    simulated: bool
    cause: str | None


def first_tries(
    view: Reader, conditions: Iterable[Evidence], most: int | None = None
) -> tuple[list[FirstTry], bool]:
    """List the pieces of the latest records, newest first, and tell whether `most` records cut the list short."""
    column = inspections.c
    query = sa.select(*column[FirstTry._fields], column.piece, column.seq).where(*conditions, TRUE_TRIES)
    pieces: dict[object, FirstTry] = {}
    count = 0
    for row in streamed(view.connection, query.order_by(column.at.desc(), column.seq.desc()).limit(most)):
        at, part, revision_id, lot_id, shot_id, simulated, cause, piece, seq = tuple(row)
        key = (lot_id or shot_id, piece) if (lot_id or shot_id) and piece else seq
        later = pieces.get(key)
        pieces[key] = FirstTry(
            at, part, revision_id, lot_id, shot_id, simulated, cause or (later.cause if later else None)
        )
        count += 1
    return list(pieces.values()), count == most


def yield_of(pieces: Sequence[FirstTry], *, is_cut: bool = False) -> FirstPass:
    failed = Counter(piece.cause for piece in pieces if piece.cause)
    return FirstPass(
        pieces=len(pieces),
        passed=len(pieces) - failed.total(),
        causes=failed.most_common(5),
        cut_at=datetime.fromisoformat(min(piece.at for piece in pieces)) if is_cut else None,
        simulated=any(piece.simulated for piece in pieces),
    )


def first_pass(view: Reader, since: datetime, production: Evidence) -> FirstPass:
    pieces, is_cut = first_tries(view, [inspections.c.at >= stamp(since), production], MOST_RECORDS)
    return yield_of(pieces, is_cut=is_cut)


def recent_fails(view: Reader, since: datetime, most: int) -> list[Entry[PieceRecord]]:
    column = inspections.c
    query = sa.select(column.seq).where(column.verdict == "fail", column.at >= stamp(since), TRUE_TRIES)
    return view.by_seq(
        PieceRecord, view.connection.scalars(query.order_by(column.at.desc(), column.seq.desc()).limit(most))
    )
