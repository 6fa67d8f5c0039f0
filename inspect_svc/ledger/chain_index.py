"""What this process has seen of the signed chain.

A signature shows that an entry is true, but not that a query missed none. So the chain is followed link by link, and
what lets someone in or releases a lot is held against the list of all that it holds.
"""

import hashlib
import threading
from array import array
from collections import defaultdict
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import Damaged
from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.kinds import numerous_kinds
from inspect_svc.ledger.raw import header_of, inflated, raw
from inspect_svc.ledger.signing import GENESIS, HEADER, Checkpoint, PublicKey, link_hash
from inspect_svc.ledger.tables import entries

IF_ALTERED = "Run gearqc verify. Then keep this data folder, and restore the latest backup into a new one."
IF_BEHIND = "Restore the latest backup into a new folder, or run gearqc resume to go on with this ledger."

_BETWEEN = (
    raw(entries)
    .where(entries.c.seq.between(sa.bindparam("first"), sa.bindparam("last")))
    .order_by(entries.c.seq)
)


def _fingerprint(row: Any) -> int:
    """Give a row's fingerprint, which is the same for a raw row and a parsed one."""
    values = (getattr(row, name) for name in HEADER)
    header = repr([value.hex if isinstance(value, UUID) else value for value in values]).encode()
    body = row.body if isinstance(row.body, bytes) else b""
    return int.from_bytes(hashlib.blake2b(header + body, digest_size=8).digest(), signed=True)


def _is_linked(previous: bytes, row: sa.Row[Any]) -> bool:
    try:
        return bool(link_hash(previous, header_of(row), inflated(row.body)) == row.hash)
    except (ValueError, TypeError):
        return False


class ChainIndex:
    """An index of the signed chain, which any thread may use. It takes 16 bytes an entry."""

    def __init__(self, key: PublicKey) -> None:
        self._key = key
        self._lock = threading.Lock()
        self.seq = 0
        self._hash = GENESIS
        self._numerous = numerous_kinds()
        self._broken_at: int | None = None
        self.is_filling = False  # in the background, so that it cannot yet vouch for a list
        # Pairs of seq and fingerprint, by kind and subject; under None, all of that kind.
        self._seen: dict[tuple[str, str | None], array[int]] = defaultdict(lambda: array("q"))

    def catch_up(self, connection: sa.Connection, head: int) -> None:
        """Follow the chain to `head`, which must be committed."""
        with self._lock:
            unchecked: Any = None  # one signature vouches for all the links before it
            try:
                rows = (
                    streamed(connection, _BETWEEN.params(first=self.seq + 1, last=head))
                    if head > self.seq
                    else ()
                )
                for row in rows:
                    if self._follows(row):
                        unchecked = row
                    else:
                        self._broken_at = self._broken_at or self.seq + 1
                    self._take(row)
            finally:
                if unchecked is not None and not self._is_signed(unchecked):
                    self._broken_at = self._broken_at or unchecked.seq
            if self._broken_at:
                raise Damaged(f"The ledger was altered at or before entry {self._broken_at}. {IF_ALTERED}")

    def confirm_each(self, connection: sa.Connection, rows: list[Any]) -> None:
        """Check that `rows` are as they were signed, which needs no index. It cannot show that none is missing."""
        if self._broken_at:
            raise Damaged(f"The ledger was altered at or before entry {self._broken_at}. {IF_ALTERED}")
        for seq in (row.seq for row in rows):
            *before, own = connection.execute(_BETWEEN, {"first": seq - 1, "last": seq}).all()
            if not (_is_linked(before[0].hash if before else GENESIS, own) and self._is_signed(own)):
                raise Damaged(f"Entry {seq} was altered or forged. {IF_ALTERED}")

    def _follows(self, row: sa.Row[Any]) -> bool:
        return _is_linked(self._hash, row) and bool(row.seq == self.seq + 1)

    def _is_signed(self, row: sa.Row[Any]) -> bool:
        return self._key.signed(Checkpoint(row.seq, row.hash.hex()).message, row.signature)

    def _take(self, row: sa.Row[Any]) -> None:
        self.seq = row.seq
        self._hash = row.hash if isinstance(row.hash, bytes) else b""
        seen = (row.seq, _fingerprint(row))
        if row.kind not in self._numerous:
            self._seen[row.kind, None].extend(seen)
        if row.kind not in self._numerous or row.subject != row.id:
            self._seen[row.kind, row.subject].extend(seen)

    def confirm(self, kind: str, subject: UUID | None, rows: list[Any], head: int) -> None:
        """Check that `rows` are all the chain's entries of this kind and subject up to `head`, and are unchanged."""
        with self._lock:
            seen = self._seen.get((kind, subject.hex if subject else None), array("q")).tolist()
        expected = [pair for pair in zip(seen[::2], seen[1::2], strict=True) if pair[0] <= head]
        if expected != sorted((row.seq, _fingerprint(row)) for row in rows if row.seq <= head):
            what = kind.replace("_", " ")
            raise Damaged(f"A stored {what} entry was altered, hidden or forged. {IF_ALTERED}")
