"""The cache of each lot's standing."""

import sqlalchemy as sa

from inspect_svc.ledger.tables import Id, metadata

lots = sa.Table(
    "lots",
    metadata,
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("id", Id, nullable=False),
    sa.Column("at", sa.Text, nullable=False),
    sa.Column("number", sa.Text, nullable=False),
    sa.Column("part", sa.Text, nullable=False),
    sa.Column("supplier_id", Id, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("first_result", sa.Text),
    *(sa.Column(name, sa.Integer, nullable=False) for name in ("sample_size", "done", "failed")),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("holds", sa.Boolean),
    sa.Column("awaits_look_back", sa.Boolean),
    sa.Column("switching", sa.Text),  # the severity that it was inspected at, if it moves the switching rules
    sa.Column("mold", sa.Text),
    sa.Column("words", sa.Text),  # all that a search finds it by
    sa.Column("run_id", Id),
    sa.Column("awaits_notice", sa.Boolean),  # a customer has not been told of its trouble
    sa.Column("quarantined", sa.Boolean),
    sa.Column("resubmits_id", Id),
    sa.Column("press", sa.Text),
    sa.Column("molded_from", sa.Text),  # as far as is known, none of its gears was molded before this
    sa.Column("molded_until", sa.Text),  # nor after this. Empty while it may still be filled
    sa.Index("lots_by_mold", "mold", "part", "id"),
    sa.Index("lots_by_press", "press", "part", "id"),
    sa.Index("lots_by_notice", "awaits_notice"),
    sa.Index("lots_by_quarantine", "quarantined"),
    sa.Index("lots_by_resubmitted", "resubmits_id"),
    sa.Index("lots_by_run", "run_id", "seq"),
    sa.Index("lots_by_number", "number", "seq"),
    sa.Index("lots_by_holding", "holds", "seq"),
    sa.Index("lots_by_look_back", "awaits_look_back"),
    sa.Index("lots_by_id", "id", unique=True),
    sa.Index("lots_by_supplier", "supplier_id", "part", "seq"),
    sa.Index("lots_by_state", "state", "seq"),
    # All that a scorecard sums, so that it need not fetch years of rows.
    sa.Index(
        "lots_by_score",
        "supplier_id",
        "part",
        "first_result",
        "switching",
        "simulated",
        "at",
        "done",
        "failed",
    ),
)
