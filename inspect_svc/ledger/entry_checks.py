"""What can be checked of each entry by itself. A large ledger's entries are shared out among processes."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from itertools import islice
from types import SimpleNamespace
from typing import Any

from inspect_svc.errors import StoreError
from inspect_svc.ledger.entries import index_of
from inspect_svc.ledger.kinds import kind_named
from inspect_svc.ledger.models import attachments_of
from inspect_svc.ledger.raw import as_stored, header_of, inflated
from inspect_svc.ledger.signing import GENESIS, Checkpoint, PublicKey, link_hash
from tolerances.model import Model
from tolerances.rolling.packing import digest, unpack

WORTH_PROCESSES = 10_000  # entries: each process takes a second to start
_BATCH = 200
_BATCH_BYTES = 4_000_000
_MOST_PROCESSES = 8


class Tampered(Exception):
    """The message names what was found."""


def name_of(header: dict[str, Any]) -> str:
    return f"Entry {header['seq']} ({header['kind']} {header['id']})"


def check_link(
    key: PublicKey, previous: bytes, header: dict[str, Any], body: bytes, claimed: bytes, signature: bytes
) -> None:
    """Check that one entry is as it was signed."""
    seq = header["seq"]
    signed = key.signed(Checkpoint(seq, claimed.hex()).message, signature)
    if signed and link_hash(previous, header, body) == claimed:
        return
    if signed:
        raise Tampered(f"{name_of(header)} was altered: it no longer has its signed hash.")
    for other in range(max(1, seq - 500), seq + 500):
        if key.signed(Checkpoint(other, claimed.hex()).message, signature):
            raise Tampered(f"{name_of(header)} was reordered: it was signed as entry {other}.")
    raise Tampered(f"{name_of(header)} was rewritten or forged: this key did not sign it.")


def _digest_of(packed: bytes | None) -> str | None:
    if packed is None:
        return None
    try:
        inflated(packed[1:])
        return digest(unpack(packed))
    except (ValueError, KeyError, TypeError, IndexError, AttributeError):
        return "unreadable"


@dataclass(frozen=True)
class Sound:
    """An entry that is as it was signed."""

    header: dict[str, Any]
    has_readings: bool
    document: Model | None  # left out for a numerous kind, unless it names a file
    index_row: tuple[str, dict[str, Any]] | None  # the table that must have a row for it, and that row


def _checked(key: PublicKey, previous: bytes, row: Any) -> Sound:
    header = header_of(row)
    body = inflated(row.body)
    check_link(key, previous, header, body, row.hash, row.signature)
    kind = kind_named(row.kind)
    document = kind.model.model_validate_json(body)
    if _digest_of(row.data) != (getattr(document, kind.readings) if kind.readings else None):
        raise Tampered(f"{name_of(header)}: its readings were altered or removed.")
    index = index_of(document)
    index_row = (index.table.name, as_stored(index.row(document, row.seq, row.at))) if index else None
    is_needed = not kind.numerous or attachments_of(document)
    return Sound(header, row.data is not None, document if is_needed else None, index_row)


def _check_batch(pem: bytes, seq: int, previous: bytes, rows: list[Any]) -> list[Sound | Tampered]:
    """Check entries up to the first that is not sound. `seq` and `previous` are of the entry before them."""
    key = PublicKey(pem)
    found = list[Sound | Tampered]()
    for row in rows:
        seq += 1
        try:
            if row.seq != seq:
                raise Tampered(f"Entry {seq} was removed.")
            found.append(_checked(key, previous, row))
        except Tampered as problem:
            return [*found, problem]
        except (ValueError, TypeError):
            return [*found, Tampered(f"Entry {seq} was altered: it is not stored as gearqc writes it.")]
        previous = row.hash
    return found


def _batches(rows: Iterator[Any]) -> Iterator[tuple[int, bytes, list[Any]]]:
    seq = 0
    previous = GENESIS
    while True:
        batch = []
        size = 0
        for row in islice(rows, _BATCH):
            batch.append(SimpleNamespace(**row._asdict()))
            size += len(row.data) if isinstance(row.data, bytes) else 0
            if size > _BATCH_BYTES:
                break
        if not batch:
            return
        yield seq, previous, batch
        seq = seq + len(batch)
        previous = batch[-1].hash


def _end_with_the_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _shared_out(key: PublicKey, rows: Iterator[Any], processes: int) -> Iterator[Sound | Tampered]:
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _end_with_the_parent) as pool:
        under_way: deque[Future[list[Sound | Tampered]]] = deque()
        for batch in _batches(rows):
            under_way.append(pool.submit(_check_batch, key.pem, *batch))
            if len(under_way) > 2 * processes:
                yield from under_way.popleft().result()
        for each in under_way:
            yield from each.result()


def checked_entries(key: PublicKey, rows: Iterator[Any], count: int) -> Iterator[Sound | Tampered]:
    """Check the entries in the order of `rows`, which are about `count` raw entries with their readings."""
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES)
    # A job may have no processes of its own, and should leave the other cores to the stations.
    if count < WORTH_PROCESSES or processes == 1 or multiprocessing.current_process().daemon:
        for batch in _batches(rows):
            yield from _check_batch(key.pem, *batch)
        return
    try:
        yield from _shared_out(key, rows, processes)
    except BrokenProcessPool:
        raise StoreError(
            "The verification was not finished: one of its processes was ended, perhaps for lack of memory. "
            "That says nothing of the records. Try again."
        ) from None
