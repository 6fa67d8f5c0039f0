"""Check the whole ledger, and name the first entry that was altered, removed or reordered."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import Damaged
from inspect_svc.store.caches import CACHE_VERSION, CACHES, cache_version
from inspect_svc.store.credentials import binding
from inspect_svc.store.database import streamed
from inspect_svc.store.documents import BY_KIND, Account, Credential, Lot, Restore, attachments_of
from inspect_svc.store.ledger import Reader
from inspect_svc.store.raw import as_stored, header_of, inflated, raw
from inspect_svc.store.signing import GENESIS, Checkpoint, PublicKey, link_hash
from inspect_svc.store.soundness import altered_schema, own_check
from inspect_svc.store.store import Store
from inspect_svc.store.tables import entries, files, lots, readings, secrets
from inspect_svc.workflows.exporting import Progress, no_progress
from tolerances.model import Model
from tolerances.record import Record
from tolerances.rolling.packing import digest, unpack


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


class Tampered(Exception):
    """The message names what was found."""


def name_of(header: dict[str, Any]) -> str:
    return f"Entry {header['seq']} ({header['kind']} {header['id']})"


def check_link(
    key: PublicKey, previous: bytes, header: dict[str, Any], body: bytes, claimed: bytes, signature: bytes
) -> None:
    """That one entry is as it was signed."""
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


def _digest_of(packed: bytes | None) -> str | None:
    if packed is None:
        return None
    try:
        inflated(packed[1:])
        return digest(unpack(packed))
    except (ValueError, KeyError, TypeError, IndexError, AttributeError):
        return "unreadable"


def _check_contents(
    view: Reader, row: sa.Row[Any], header: dict[str, Any], body: bytes, bound: _Bound
) -> Model:
    """What an entry binds by its hashes."""
    document = BY_KIND[row.kind].model_validate_json(body)
    if _digest_of(row.data) != (document.readings_sha256 if isinstance(document, Record) else None):
        raise Tampered(f"{name_of(header)}: its readings were altered or removed.")
    bound.readings += row.data is not None
    if isinstance(document, Credential):
        bound.secrets[row.subject, document.kind] = document.sha256
    for attachment in attachments_of(document):
        content = view.connection.scalar(
            sa.select(files.c.content).where(files.c.sha256 == attachment.sha256)
        )
        if not isinstance(content, bytes) or hashlib.sha256(content).hexdigest() != attachment.sha256:
            raise Tampered(f"{name_of(header)}: its file {attachment.name} was altered or removed.")
        bound.files.add(attachment.sha256)
    return document


def _check_chain(view: Reader, key: PublicKey, result: Verification, progress: Progress) -> _Bound:
    last, previous, bound = (
        view.connection.scalar(sa.select(sa.func.max(entries.c.seq))) or 0,
        GENESIS,
        _Bound(),
    )
    try:
        for row in streamed(view.connection, _ENTRIES):
            if row.seq != result.entries + 1:
                raise Tampered(f"Entry {result.entries + 1} was removed.")
            header, body = header_of(row), inflated(row.body)
            check_link(key, previous, header, body, row.hash, row.signature)
            if isinstance(document := _check_contents(view, row, header, body, bound), Restore):
                note = f"Entry {row.seq}, {row.at[:10]}: {row.why.rstrip('.')}."
                if lost := document.lost_checkpoint.partition(":")[0]:
                    note += f" A ledger that reached entry {lost} was given up."
                result.notes.append(note)
            previous, result.entries = row.hash, row.seq
            progress(row.seq, last)
    except (ValueError, TypeError):
        raise Tampered(
            f"Entry {result.entries + 1} was altered: it is not stored as gearqc writes it."
        ) from None
    return bound


def _check_nothing_added(view: Reader, bound: _Bound) -> None:
    for table, count in ((readings, bound.readings), (files, len(bound.files))):
        if view.connection.scalar(sa.select(sa.func.count()).select_from(table)) != count:
            raise Tampered(
                f"The {table.name} table has rows that the ledger lacks: entries were removed, or rows forged."
            )


def _check_secrets(view: Reader, bound: _Bound) -> None:
    stored = {(row.owner, row.kind): binding(row.hash) for row in view.connection.execute(raw(secrets))}
    for owner, kind in stored.keys() | bound.secrets.keys():
        if (owner, kind) not in bound.secrets:
            raise Tampered("A password, a PIN or a token was added outside gearqc. Run gearqc reindex.")
        if stored.get((owner, kind)) != bound.secrets[owner, kind]:
            account = view.last(Account, UUID(owner))
            whose = account.doc.login if account else owner
            raise Tampered(f"The {kind} of {whose} was altered or removed. Set it again, or revoke it.")


def _check_cache(view: Reader, table: sa.Table) -> None:
    stored = (row._asdict() for row in streamed(view.connection, raw(table).order_by(table.c.seq)))
    for expected, found in zip_longest(CACHES[table](view), stored):
        if expected is None:
            raise Tampered(f"The {table.name} table has rows that the ledger lacks. Run gearqc reindex.")
        if as_stored(expected) != found:
            what = (
                f"lot {view.by_seq(Lot, [expected['seq']])[0].doc.number}"
                if table is lots
                else expected.get("id", "an inspection")
            )
            raise Tampered(
                f"Entry {expected['seq']} ({what}): its row in the {table.name} table was altered or removed, "
                "or another put before it. Run gearqc reindex."
            )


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
        if cache_version(view) == CACHE_VERSION:
            for table in CACHES:
                _check_cache(view, table)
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
    """Against the installation's own key and checkpoints, and any that an auditor brings."""
    key = key or store.key.public
    result = Verification(key.fingerprint)
    try:
        # The checkpoints are read before the snapshot, so that none is ahead of it.
        _check_all(store, key, [*checkpoints, *store.anchor.checkpoints()], result, progress)
    except (Tampered, Damaged) as error:
        result.problem = str(error)
    return result
