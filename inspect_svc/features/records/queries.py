"""Which records count. The `uncounted` table keeps the answers, for pages, charts and exports to ask."""

from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.records.tables import inspections, uncounted
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.tables import entries
from tolerances.quality.lots import Exclusion
from tolerances.record import PieceRecord

TWIN = inspections.alias("other")
_voids = entries.alias("voids")
EXCLUSION = sa.select(uncounted.c.aside).where(uncounted.c.seq == inspections.c.seq).scalar_subquery()
# A true measurement of a gear that no other record stands for.
MEASURES_A_GEAR = ~sa.exists().where(uncounted.c.seq == inspections.c.seq, uncounted.c.aside != "extra")
SAME_READINGS = TWIN.c.digest == inspections.c.digest
_EXCLUSION_AT = sa.select(uncounted.c.aside).where(uncounted.c.seq == sa.bindparam("seq"))


def is_voided(table: sa.FromClause) -> sa.Exists:
    return sa.exists().where(_voids.c.kind == "void", _voids.c.subject == table.c.id).correlate(table)


VOIDED = is_voided(inspections)

TWIN_STANDS = sa.and_(sa.func.coalesce(TWIN.c.aside, "extra") == "extra", ~is_voided(TWIN))
_OWN_EXCLUSION = sa.case((VOIDED, "void"), else_=inspections.c.aside)

# Those of a `PieceRoll`, in its order.
ROLL_COLUMNS: list[Any] = [
    *inspections.c["id", "piece", "feature", "verdict", "cavity", "has_reason", "serial"],
    _OWN_EXCLUSION.label("own_exclusion"),
    inspections.c.seq,
]
_OUTSIDE_LOTS = sa.select(
    sa.case(
        (_OWN_EXCLUSION.is_not(None), _OWN_EXCLUSION),
        (sa.exists().where(TWIN.c.replaces == inspections.c.id, TWIN_STANDS), "replaced"),
        (sa.exists().where(SAME_READINGS, TWIN.c.lot_id.is_not(None), TWIN_STANDS), "duplicate"),
        (
            sa.exists().where(
                SAME_READINGS, TWIN.c.lot_id.is_(None), TWIN.c.seq > inspections.c.seq, TWIN_STANDS
            ),
            "duplicate",
        ),
    )
).where(inspections.c.seq == sa.bindparam("seq"))
_LATEST_TWINS = (
    sa.select(TWIN.c.seq)
    .where(TWIN.c.digest == sa.bindparam("digest"), TWIN.c.lot_id.is_(None), TWIN_STANDS)
    .order_by(TWIN.c.seq.desc())
    .limit(2)
)


def digest_of(record: PieceRecord) -> str | None:
    return record.fingerprint and record.fingerprint[:24]


def own_exclusion(record: PieceRecord) -> Exclusion | None:
    """Say why this record can never count, whatever else is on record."""
    codes = {flag.code for flag in record.flags}
    if record.verdict == "invalid":
        return "invalid"
    if record.study:
        return "study"
    if record.returned:
        return "returned"
    if "duplicate" in codes:
        return "duplicate"
    if codes & {"verdict_differs", "unfit_equipment", "retired"}:
        return "unconfirmed"
    if record.provisional:
        return "provisional"
    return "extra" if codes & {"late", "surplus"} else None


def exclusion_outside_lots(view: Reader, seq: int) -> Exclusion | None:
    """Say why a record outside any lot does not count.

    Of the same readings sent twice, a lot's or else the later count: they may have been sent to mend a typo.
    """
    exclusion: Exclusion | None = view.connection.scalar(_OUTSIDE_LOTS, {"seq": seq})
    return exclusion


def exclusion_of(view: Reader, seq: int) -> Exclusion | None:
    """Say why the inspection in this entry does not count; None if it does."""
    exclusion: Exclusion | None = view.connection.scalar(_EXCLUSION_AT, {"seq": seq})
    return exclusion


def keep_uncounted(tx: Writer, was: dict[int, Exclusion], now: dict[int, Exclusion]) -> None:
    for seq, _ in was.items() - now.items():
        tx.connection.execute(uncounted.delete().where(uncounted.c.seq == seq))
    if added := now.items() - was.items():
        tx.connection.execute(
            uncounted.insert(), [{"seq": seq, "aside": exclusion} for seq, exclusion in added]
        )


def recount_outside_lots(tx: Writer, entry: Entry[PieceRecord], in_a_lot: bool) -> None:
    """Update which records count, of those that this one bears on, now that it is saved or voided."""
    seqs = set(tx.connection.scalars(_LATEST_TWINS, {"digest": digest_of(entry.doc)}))
    if not in_a_lot:
        seqs.add(entry.seq)
        if corrected := entry.doc.replaces and tx.find(PieceRecord, entry.doc.replaces):
            seqs.add(corrected.seq)
    was = {seq: exclusion for seq in seqs if (exclusion := exclusion_of(tx, seq))}
    keep_uncounted(
        tx, was, {seq: exclusion for seq in seqs if (exclusion := exclusion_outside_lots(tx, seq))}
    )


def digests_outside_lots(view: Reader, lot_id: UUID) -> set[str]:
    """Give those of a lot's readings that a record outside any lot has too."""
    query = sa.select(TWIN.c.digest).where(
        inspections.c.lot_id == lot_id, SAME_READINGS, TWIN.c.lot_id.is_(None)
    )
    return set(view.connection.scalars(query))


def count_by_verdict(view: Reader) -> dict[str, int]:
    query = sa.select(inspections.c.verdict, sa.func.count().label("records")).group_by(inspections.c.verdict)
    return {row.verdict: row.records for row in view.connection.execute(query)}
