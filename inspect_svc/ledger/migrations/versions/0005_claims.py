"""What a lot's row says of quarantines, and of customers who must be told."""

import sqlalchemy as sa
from alembic import op

revision, down_revision = "0005", "0004"


def upgrade() -> None:
    op.add_column("lots", sa.Column("awaits_notice", sa.Boolean()))
    op.add_column("lots", sa.Column("quarantined", sa.Boolean()))
    op.add_column("lots", sa.Column("resubmits_id", sa.String(32)))
    op.create_index("lots_by_notice", "lots", ["awaits_notice"])
    op.create_index("lots_by_quarantine", "lots", ["quarantined"])
    op.create_index("lots_by_resubmitted", "lots", ["resubmits_id"])
