"""What a selection of pieces goes by."""

import sqlalchemy as sa
from alembic import op

revision, down_revision = "0007", "0006"


def upgrade() -> None:
    op.add_column("shots", sa.Column("rechecks_id", sa.String(32)))
    op.add_column("runs", sa.Column("mold", sa.Text()))
    op.add_column("runs", sa.Column("press", sa.Text()))
    op.add_column("runs", sa.Column("trial", sa.Boolean()))
    op.add_column("lots", sa.Column("press", sa.Text()))
    op.add_column("lots", sa.Column("molded_from", sa.Text()))
    op.add_column("lots", sa.Column("molded_until", sa.Text()))
    op.create_index("lots_by_mold", "lots", ["mold", "part", "id"])
    op.create_index("lots_by_press", "lots", ["press", "part", "id"])
