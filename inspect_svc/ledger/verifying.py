"""Check the whole ledger, and name the first entry that was altered, removed or reordered."""

import hashlib
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from operator import attrgetter
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import Damaged
from inspect_svc.ledger.caches import CACHE_VERSION, Cache, all_caches, cache_version
from inspect_svc.ledger.credentials import binding
from inspect_svc.ledger.database import streamed
from inspect_svc.ledger.entries import INDEXES, Reader
from inspect_svc.ledger.entry_checks import Sound, Tampered, checked_entries, name_of
from inspect_svc.ledger.kinds import kind_of
from inspect_svc.ledger.models import Credential, FloorFolder, Restore, attachments_of
from inspect_svc.ledger.raw import as_stored, raw
from inspect_svc.ledger.signing import Checkpoint, PublicKey
from inspect_svc.ledger.soundness import altered_schema, own_check
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.tables import entries, files, readings, secrets
from inspect_svc.progress import Progress, no_progress
from tolerances.model import Model


@dataclass
class Verification:
    """`problem` is the first sign of tampering. `differences` are results that today's software would not give."""

    key: str
    entries: int = 0
    recomputed: int = 0
    problem: str | None = None
    differences: list[str] = field(default_factory=list)
    different: int = 0
    checkpoint: str | None = None
    notes: list[str] = field(default_factory=list)  # what an auditor should know of an intact ledger


_ENTRIES = (
    raw(entries)
    .add_columns(readings.c.data)
    .outerjoin(readings, readings.c.seq == entries.c.seq)
    .order_by(entries.c.seq)
)


@dataclass
class _Bound:
    """What the entries bind in other tables."""

    readings: int = 0
    files: set[str] = field(default_factory=set)
    secrets: dict[tuple[str, str], str | None] = field(default_factory=dict)
    wrong_row: Tampered | None = None  # the first, in any index


def _check_files(view: Reader, entry: Sound, document: Model, bound: _Bound) -> None:
    for attachment in attachments_of(document):
        content = view.connection.scalar(
            sa.select(files.c.content).where(files.c.sha256 == attachment.sha256)
        )
        if content is None and view.replica:
            continue
        if not isinstance(content, bytes) or hashlib.sha256(content).hexdigest() != attachment.sha256:
            raise Tampered(f"{name_of(entry.header)}: its file {attachment.name} was altered or removed.")
        bound.files.add(attachment.sha256)


def _note_of(header: dict[str, Any], restore: Restore) -> str:
    note = f"Entry {header['seq']}, {header['at'][:10]}: {header['why'].rstrip('.')}."
    if lost := restore.lost_checkpoint.partition(":")[0]:
        note += f" A ledger that reached entry {lost} was given up."
    return note


def _check_chain(view: Reader, key: PublicKey, result: Verification, progress: Progress) -> _Bound:
    """Check every entry. The indexes are compared on the way, so that no entry is read twice."""
    last = view.connection.scalar(sa.select(sa.func.max(entries.c.seq))) or 0
    bound = _Bound()
    tables = [index.table for index in INDEXES.values()] if _has_our_caches(view) else []
    indexed = {table.name: _stored_rows(view, table) for table in tables}
    for entry in checked_entries(key, streamed(view.connection, _ENTRIES), last):
        if isinstance(entry, Tampered):
            raise entry
        bound.readings += entry.has_readings
        if entry.document is not None:
            _check_files(view, entry, entry.document, bound)
        if isinstance(entry.document, Credential):
            bound.secrets[entry.header["subject"].hex, entry.document.kind] = entry.document.sha256
        if isinstance(entry.document, Restore):
            result.notes.append(_note_of(entry.header, entry.document))
        if indexed and entry.index_row and not bound.wrong_row:
            name, row = entry.index_row
            if next(indexed[name], None) != row:
                bound.wrong_row = _wrong_row(name, row["seq"], entry.header["id"])
        result.entries = entry.header["seq"]
        progress(result.entries, last)
    for name, rows in indexed.items():
        if not bound.wrong_row and next(rows, None):
            bound.wrong_row = _added_rows(name)
    return bound


def _check_nothing_added(view: Reader, bound: _Bound) -> None:
    for table, count in ((readings, bound.readings), (files, len(bound.files))):
        if view.connection.scalar(sa.select(sa.func.count()).select_from(table)) != count:
            raise Tampered(
                f"The {table.name} table has rows that the ledger lacks: entries were removed, or rows forged."
            )


def _name_of_owner(view: Reader, owner: UUID) -> str:
    first = view.find(Model, owner)
    label = kind_of(first.model).label if first else ""
    return str(attrgetter(label)(view.latest(first.model, owner).doc)) if first and label else ""


def _check_secrets(view: Reader, bound: _Bound) -> None:
    stored = {(row.owner, row.kind): binding(row.hash) for row in view.connection.execute(raw(secrets))}
    for owner, kind in stored.keys() | bound.secrets.keys():
        if (owner, kind) not in bound.secrets:
            raise Tampered("A password, a PIN or a token was added outside gearqc. Run gearqc reindex.")
        if stored.get((owner, kind)) != bound.secrets[owner, kind]:
            whose = _name_of_owner(view, UUID(owner)) or owner
            raise Tampered(f"The {kind} of {whose} was altered or removed. Set it again, or revoke it.")


def _has_our_caches(view: Reader) -> bool:
    try:
        return cache_version(view) == CACHE_VERSION
    except (ValueError, TypeError, zlib.error):
        return False  # the chain's own check names that entry


def _stored_rows(view: Reader, table: sa.Table) -> Iterator[dict[str, Any]]:
    return (row._asdict() for row in streamed(view.connection, raw(table).order_by(table.c.seq)))


def _added_rows(table: str) -> Tampered:
    return Tampered(f"The {table} table has rows that the ledger lacks. Run gearqc reindex.")


def _wrong_row(table: str, seq: int, what: object) -> Tampered:
    return Tampered(
        f"Entry {seq} ({what}): its row in the {table} table was altered or removed, "
        "or another put before it. Run gearqc reindex."
    )


def _check_cache(view: Reader, cache: Cache) -> None:
    for expected, found in zip_longest(cache.rows(view), _stored_rows(view, cache.table)):
        if expected is None:
            raise _added_rows(cache.table.name)
        if as_stored(expected) != found:
            seq = expected["seq"]
            what = cache.name_of(view, seq) if cache.name_of else expected.get("id", "an inspection")
            raise _wrong_row(cache.table.name, seq, what)


def _check_checkpoint(view: Reader, key: PublicKey, checkpoint: Checkpoint, last: int) -> None:
    if checkpoint.signature and not key.signed(checkpoint.message, checkpoint.signature):
        raise Tampered(
            f"Checkpoint {checkpoint.seq} was not signed by this key. If it was mistyped, correct it. "
            "The data folder's own are in checkpoint.txt and checkpoints.log."
        )
    if checkpoint.seq > last:
        raise Tampered(
            f"Entry {last + 1} and those after it were removed: a checkpoint names entry {checkpoint.seq}."
        )
    found = view.connection.scalar(sa.select(entries.c.hash).where(entries.c.seq == checkpoint.seq))
    if not (found or b"").hex().startswith(checkpoint.hash):
        raise Tampered(
            f"The ledger was rewritten at or before entry {checkpoint.seq}: its checkpoint has another hash."
        )


def _check_all(
    store: Store, key: PublicKey, known: list[Checkpoint], result: Verification, progress: Progress
) -> None:
    with store.read() as view:
        if fault := own_check(view.connection):
            raise Tampered(
                f"The database finds itself damaged ({fault}). Keep a copy of it, and restore a backup."
            )
        if altered := altered_schema(view.connection, store.version or ""):
            raise Tampered(f"The database's {altered} is not as gearqc made it.")
        # The chain's check shows whether the entry that says so is true.
        view.replica = view.has_any(FloorFolder)
        if view.replica:
            result.notes.append("This is a floor PC's folder. The server has the attachments.")
        bound = _check_chain(view, key, result, progress)
        for checkpoint in known:
            _check_checkpoint(view, key, checkpoint, result.entries)
        if result.entries and not known:
            result.notes.append("No checkpoint was found or given, so a cut tail would not show.")
        _check_nothing_added(view, bound)
        if store.version == "0001" and not bound.secrets:
            result.notes.append("Passwords, PINs and tokens were not checked: 1.0.0 did not sign them.")
        else:
            _check_secrets(view, bound)
        if bound.wrong_row:
            raise bound.wrong_row
        if _has_our_caches(view):
            indexes = {index.table for index in INDEXES.values()}
            for cache in all_caches():
                if cache.table not in indexes:
                    _check_cache(view, cache)
        else:
            result.notes.append(
                "The search tables are another version's, and were not checked. A start rebuilds them."
            )
        result.checkpoint = str(view.head() or "")


def verify_ledger(
    store: Store,
    key: PublicKey | None = None,
    checkpoints: Iterable[Checkpoint] = (),
    progress: Progress = no_progress,
) -> Verification:
    """Verify the ledger against the installation's own key and checkpoints, and any that an auditor brings."""
    key = key or store.key.public
    result = Verification(key.fingerprint)
    try:
        # The checkpoints are read before the snapshot, so that none is ahead of it.
        _check_all(store, key, [*checkpoints, *store.checkpoint_file.checkpoints()], result, progress)
    except (Tampered, Damaged) as error:
        result.problem = str(error)
    return result
