"""Which results are another tester's."""

import sqlalchemy as sa
from alembic import op

revision, down_revision = "0006", "0005"


def upgrade() -> None:
    op.add_column("inspections", sa.Column("reported", sa.Boolean()))
