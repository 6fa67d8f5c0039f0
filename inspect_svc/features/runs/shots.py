"""A run's checks. The `shots` table keeps each one's summary."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from pydantic import TypeAdapter

from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.records.evidence import any_of
from inspect_svc.features.records.models import PIECE_KINDS
from inspect_svc.features.records.queries import ROLL_COLUMNS, VOIDED, digest_of
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.tables import shots
from inspect_svc.ledger.caches import save_row
from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.models import ClockStep
from inspect_svc.ledger.tables import entries
from inspect_svc.ledger.timekeeping import InOrder, in_order
from inspect_svc.ledger.working_state import WorkingState
from tolerances.part import Part
from tolerances.quality.lots import PieceRoll, Tally
from tolerances.quality.runs import Check
from tolerances.quality.sampling import Plan
from tolerances.record import PieceRecord, Shot
from tolerances.rolling.evaluation import one_verdict

_CHECK = TypeAdapter(Check)
_IN_SHOT = inspections.c.shot_id == sa.bindparam("shot")
_ROWS = sa.select(*ROLL_COLUMNS, inspections.c.at).where(_IN_SHOT).order_by(inspections.c.seq)
_OF_RUN = sa.select(shots.c.summary).where(shots.c.run_id == sa.bindparam("run")).order_by(shots.c.seq.desc())
_SHOTS_SINCE = (
    sa.select(inspections.c.shot_id)
    .join(entries, entries.c.seq == inspections.c.seq)
    .where(
        entries.c.kind.in_(PIECE_KINDS),
        entries.c.subject == sa.bindparam("run"),
        entries.c.seq > sa.bindparam("seq"),
    )
)
# What may change a check that gets no new record.
_UPSET_SINCE = (
    sa.select(entries.c.seq)
    .where(
        entries.c.kind.in_(("void", "clock_step", "upgrade")),
        entries.c.label == "",
        entries.c.seq > sa.bindparam("seq"),
    )
    .limit(1)
)
_parsed = lru_cache(maxsize=8192)(_CHECK.validate_json)
SERVERS_CHECKS: WorkingState[list[str]] = WorkingState("run", list[str])  # of each run


@dataclass(frozen=True)
class _ShotTally(Tally):
    """It has room for a piece from each open cavity, and wants only those that are in turn."""

    asked: Mapping[str, int] = field(default_factory=dict)

    def wanted(self, name: str) -> int:
        return self.asked.get(name, self.plan.sample_size)


def _tally(rows: list[Any], shot: Shot, part: Part) -> Tally:
    count = len(shot.cavities)
    plan = Plan(scheme="all", lot_size=count, sample_size=count, accept=0, reject=1)
    # Two pieces that begin a shot at once may each have seen another turn, so the cavity says which piece it is.
    pieces = {cavity: piece for piece, cavity in enumerate(shot.cavities, 1)}
    rolls = (replace(PieceRoll(*row[:-1]), piece=pieces.get(row.cavity, row.piece)) for row in rows)
    # Hot parts are the rule at a press, so here they count.
    counted = (replace(roll, exclusion=None) if roll.exclusion == "provisional" else roll for roll in rolls)
    features = tuple(data.name for data in part.feature_data)
    further = {each.name: None if each.name in shot.in_full else each.sample_size for each in part.further}
    asked = {
        name: 0 if name in shot.not_due else min(further.get(name) or count, shot.in_turn or count)
        for name in (*features, *further)
    }
    return _ShotTally(plan, features, {}, {}, further=further, asked=asked).plus(counted)


def shot_tally(view: Reader, shot: Shot, part: Part) -> Tally:
    return _tally(list(view.connection.execute(_ROWS, {"shot": shot.id})), shot, part)


def shot_records(view: Reader, shot_id: UUID, most: int | None = None) -> list[Entry[PieceRecord]]:
    """List a shot's records, oldest first. A floor PC has only its own."""
    query = sa.select(inspections.c.seq).where(_IN_SHOT).order_by(inspections.c.seq).limit(most)
    return view.by_seq(PieceRecord, view.connection.scalars(query, {"shot": shot_id}))


def is_unheard(record: PieceRecord) -> bool:
    return any(flag.code == "unheard" for flag in record.flags)


def shot_row(view: Reader, first: Entry[PieceRecord]) -> dict[str, Any]:
    shot = first.doc.shot
    assert shot is not None
    rows = list(view.connection.execute(_ROWS, {"shot": shot.id}))
    sample = _tally(rows, shot, first.doc.part)
    times = {row.id: datetime.fromisoformat(row.at) for row in rows}
    hot = {row.id for row in rows if row.own_exclusion == "provisional"}
    counted = list(sample.counted.values())
    fails = [roll for roll in (*counted, *sample.extra_fails) if roll.verdict == "fail"]
    asked = max(map(sample.wanted, sample.names))
    taken = {
        piece: cavity
        for piece, cavity in enumerate(shot.cavities, 1)
        if piece <= asked or piece in sample.pieces
    }
    by_cavity = {cavity: sample.pieces.get(piece, "invalid") for piece, cavity in taken.items()}
    by_cavity |= {roll.cavity: "fail" for roll in fails if roll.cavity}
    count = len(shot.cavities)
    # How many pieces, from the first, each was asked of or gave unasked.
    reach = {name: max(sample.wanted(name), sample.unbroken[name]) for name in sample.names}
    gaps = {
        name: tuple(cavity for piece, cavity in taken.items() if (piece, name) not in sample.counted)
        for name in sample.names
    }

    def falls_short(name: str, of: int) -> bool:
        return reach[name] < min(sample.further.get(name) or of, of)

    # Nobody elsewhere could answer a fail before it had arrived.
    failed = (view.get(PieceRecord, roll.id) for roll in fails)
    arrivals = (each.at for each in failed if is_unheard(each.doc))
    check = Check(
        id=shot.id,
        began=min(times.values()),
        at=max(times.values()),
        outcome=one_verdict(by_cavity.values()),
        complete=not any(map(sample.next_piece, sample.names)),
        failed_at=max(arrivals, default=min((times[roll.id] for roll in fails), default=None)),
        provisional=any(roll.id in hot for roll in counted),
        rechecks=shot.rechecks,
        by_cavity=by_cavity,
        records=len(rows),
        failed_on=tuple(sorted({roll.feature for roll in fails})),
        sampled=tuple(name for name in sample.names if reach[name] < count),
        redone=sum(roll.exclusion == "replaced" for roll in sample.dropped_fails),
        whole=not any(falls_short(name, count) for name in sample.names),
        left_out=tuple(name for name in shot.not_due if falls_short(name, shot.in_turn or count)),
        gaps={name: cavities for name, cavities in gaps.items() if cavities},
        fails=tuple(sorted({(roll.cavity, roll.feature) for roll in fails if roll.cavity})),
        failed_cold=any(roll.id not in hot for roll in fails),
        unheard=is_unheard(first.doc),
    )
    return {
        "seq": first.seq,
        "id": shot.id,
        "run_id": shot.run.id,
        "rechecks_id": shot.rechecks,
        "summary": _CHECK.dump_json(check).decode(),
    }


def shot_rows(view: Reader) -> Iterator[dict[str, Any]]:
    first = sa.func.min(inspections.c.seq)
    query = (
        sa.select(first)
        .where(inspections.c.shot_id.is_not(None))
        .group_by(inspections.c.shot_id)
        .order_by(first)
    )
    for row in streamed(view.connection, query):
        yield shot_row(view, view.by_seq(PieceRecord, row)[0])


def refresh_shot(tx: Writer, shot_id: UUID) -> None:
    row = shot_row(tx, shot_records(tx, shot_id, 1)[0])
    save_row(tx, shots, row)


def summaries_of(view: Reader, run_id: UUID, most: int | None = None) -> list[str]:
    """List the summaries of a run's checks, the latest first."""
    return list(view.connection.scalars(_OF_RUN.limit(most), {"run": run_id}))


def _at_its_times(check: Check, ordered: InOrder, seq: int) -> Check:
    began, at = ordered(check.began, seq), ordered(check.at, seq)
    failed_at = check.failed_at and ordered(check.failed_at, seq)
    if (began, at, failed_at) == (check.began, check.at, check.failed_at):
        return check
    return replace(check, began=began, at=at, failed_at=failed_at)


def _read_checks(view: Reader, run_id: UUID, query: sa.Select[Any]) -> dict[UUID, Check]:
    rows = view.connection.execute(query.add_columns(shots.c.seq), {"run": run_id}).all()
    ordered = in_order(view) if view.every(ClockStep) else None
    checks = ((_parsed(row.summary), row.seq) for row in reversed(rows))
    return {check.id: _at_its_times(check, ordered, seq) if ordered else check for check, seq in checks}


def _all_checks(view: Reader, run_id: UUID) -> dict[UUID, Check]:
    """A long run has thousands, so only those are read again that have had a record since."""
    key, last = ("checks", run_id), view.last_seq
    seen, found = view.lasting.get(key, (0, {}))
    if not 0 < seen <= last or view.connection.scalar(_UPSET_SINCE, {"seq": seen}):
        found = _read_checks(view, run_id, _OF_RUN)
    elif changed := set(view.connection.scalars(_SHOTS_SINCE, {"seq": seen, "run": run_id})):
        own = sa.select(shots.c.summary).where(shots.c.id.in_(changed))
        found = found | _read_checks(view, run_id, own.order_by(shots.c.seq.desc()))
    # What a writer has added may yet be rolled back.
    if not isinstance(view, Writer):
        view.lasting[key] = last, found
    return dict(found)


def checks_of(view: Reader, run_id: UUID, most: int | None = None) -> list[Check]:
    """List a run's checks, oldest first.

    A floor PC adds the server's list, which has the other stations' checks and any voids.
    """
    found = _read_checks(view, run_id, _OF_RUN.limit(most)) if most else _all_checks(view, run_id)
    for sent in map(_parsed, (view.replica and SERVERS_CHECKS.get(view, run_id)) or ()):
        own = found.get(sent.id)
        if own is None:
            found[sent.id] = sent
        elif sent.records >= own.records:
            # Its own times, since its events are by the same clock.
            came_late = sent.failed_at and sent.failed_at > sent.at
            failed_at = sent.failed_at if came_late else sent.failed_at and (own.failed_at or own.at)
            found[sent.id] = replace(sent, began=own.began, at=own.at, failed_at=failed_at)
    return sorted(found.values(), key=lambda check: check.began)


def has_twin_in_a_run(view: Reader, record: PieceRecord) -> bool:
    column = inspections.c
    twins = sa.select(column.seq).where(
        column.digest == (digest_of(record) or ""),
        column.shot_id.is_not(None),
        sa.func.coalesce(column.aside, "provisional") == "provisional",
        ~VOIDED,
    )
    return view.connection.scalar(twins.limit(1)) is not None


def of_run(run_id: UUID, last_shot: UUID | None = None) -> Evidence:
    """Select the records of a run's checks, up to `last_shot`."""
    checks = sa.select(shots.c.id).where(shots.c.run_id == run_id)
    if last_shot:
        last = sa.select(shots.c.seq).where(shots.c.id == last_shot).correlate(None).scalar_subquery()
        checks = checks.where(shots.c.seq <= last)
    return inspections.c.shot_id.in_(checks)


def any_simulated(view: Reader, checks: list[Check]) -> bool:
    shots = inspections.c.shot_id.in_([check.id for check in checks])
    return any_of(view, shots & inspections.c.simulated)


def runs_checked_by(view: Reader, records: Evidence) -> list[UUID]:
    """List the runs that any of these records is a check of, oldest first."""
    query = sa.select(shots.c.run_id).where(shots.c.id.in_(sa.select(inspections.c.shot_id).where(records)))
    return list(view.connection.scalars(query.group_by(shots.c.run_id).order_by(sa.func.min(shots.c.seq))))
