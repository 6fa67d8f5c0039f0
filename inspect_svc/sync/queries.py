"""The queries of a floor PC's outbox, and of the server that answers it."""

from collections.abc import Collection
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.records.models import PIECE_KINDS
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Reader, Writer
from inspect_svc.ledger.tables import entries, outbox
from tolerances.record import PieceRecord


def count_waiting(view: Reader) -> tuple[int, int]:
    """Count how many records the server does not have yet, and how many of those it has refused."""
    count, refused = view.connection.execute(
        sa.select(sa.func.count(), sa.func.count(outbox.c.refusal))
    ).one()
    return count, refused


def waiting_seqs(view: Reader) -> list[int]:
    return list(view.connection.scalars(sa.select(outbox.c.seq).order_by(outbox.c.seq)))


def mark_delivered(tx: Writer, seq: int) -> None:
    tx.connection.execute(outbox.delete().where(outbox.c.seq == seq))


def mark_refused(tx: Writer, seq: int, refusal: str) -> None:
    tx.connection.execute(outbox.update().where(outbox.c.seq == seq).values(refusal=refusal))


def queue_all_again(tx: Writer, kinds: Collection[str]) -> None:
    tx.connection.execute(outbox.delete())
    made = sa.select(entries.c.seq).where(entries.c.kind.in_(kinds))
    tx.connection.execute(outbox.insert().from_select(["seq"], made))


def stamps_of(view: Reader, kinds: Collection[str]) -> list[Row]:
    """List the seq, the kind and the time of each entry of these kinds."""
    return list(
        view.connection.execute(sa.select(*entries.c["seq", "kind", "at"]).where(entries.c.kind.in_(kinds)))
    )


def entry_row(view: Reader, seq: int) -> Row:
    return view.connection.execute(entries.select().where(entries.c.seq == seq)).one()


def entry_rows(view: Reader, after: int, upto: int, kinds: Collection[str]) -> list[Row]:
    query = entries.select().where(entries.c.seq.between(after + 1, upto), entries.c.kind.in_(kinds))
    return list(view.connection.execute(query.order_by(entries.c.seq)))


def hash_of(view: Reader, seq: int) -> str:
    return bytes(view.connection.scalar(sa.select(entries.c.hash).where(entries.c.seq == seq)) or b"").hex()


def changed_subjects(view: Reader, after: int, upto: int) -> set[UUID]:
    """Give the subjects of these entries. Among them are the lots and runs that they bear on."""
    window = (
        entries.select()
        .where(entries.c.seq.between(after + 1, upto))
        .with_only_columns(entries.c.kind, entries.c.subject)
    )
    changed = set()
    for kind, subject in view.connection.execute(window.distinct()).all():
        if kind in (*PIECE_KINDS, "amendment", "decision"):
            changed.add(subject)
        elif kind == "void":
            changed.add(view.get(PieceRecord, subject).subject)
    return changed
