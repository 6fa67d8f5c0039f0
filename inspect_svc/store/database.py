"""Connections to SQLite or PostgreSQL, and whole copies between them."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from inspect_svc.errors import StoreError
from tolerances.errors import InputError

DATABASE_FILE = "gearqc.sqlite"
_WRITERS_LOCK = 0x67656172


def sqlite_url(path: Path) -> sa.URL:
    return sa.URL.create("sqlite", database=str(path))


def connect(url: str | sa.URL) -> sa.Engine:
    try:
        url = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        url = sa.URL.create("unknown")
    if url.get_backend_name() == "sqlite" and url.database:
        engine = sa.create_engine(
            url, connect_args={"timeout": 30, "isolation_level": None}, pool_size=8, max_overflow=-1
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
            connect_args={"connect_timeout": 5, "options": "-c synchronous_commit=on -c lock_timeout=30s"},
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
        full = any(words in str(error).lower() for words in ("disk is full", "no space left", "diskfull"))
        if full:
            raise StoreError(
                "The disk is full, so nothing was saved. Free some space and try again."
            ) from error
        raise StoreError(
            "The database cannot be reached or written. Check its disk and its server, then try again."
        ) from error
    except sa.exc.DatabaseError as error:
        if str(error.orig) == "moved":
            raise StoreError("This installation has moved to PostgreSQL. Set GEARQC_DATABASE_URL.") from error
        if type(error) is not sa.exc.DatabaseError:
            raise
        raise StoreError("The database file is damaged. Keep a copy of it, and restore a backup.") from error


@contextmanager
def reading(engine: sa.Engine) -> Iterator[sa.Connection]:
    """One consistent view, which keeps no writer waiting."""
    with failures_explained(), engine.connect() as connection:
        if engine.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def writing(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that is the only writer, across all servers: the ledger is one chain."""
    with failures_explained(), engine.begin() as connection:
        lock = (
            "BEGIN IMMEDIATE" if engine.name == "sqlite" else f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})"
        )
        connection.exec_driver_sql(lock)
        yield connection


def streamed(connection: sa.Connection, query: sa.Select[Any]) -> Iterator[sa.Row[Any]]:
    """The rows of `query`, a few in memory at a time."""
    yield from connection.execute(query.execution_options(yield_per=100))


def copy_rows(source: sa.Connection, target: sa.Connection) -> None:
    """Every row, into the empty tables of a database at the same version."""
    old, new = sa.MetaData(), sa.MetaData()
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
