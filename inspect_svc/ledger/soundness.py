"""The database's own checks of its file, its indexes and its schema."""

from functools import cache

import sqlalchemy as sa

from inspect_svc.ledger import migrations
from inspect_svc.ledger.tables import entries, metadata

_SCHEMA = "SELECT name, type, tbl_name, sql FROM sqlite_master WHERE sql IS NOT NULL"


def own_check(connection: sa.Connection) -> str | None:
    """Give the first fault that the database finds in itself."""
    if connection.dialect.name == "sqlite":
        found = str(connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar())
        return None if found == "ok" else " ".join(found.split())[:200]
    # PostgreSQL checks an index only with its amcheck extension, which its administrator must allow.
    allowed = "SELECT has_function_privilege(to_regprocedure('bt_index_check(regclass, boolean)'), 'EXECUTE')"
    if connection.exec_driver_sql(allowed).scalar():
        check = "SELECT bt_index_check(indexrelid::regclass, true) FROM pg_index WHERE indrelid = to_regclass(:name)"
        for table in metadata.tables:
            connection.execute(sa.text(check), {"name": table})
    return None


@cache
def _sqlite_schema(version: str) -> dict[str, str]:
    with sa.create_engine("sqlite://", poolclass=sa.NullPool).begin() as connection:
        migrations.migrate(connection, version)
        return {row.name: "".join(row.sql.split()) for row in connection.exec_driver_sql(_SCHEMA)}


def altered_schema(connection: sa.Connection, version: str) -> str | None:
    """Give a table, index or trigger that is not as gearqc made it, and so may hide or change what is stored."""
    expected = _sqlite_schema(version)
    tables = set(sa.inspect(connection).get_table_names())
    for name in metadata.tables:
        if (name in tables) != (name in expected):
            return f"table {name}"
    if connection.dialect.name != "sqlite":
        return None
    for row in connection.exec_driver_sql(_SCHEMA):
        ours = row.name in expected or (
            row.type == "trigger" and row.tbl_name in expected and row.name != "moved"
        )
        if ours and expected.get(row.name) != "".join(row.sql.split()):
            return f"{row.type} {row.name}"
    return None


def touch_indexes(connection: sa.Connection) -> None:
    """Raise if an index that every request needs cannot be read. It reads one path through each."""
    for column in (entries.c.label, entries.c.subject):
        connection.execute(sa.select(column).where(entries.c.kind == "account").order_by(column).limit(1))
    connection.execute(sa.select(entries.c.id).order_by(entries.c.id).limit(1))
