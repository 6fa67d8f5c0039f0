"""Runs, their shots, and the queue of alerts."""

import sqlalchemy as sa
from alembic import op

revision, down_revision = "0004", "0003"


def upgrade() -> None:
    op.add_column("inspections", sa.Column("shot_id", sa.String(32)))
    op.add_column("inspections", sa.Column("cause", sa.Text()))
    op.add_column("lots", sa.Column("run_id", sa.String(32)))
    op.create_index("inspections_by_shot", "inspections", ["shot_id", "seq"])
    op.create_index("lots_by_run", "lots", ["run_id", "seq"])
    scored = ["supplier_id", "part", "first_result", "switching", "simulated", "at", "done", "failed"]
    op.create_index("lots_by_score", "lots", scored)
    op.create_table(
        "shots",
        sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("run_id", sa.String(32), nullable=False),
        sa.Column("summary", sa.Text, nullable=False),
    )
    op.create_index("shots_by_id", "shots", ["id"])
    op.create_index("shots_by_run", "shots", ["run_id", "seq"])
    op.create_table(
        "runs",
        sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("number", sa.Text, nullable=False),
        sa.Column("mold_id", sa.String(32), nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("due_at", sa.Text),
        sa.Column("unsorted", sa.Boolean, nullable=False),
    )
    op.create_index("runs_by_id", "runs", ["id"])
    op.create_index("runs_by_number", "runs", ["number"])
    op.create_index("runs_by_state", "runs", ["state", "seq"])
    op.create_index("runs_by_mold", "runs", ["mold_id"])
    op.create_table(
        "alerts",
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("way", sa.Text, primary_key=True),
        sa.Column("at", sa.Text, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.Column("path", sa.Text, nullable=False),
        sa.Column("tries", sa.Integer, nullable=False),
        sa.Column("next_at", sa.Text),
        sa.Column("problem", sa.Text, nullable=False),
    )
    op.create_index("alerts_by_next", "alerts", ["next_at"])
