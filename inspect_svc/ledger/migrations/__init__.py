"""Alembic migrations. A released one never changes."""

from pathlib import Path

import sqlalchemy as sa

# Oldest first. Listed, so that a start need not import Alembic to learn that nothing is to do.
VERSIONS = ["0001", "0002", "0003", "0004", "0005", "0006", "0007"]


def version_of(connection: sa.Connection) -> str | None:
    """Give the database's revision, or None if it is empty."""
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def migrate(connection: sa.Connection, version: str | None = None) -> None:
    """Bring the database to `version`, or the newest, inside the connection's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    command.upgrade(config, version or VERSIONS[-1])
