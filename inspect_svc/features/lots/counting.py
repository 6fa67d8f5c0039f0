"""Which of a lot's rolls count."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, cast
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import find_lot, is_canceled
from inspect_svc.features.records.queries import (
    ROLL_COLUMNS,
    SAME_READINGS,
    TWIN,
    TWIN_STANDS,
    VOIDED,
    digest_of,
    exclusion_outside_lots,
    is_voided,
    keep_uncounted,
)
from inspect_svc.features.records.tables import inspections, uncounted
from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.working_state import WorkingState
from tolerances.quality.lots import Exclusion, PieceRoll, Tally, tally
from tolerances.record import PieceRecord

_IN_LOT = inspections.c.lot_id == sa.bindparam("lot")
_FROM_SEQ = inspections.c.seq >= sa.bindparam("first")
_SAME_LOT = TWIN.c.lot_id == inspections.c.lot_id
_EARLIER = TWIN.c.seq < inspections.c.seq
_LOTS_SHARING = sa.select(TWIN.c.lot_id).where(_IN_LOT, SAME_READINGS, TWIN.c.lot_id != inspections.c.lot_id)
_KEPT = sa.select(uncounted).join(inspections, inspections.c.seq == uncounted.c.seq).where(_IN_LOT)
SERVERS_ROLLS: WorkingState[list[dict[str, Any]]] = WorkingState("lot", list)  # of each lot
_LOT_ROLLS = sa.select(*ROLL_COLUMNS).where(_IN_LOT, _FROM_SEQ).order_by(inspections.c.seq)
_SHARED_READINGS = (
    sa.select(inspections.c.id, TWIN.c.lot_id, (TWIN.c.seq < inspections.c.seq).label("earlier"))
    .join(TWIN, sa.and_(SAME_READINGS, TWIN.c.lot_id.is_not(None), TWIN.c.lot_id != inspections.c.lot_id))
    .where(_IN_LOT, _FROM_SEQ, TWIN_STANDS)
)
# A fail that was first sent to the wrong lot, and voided there, must count somewhere.
_ORPHANED_FAILS = sa.select(inspections.c.id).where(
    _IN_LOT,
    inspections.c.aside == "duplicate",
    inspections.c.verdict == "fail",
    ~VOIDED,
    ~sa.exists().where(SAME_READINGS, TWIN.c.lot_id.is_not(None), _EARLIER, TWIN_STANDS | _SAME_LOT),
    ~sa.exists().where(SAME_READINGS, _SAME_LOT, TWIN_STANDS),
)
_TWINS_IN_LOTS = (
    sa.select(*TWIN.c["lot_id", "piece", "feature", "aside"])
    .where(TWIN.c.digest == sa.bindparam("digest"), TWIN.c.lot_id.is_not(None))
    .where(sa.func.coalesce(TWIN.c.aside, "extra").in_(("extra", "provisional")), ~is_voided(TWIN))
    .order_by(TWIN.c.seq)
)


def lot_rolls(view: Reader, lot_id: UUID, first: int = 0) -> list[PieceRoll]:
    """List a lot's rolls, from entry `first`. A floor PC starts from the server's list, with other stations' too."""
    shared = view.connection.execute(_SHARED_READINGS, {"lot": lot_id, "first": first}).all()
    used = {row.id for row in shared if row.earlier and not is_canceled(view, row.lot_id)}
    own = [PieceRoll(*row) for row in view.connection.execute(_LOT_ROLLS, {"lot": lot_id, "first": first})]
    own = [
        replace(roll, exclusion="duplicate") if roll.id in used and not roll.exclusion else roll
        for roll in own
    ]
    if any(roll.exclusion == "duplicate" and roll.verdict == "fail" for roll in own):
        orphaned = set(view.connection.scalars(_ORPHANED_FAILS, {"lot": lot_id}))
        own = [replace(roll, exclusion="extra") if roll.id in orphaned else roll for roll in own]
    if not view.replica:
        return own
    known = [_received(roll) for roll in SERVERS_ROLLS.get(view, lot_id) or ()]
    ids = {roll.id for roll in known}
    return known + [roll for roll in own if roll.id not in ids]


def _tally_of(lot: Lot, rolls: list[PieceRoll]) -> Tally:
    return tally(lot.plan, lot.features, rolls, lot.further, lot.open_cavities if lot.every_cavity else ())


def lot_tally(view: Reader, lot: Entry[Lot]) -> Tally:
    return _tally_of(lot.doc, lot_rolls(view, lot.id))


def _only_adds(sample: Tally, rolls: list[PieceRoll]) -> bool:
    """Tell whether these rolls change nothing about which of the earlier ones count."""
    may_change = any(
        roll.verdict == "fail" and roll.exclusion in ("duplicate", "extra") for roll in sample.excluded
    )
    return not may_change and all((roll.piece or 0) <= sample.plan.sample_size for roll in rolls)


def running_tally(view: Reader, lot: Entry[Lot]) -> Tally:
    """Give what `lot_tally` gives, from the last tally and the rolls since.

    Use it for taking pieces, not for decisions.
    """
    if view.replica:
        return lot_tally(view, lot)
    remembered = view.remembered
    key = ("tally", lot.id)
    if key in remembered:
        last, sample = remembered[key]
        rolls = lot_rolls(view, lot.id, last.seq)
        # The last may be of a save that was rolled back, or later than this view.
        if rolls[:1] == [last] and _only_adds(sample, rolls[1:]):
            if len(rolls) > 1:
                sample = sample.plus(rolls[1:])
                remembered[key] = rolls[-1], sample
            return cast(Tally, sample)
    rolls = lot_rolls(view, lot.id)
    sample = _tally_of(lot.doc, rolls)
    if rolls:
        remembered[key] = rolls[-1], sample
    return sample


def rolls_to_send(sample: Tally) -> list[dict[str, Any]]:
    """List a lot's rolls for floor PCs. Those of 1.0.0 know no "aside", and need the last three keys."""
    return [
        {name: getattr(roll, name) for name in ("id", "piece", "feature", "verdict", "cavity", "has_reason")}
        | {
            "aside": roll.exclusion,
            "counts": roll.exclusion is None,
            "provisional": False,
            "simulated": False,
        }
        for roll in (*sample.counted.values(), *sample.excluded)
    ]


def _received(roll: dict[str, Any]) -> PieceRoll:
    counts = roll["counts"] and not roll["provisional"] and roll["verdict"] != "invalid"
    keys = {name: roll[name] for name in ("piece", "feature", "verdict", "cavity", "has_reason")}
    return PieceRoll(
        id=UUID(roll["id"]), exclusion=roll.get("aside", None if counts else "unconfirmed"), **keys
    )


def lots_sharing_readings(view: Reader, lot_id: UUID) -> set[UUID]:
    return set(view.connection.scalars(_LOTS_SHARING, {"lot": lot_id}))


def twins_in_lots(view: Reader, record: PieceRecord) -> list[sa.Row[Any]]:
    """List the rolls of lots that already have this record's readings."""
    rows = view.connection.execute(_TWINS_IN_LOTS, {"digest": digest_of(record)}).all()
    return [row for row in rows if not is_canceled(view, row.lot_id)]


def _exclusions_in_lot(sample: Tally, canceled: bool) -> dict[int, Exclusion]:
    exclusions = {roll.seq: roll.exclusion for roll in sample.excluded if roll.exclusion}
    if canceled:
        standing = [
            *sample.counted.values(),
            *(roll for roll in sample.excluded if roll.exclusion == "extra"),
        ]
        exclusions |= {roll.seq: "canceled" for roll in standing}
    exclusions.pop(0, None)  # on a floor PC, the rolls that it knows from the server's list
    return exclusions


def uncounted_rows(view: Reader) -> Iterator[dict[str, Any]]:
    @lru_cache(maxsize=256)
    def in_lot(lot_id: UUID) -> dict[int, Exclusion] | None:
        lot = find_lot(view, lot_id)
        return _exclusions_in_lot(lot_tally(view, lot), is_canceled(view, lot_id)) if lot else None

    query = sa.select(inspections.c.seq, inspections.c.lot_id).order_by(inspections.c.seq)
    for row in streamed(view.connection, query):
        exclusions = in_lot(row.lot_id) if row.lot_id else None
        exclusion = exclusion_outside_lots(view, row.seq) if exclusions is None else exclusions.get(row.seq)
        if exclusion:
            yield {"seq": row.seq, "aside": exclusion}


def recount_lot(tx: Writer, lot_id: UUID, sample: Tally, canceled: bool) -> None:
    was = {row.seq: row.aside for row in tx.connection.execute(_KEPT, {"lot": lot_id})}
    keep_uncounted(tx, was, _exclusions_in_lot(sample, canceled))


def recount_after_a_piece(tx: Writer, sample: Tally) -> None:
    """Update which rolls count.

    A new piece makes no other count again, so only those that are excluded need a look.
    """
    now = _exclusions_in_lot(sample, canceled=False)
    was: dict[int, Exclusion] = {}
    for start in range(0, len(now), 500):
        query = uncounted.select().where(uncounted.c.seq.in_(list(now)[start : start + 500]))
        was |= {row.seq: row.aside for row in tx.connection.execute(query)}
    keep_uncounted(tx, was, now)
