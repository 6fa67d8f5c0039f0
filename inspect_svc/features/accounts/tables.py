"""Open sign-ins and wrong tries. They are working state, and no record rests on them."""

import sqlalchemy as sa

from inspect_svc.ledger.tables import WORKING_STATE, Id, metadata

attempts = sa.Table(
    "attempts",
    metadata,
    sa.Column("key", sa.Text, nullable=False),
    sa.Column("at", sa.Text, nullable=False),
    sa.Index("attempts_by_key", "key", "at"),
    info=WORKING_STATE,
)

sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("at", sa.Text, nullable=False),
    info=WORKING_STATE,
)
