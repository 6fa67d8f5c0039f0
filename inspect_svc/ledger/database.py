"""Connections to SQLite or PostgreSQL, and whole copies between them."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from filelock import FileLock

from inspect_svc.errors import Damaged, StoreError
from tolerances.errors import InputError

Row = sa.Row[Any]

DATABASE_FILE = "gearqc.sqlite"
_WRITERS_LOCK = 0x67656172
# Set in each transaction, since PgBouncer refuses start-up options. A time-out that the plant has set is kept.
_SETTINGS = sa.text(
    "SELECT set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), true), "
    "set_config('lock_timeout', coalesce(nullif(current_setting('lock_timeout'), '0'), '30s'), true), "
    "set_config('idle_in_transaction_session_timeout', CASE WHEN :patient THEN '0' ELSE "
    "coalesce(nullif(current_setting('idle_in_transaction_session_timeout'), '0'), '20s') END, true)"
)
_NOT_ALLOWED, _NO_SCHEMA, _CORRUPT = "42501", "3F000", ("XX001", "XX002")  # PostgreSQL's codes
_IDLE_TOO_LONG = "25P03"
_BUSY = 30  # s that a writer waits for its turn
_MENDED = ((3, 44, 6), (3, 50, 7), (3, 51, 3))  # the first SQLite of each line without the WAL-reset bug
_UNREACHABLE = "The database cannot be reached or written. Check its disk and its server, then try again."


def sqlite_url(path: Path) -> sa.URL:
    return sa.URL.create("sqlite", database=str(path))


def connect(url: str | sa.URL) -> sa.Engine:
    try:
        url = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unknown")
    if url.get_backend_name() == "sqlite" and url.database:
        engine = sa.create_engine(
            url, connect_args={"timeout": _BUSY, "isolation_level": None}, pool_size=8, max_overflow=-1
        )
        sa.event.listen(engine, "connect", _durable)
        return engine
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(
            "The database URL is not understood. Write it as postgresql://user:password@host/name."
        )
    try:
        return sa.create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            pool_size=8,
            max_overflow=40,
            # No prepared statements: PgBouncer may hand each transaction another connection.
            connect_args={"connect_timeout": url.query.get("connect_timeout", 5), "prepare_threshold": None},
        )
    except ImportError:
        raise InputError("PostgreSQL needs its driver. Install gearqc with its postgres extra.") from None


def _durable(connection: sqlite3.Connection, _: Any) -> None:
    connection.execute("PRAGMA synchronous = FULL")


@contextmanager
def failures_explained() -> Iterator[None]:
    try:
        yield
    except (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError) as error:
        # SQLite reports a table that is gone, or text that is none, as an operational error too.
        if str(error.orig if isinstance(error, sa.exc.DBAPIError) else "").startswith(
            ("no such", "Could not decode")
        ):
            raise Damaged("The database was altered. Keep a copy of it, and restore a backup.") from error
        full = any(words in str(error).lower() for words in ("disk is full", "no space left", "diskfull"))
        if full:
            raise StoreError(
                "The disk is full, so nothing was saved. Free some space and try again."
            ) from error
        raise StoreError(_UNREACHABLE) from error
    except sa.exc.DatabaseError as error:
        if str(error.orig) == "moved":
            raise StoreError("This installation has moved to PostgreSQL. Set GEARQC_DATABASE_URL.") from error
        code = getattr(error.orig, "sqlstate", None)
        if code in (_NOT_ALLOWED, _NO_SCHEMA):
            raise StoreError(
                "The database's role may not create or change gearqc's tables. Make it the owner of the database, "
                "or grant it CREATE on the schema."
            ) from error
        if code == _IDLE_TOO_LONG:
            raise StoreError("This server stalled while saving, so nothing was saved. Try again.") from error
        if type(error) is not sa.exc.DatabaseError and code not in _CORRUPT:
            raise
        raise Damaged("The database file is damaged. Keep a copy of it, and restore a backup.") from error


@contextmanager
def reading(engine: sa.Engine) -> Iterator[sa.Connection]:
    """Open one consistent view, which keeps no writer waiting."""
    with failures_explained(), engine.connect() as connection:
        if engine.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


def can_lose_a_commit(version: tuple[int, ...]) -> bool:
    """Tell whether this SQLite has the WAL-reset bug: see sqlite.org/wal.html.

    >>> [can_lose_a_commit((3, *each)) for each in ((40, 1), (44, 6), (45, 9), (50, 7), (51, 2), (51, 3))]
    [True, False, True, False, True, False]
    """
    return version < next((each for each in _MENDED if each[:2] == version[:2]), _MENDED[-1])


@contextmanager
def _alone(engine: sa.Engine) -> Iterator[None]:
    """Keep other writers out until the commit has returned.

    SQLite checkpoints at the end of a commit, after it has let the next writer in. The bug needs the two to meet.
    """
    if engine.name != "sqlite" or not can_lose_a_commit(sqlite3.sqlite_version_info):
        yield
        return
    try:
        held = FileLock(f"{engine.url.database}.lock").acquire(_BUSY, poll_interval=0.002)
    except OSError as error:  # a time-out is one too
        raise StoreError(_UNREACHABLE) from error
    with held:
        yield


@contextmanager
def writing(engine: sa.Engine, *, patient: bool = False) -> Iterator[sa.Connection]:
    """Open a transaction that is the only writer, across all servers: the ledger is one chain.

    PostgreSQL ends one whose server has frozen, unless it is `patient`: an upgrade or a copy may pause for long.
    """
    with failures_explained(), _alone(engine), engine.begin() as connection:
        if engine.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(_SETTINGS, {"patient": patient})
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
        yield connection


def streamed(connection: sa.Connection, query: sa.Select[Any]) -> Iterator[sa.Row[Any]]:
    """Give the rows of `query`, a few in memory at a time."""
    yield from connection.execute(query.execution_options(yield_per=100))


def copy_rows(source: sa.Connection, target: sa.Connection) -> None:
    """Copy every row into the empty tables of a database at the same version."""
    old = sa.MetaData()
    new = sa.MetaData()
    old.reflect(source)
    new.reflect(target)
    for name, table in new.tables.items():
        if name == "alembic_version":
            continue
        batch = 5 if name == "files" else 200
        for rows in source.execute(
            sa.select(old.tables[name]).execution_options(yield_per=batch)
        ).partitions():
            target.execute(table.insert(), [row._asdict() for row in rows])
