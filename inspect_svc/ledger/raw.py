"""Rows exactly as the database holds them. Queries match those, so checks must not look at parsed values."""

import zlib
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.ledger.signing import HEADER


def raw(table: sa.Table) -> sa.Select[Any]:
    columns: list[Any] = [
        sa.type_coerce(column, sa.types.NullType()).label(column.name) for column in table.c
    ]
    query: sa.Select[Any] = sa.select(*columns)
    return query


def as_stored(row: dict[str, Any]) -> dict[str, Any]:
    return {name: value.hex if isinstance(value, UUID) else value for name, value in row.items()}


def inflated(packed: bytes) -> bytes:
    """Decompress it, or raise `ValueError` unless all of it is one zlib stream."""
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(packed)
    except (zlib.error, TypeError):
        raise ValueError("not zlib") from None
    if stream.unused_data or not stream.eof:
        raise ValueError("not one whole stream")
    return content


def header_of(row: sa.Row[Any]) -> dict[str, Any]:
    """Give the header of a raw entry, as it was signed. Raise `ValueError` if it is stored in any other form."""
    header = {name: getattr(row, name) for name in HEADER}
    if not all(isinstance(header[name], str) for name in HEADER[1:]):
        raise ValueError("not text")
    if not isinstance(row.hash, bytes) or not isinstance(row.signature, bytes):
        raise ValueError("not bytes")
    for name in ("id", "subject"):
        header[name] = UUID(header[name])
        if header[name].hex != getattr(row, name):
            raise ValueError("not as gearqc writes an id")
    return header
