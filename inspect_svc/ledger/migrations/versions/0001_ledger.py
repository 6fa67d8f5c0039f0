"""The ledger, its indexes, and the triggers that refuse to change a record."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_ID = sa.String(32)


def _seq() -> sa.Column[int]:
    return sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def upgrade() -> None:
    op.create_table(
        "entries",
        _seq(),
        *_required(_ID, "id", "subject"),
        *_required(sa.Text, "kind", "label", "at", "who", "why"),
        *_required(sa.LargeBinary, "hash", "signature", "body"),
    )
    op.create_table("readings", _seq(), *_required(sa.LargeBinary, "data"))
    op.create_table(
        "files", sa.Column("sha256", sa.Text, primary_key=True), *_required(sa.LargeBinary, "content")
    )
    op.create_table(
        "inspections",
        _seq(),
        *_required(_ID, "id"),
        *_required(sa.Text, "at", "part", "feature", "verdict"),
        *_optional(_ID, "revision_id", "lot_id", "station_id", "master_id", "gauge_id", "blocks_id"),
        *_optional(sa.Integer, "piece", "cavity"),
        *_optional(sa.Text, "serial"),
        *_optional(sa.Double, "total_composite", "tooth_to_tooth", "runout", "testing_radius"),
        *_required(sa.Boolean, "counts", "provisional", "has_reason", "in_study", "simulated"),
    )
    op.create_table(
        "lots",
        _seq(),
        *_required(_ID, "id", "supplier_id"),
        *_required(sa.Text, "at", "number", "part", "state"),
        *_optional(sa.Text, "first_result"),
        *_required(sa.Integer, "sample_size", "done", "failed"),
        *_required(sa.Boolean, "simulated"),
    )
    op.create_table(
        "secrets",
        sa.Column("owner", _ID, primary_key=True),
        sa.Column("kind", sa.Text, primary_key=True),
        *_required(sa.Text, "hash"),
    )
    op.create_table("attempts", *_required(sa.Text, "key", "at"))
    op.create_table("notes", sa.Column("key", sa.Text, primary_key=True), *_required(sa.Text, "value"))
    op.create_table("outbox", _seq(), *_optional(sa.Text, "refusal"))
    for name, columns in {
        "entries_by_id": ["id"],
        "entries_by_subject": ["kind", "subject", "seq"],
        "entries_by_label": ["kind", "label", "seq"],
        "inspections_by_time": ["at", "seq"],
        "inspections_by_part": ["part", "at", "seq"],
        "inspections_by_verdict": ["verdict", "at", "seq"],
        "inspections_by_part_verdict": ["part", "verdict", "at", "seq"],
        "inspections_by_station": ["station_id", "at", "seq"],
        "inspections_by_cavity": ["cavity", "at", "seq"],
        "inspections_by_revision": ["revision_id", "feature", "seq"],
        "inspections_by_lot": ["lot_id", "seq"],
        "inspections_by_serial": ["serial"],
        "lots_by_id": ["id"],
        "lots_by_supplier": ["supplier_id", "part", "seq"],
        "lots_by_state": ["state", "seq"],
        "attempts_by_key": ["key", "at"],
    }.items():
        op.create_index(name, name.partition("_")[0], columns, unique=columns == ["id"])
    _forbid_changes({"entries": "seq", "readings": "seq", "files": "sha256", "inspections": "seq"})


def _forbid_changes(keys: dict[str, str]) -> None:
    refusal = "'a gearqc record never changes'"
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            f"CREATE FUNCTION refuse_change() RETURNS trigger AS $$BEGIN RAISE {refusal}; END$$ LANGUAGE plpgsql"
        )
        for table in keys:
            op.execute(
                f"CREATE TRIGGER {table}_unchanging BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
                "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
            )
        return
    for table, key in keys.items():
        replacing = f"WHEN EXISTS (SELECT 1 FROM {table} WHERE {key} = NEW.{key})"
        for action, when in (("UPDATE", ""), ("DELETE", ""), ("INSERT", replacing)):
            op.execute(
                f"CREATE TRIGGER {table}_no_{action.lower()} BEFORE {action} ON {table} {when} "
                f"BEGIN SELECT RAISE(ABORT, {refusal}); END"
            )
