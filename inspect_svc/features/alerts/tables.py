"""The queue of alerts. It is working state, and no record rests on it."""

import sqlalchemy as sa

from inspect_svc.ledger.tables import WORKING_STATE, metadata

alerts = sa.Table(
    "alerts",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),  # what it is about, so that it is told once
    sa.Column("way", sa.Text, primary_key=True),  # for email, with the address. 1.1.0 gave none, for all
    sa.Column("at", sa.Text, nullable=False),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("body", sa.Text, nullable=False),
    sa.Column("path", sa.Text, nullable=False),
    sa.Column("tries", sa.Integer, nullable=False),
    sa.Column("next_at", sa.Text),  # none once it is sent or given up
    sa.Column("problem", sa.Text, nullable=False),
    sa.Index("alerts_by_next", "next_at"),
    info=WORKING_STATE,
)
