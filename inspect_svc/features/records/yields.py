"""How the latest pieces did the first time, and why those that failed did."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from inspect_svc.features.records.queries import EXCLUSION
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.tables import stamp
from tolerances.record import PieceRecord

MOST_RECORDS = 3000  # so that the page is as quick in a busy plant
# A fail that was rolled again still failed the first time. A hot piece of a check was a true piece.
_TRUE_TRIES = sa.func.coalesce(EXCLUSION, "extra").in_(("extra", "replaced", "unexplained", "provisional"))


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


def first_pass(view: Reader, since: datetime) -> FirstPass:
    column = inspections.c
    group = sa.func.coalesce(column.lot_id, column.shot_id, type_=sa.Text)
    query = sa.select(group, column.piece, column.seq, column.cause, column.at, column.simulated)
    query = query.where(column.at >= stamp(since), _TRUE_TRIES).order_by(column.at.desc(), column.seq.desc())
    rows = view.connection.execute(query.limit(MOST_RECORDS)).all()
    causes: dict[object, str | None] = {}
    for group_id, piece, seq, cause, _, _ in rows:
        key = (group_id, piece) if group_id and piece else seq
        causes[key] = cause or causes.get(key)
    failed = Counter(filter(None, causes.values()))
    return FirstPass(
        pieces=len(causes),
        passed=len(causes) - failed.total(),
        causes=failed.most_common(5),
        cut_at=datetime.fromisoformat(rows[-1].at) if len(rows) == MOST_RECORDS else None,
        simulated=any(row.simulated for row in rows),
    )


def recent_fails(view: Reader, since: datetime, most: int) -> list[Entry[PieceRecord]]:
    column = inspections.c
    query = sa.select(column.seq).where(column.verdict == "fail", column.at >= stamp(since), _TRUE_TRIES)
    return view.by_seq(
        PieceRecord, view.connection.scalars(query.order_by(column.at.desc(), column.seq.desc()).limit(most))
    )
