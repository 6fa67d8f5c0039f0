"""Sign-ins are kept on the server, and the inspections table becomes a cache that can be rebuilt."""

import sqlalchemy as sa
from alembic import op

revision, down_revision = "0002", "0001"


def upgrade() -> None:
    op.create_table(
        "sessions",
        sa.Column("id", sa.String(32), primary_key=True),
        sa.Column("at", sa.Text, nullable=False),
    )
    if op.get_bind().dialect.name == "postgresql":
        op.execute("DROP TRIGGER IF EXISTS inspections_unchanging ON inspections")
        return
    for action in ("update", "delete", "insert"):
        op.execute(f"DROP TRIGGER IF EXISTS inspections_no_{action}")
