"""The ledger's own tables. Any table is the ledger, is bound by a hash in it, is a cache, or is working state."""

from datetime import UTC, datetime
from typing import Any
from uuid import UUID

import sqlalchemy as sa


def stamp(moment: datetime) -> str:
    """Give uTC in one fixed form, which sorts as text and hashes the same on every database."""
    return moment.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="microseconds") + "Z"


class Id(sa.TypeDecorator[UUID]):
    impl = sa.String(32)
    cache_ok = True

    def process_bind_param(self, value: UUID | None, dialect: Any) -> str | None:
        return value.hex if value else None

    def process_result_value(self, value: str | None, dialect: Any) -> UUID | None:
        return UUID(value) if value else None


metadata = sa.MetaData()
# The `info` of a table that no record, verdict or release rests on, and that the ledger says nothing of.
WORKING_STATE = {"working_state": True}

entries = sa.Table(
    "entries",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("id", Id, nullable=False),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("subject", Id, nullable=False),
    sa.Column("label", sa.Text, nullable=False),
    sa.Column("at", sa.Text, nullable=False),
    sa.Column("who", sa.Text, nullable=False),
    sa.Column("why", sa.Text, nullable=False),
    sa.Column("body", sa.LargeBinary, nullable=False),
    sa.Column("hash", sa.LargeBinary, nullable=False),
    sa.Column("signature", sa.LargeBinary, nullable=False),
    sa.Index("entries_by_id", "id", unique=True),
    sa.Index("entries_by_subject", "kind", "subject", "seq"),
    sa.Index("entries_by_label", "kind", "label", "seq"),
)

readings = sa.Table(
    "readings",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("data", sa.LargeBinary, nullable=False),
)

files = sa.Table(
    "files",
    metadata,
    sa.Column("sha256", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

secrets = sa.Table(
    "secrets",
    metadata,
    sa.Column("owner", Id, primary_key=True),
    sa.Column("kind", sa.Text, primary_key=True),
    sa.Column("hash", sa.Text, nullable=False),
)

notes = sa.Table(
    "notes",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
    info=WORKING_STATE,
)

outbox = sa.Table(
    "outbox",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("refusal", sa.Text),
    info=WORKING_STATE,
)
