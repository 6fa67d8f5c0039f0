"""The caches of runs and of their checks."""

import sqlalchemy as sa

from inspect_svc.ledger.tables import Id, metadata

shots = sa.Table(
    "shots",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),  # of its first record
    sa.Column("id", Id, nullable=False),
    sa.Column("run_id", Id, nullable=False),
    sa.Column("summary", sa.Text, nullable=False),  # a `Check`, as JSON
    sa.Column("rechecks_id", Id),  # the hot shot whose pieces these are
    sa.Index("shots_by_id", "id"),
    sa.Index("shots_by_run", "run_id", "seq"),
)

runs = sa.Table(
    "runs",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("id", Id, nullable=False),
    sa.Column("number", sa.Text, nullable=False),
    sa.Column("mold_id", Id, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("due_at", sa.Text),
    sa.Column("unsorted", sa.Boolean, nullable=False),  # it made suspect parts that nobody has sorted
    sa.Column("mold", sa.Text),
    sa.Column("press", sa.Text),
    sa.Column("trial", sa.Boolean),
    sa.Index("runs_by_id", "id"),
    sa.Index("runs_by_number", "number"),
    sa.Index("runs_by_state", "state", "seq"),
    sa.Index("runs_by_mold", "mold_id"),
)
