"""Readings and files whose entries were cut from the ledger. They would collide with the entries that come next."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.entries import Writer, entry_of
from inspect_svc.ledger.kinds import numerous_kinds
from inspect_svc.ledger.models import attachments_of
from inspect_svc.ledger.tables import entries, files, readings
from tolerances.model import Model

_TRIGGERS = "SELECT name, sql FROM sqlite_master WHERE name IN ('readings_no_delete', 'files_no_delete')"


@contextmanager
def _deleting_allowed(connection: sa.Connection) -> Iterator[None]:
    """Lift the triggers that forbid deleting.

    If the block fails, so does the transaction, and the triggers are back.
    """
    if connection.dialect.name == "sqlite":
        steps = [(f"DROP TRIGGER {name}", sql) for name, sql in connection.exec_driver_sql(_TRIGGERS).all()]
    else:
        steps = [
            (f"ALTER TABLE {name} DISABLE TRIGGER USER", f"ALTER TABLE {name} ENABLE TRIGGER USER")
            for name in (readings.name, files.name)
        ]
    for off, _ in steps:
        connection.exec_driver_sql(off)
    yield
    for _, on in steps:
        connection.exec_driver_sql(on)


def remove_orphaned_rows(tx: Writer) -> None:
    """Delete readings and files that no entry binds.

    The chain must be sound, and the caller must have a backup that holds them.
    """
    rows = streamed(tx.connection, entries.select().where(entries.c.kind.not_in(numerous_kinds())))
    bound = {each.sha256 for row in rows for each in attachments_of(entry_of(Model, row).doc)}
    last = tx.connection.scalar(sa.select(sa.func.max(entries.c.seq))) or 0
    with _deleting_allowed(tx.connection):
        tx.connection.execute(readings.delete().where(readings.c.seq > last))
        for sha256 in set(tx.connection.scalars(sa.select(files.c.sha256))) - bound:
            tx.connection.execute(files.delete().where(files.c.sha256 == sha256))
