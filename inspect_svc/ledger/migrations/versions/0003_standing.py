"""The caches say which rolls count and whether a release holds. The next start fills them from the ledger."""

import sqlalchemy as sa
from alembic import op

revision, down_revision = "0003", "0002"


def upgrade() -> None:
    for name in ("counts", "provisional", "in_study"):
        op.drop_column("inspections", name)
    for table, name, kind in (
        ("inspections", "filed", sa.Text()),
        ("inspections", "digest", sa.Text()),
        ("inspections", "replaces", sa.String(32)),
        ("inspections", "aside", sa.Text()),
        ("inspections", "rolled", sa.Boolean()),
        ("inspections", "value", sa.Double()),
        ("lots", "holds", sa.Boolean()),
        ("lots", "awaits_look_back", sa.Boolean()),
        ("lots", "switching", sa.Text()),
        ("lots", "mold", sa.Text()),
        ("lots", "words", sa.Text()),
    ):
        op.add_column(table, sa.Column(name, kind))
    op.create_index("inspections_by_filing", "inspections", ["filed"])
    op.create_index("inspections_by_digest", "inspections", ["digest", "lot_id", "seq"])
    op.create_index("inspections_by_replaced", "inspections", ["replaces"])
    op.create_index("lots_by_number", "lots", ["number", "seq"])
    op.create_index("lots_by_holding", "lots", ["holds", "seq"])
    op.create_index("lots_by_look_back", "lots", ["awaits_look_back"])
    op.create_table(
        "uncounted",
        sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("aside", sa.Text, nullable=False),
    )
