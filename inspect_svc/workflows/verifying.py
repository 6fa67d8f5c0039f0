"""Check the whole ledger, and name the first entry that was altered, removed or reordered."""

import hashlib
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import sqlalchemy as sa

from inspect_svc.store.database import streamed
from inspect_svc.store.documents import BY_KIND, Lot, attachments_of
from inspect_svc.store.indexes import inspection_row, lot_row
from inspect_svc.store.ledger import Reader, entry_of
from inspect_svc.store.signing import GENESIS, Checkpoint, PublicKey, link_hash
from inspect_svc.store.store import Store
from inspect_svc.store.tables import entries, files, inspections, lots, readings
from inspect_svc.workflows.exporting import Progress, no_progress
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


_INDEX = [column.label(f"index_{column.name}") for column in inspections.c]
_EVERYTHING = (
    sa.select(entries, readings.c.data, *_INDEX)
    .outerjoin(readings, readings.c.seq == entries.c.seq)
    .outerjoin(inspections, inspections.c.seq == entries.c.seq)
    .order_by(entries.c.seq)
)


def _check_contents(view: Reader, row: sa.Row[Any]) -> None:
    """What an entry binds by its hashes, and what is derived from it."""
    header, entry = row._asdict(), entry_of(BY_KIND[row.kind], row)
    if isinstance(entry.doc, Record):
        try:
            found = None if row.data is None else digest(unpack(row.data))
        except (ValueError, KeyError, TypeError, zlib.error):
            found = "unreadable"
        if found != entry.doc.readings_sha256:
            raise Tampered(f"{name_of(header)}: its readings were altered or removed.")
        if any(
            header[f"index_{name}"] != value for name, value in inspection_row(row.seq, entry.doc).items()
        ):
            raise Tampered(f"{name_of(header)}: its row in the inspections table was altered or removed.")
    elif isinstance(entry.doc, Lot):
        stored = view.connection.execute(lots.select().where(lots.c.seq == row.seq)).first()
        if stored is None or stored._asdict() != lot_row(view, entry_of(Lot, row)):
            raise _Derived(
                f"{name_of(header)}: the state shown for lot {entry.doc.number} does not follow from its records."
            )
    for attachment in attachments_of(entry.doc):
        content = view.connection.scalar(
            sa.select(files.c.content).where(files.c.sha256 == attachment.sha256)
        )
        if content is None or hashlib.sha256(content).hexdigest() != attachment.sha256:
            raise Tampered(f"{name_of(header)}: its file {attachment.name} was altered or removed.")


class _Derived(Tampered):
    """Reported only if no later entry turns out to be the cause."""


def _check_chain(view: Reader, key: PublicKey, result: Verification, progress: Progress) -> None:
    head, previous, derived, indexed = view.head(), GENESIS, None, 0
    try:
        for row in streamed(view.connection, _EVERYTHING):
            if row.seq != result.entries + 1:
                raise Tampered(f"Entry {result.entries + 1} was removed.")
            check_link(key, previous, row._asdict(), zlib.decompress(row.body), row.hash, row.signature)
            try:
                _check_contents(view, row)
            except _Derived as error:
                derived = derived or error
            previous, result.entries, indexed = row.hash, row.seq, indexed + (row.kind == "inspection")
            progress(row.seq, head.seq if head else 0)
    except (zlib.error, ValueError, TypeError):
        raise Tampered(f"Entry {result.entries + 1} was altered: it cannot be read.") from None
    if (
        derived is None
        and view.connection.scalar(sa.select(sa.func.count()).select_from(inspections)) != indexed
    ):
        derived = _Derived(
            "The inspections table has rows that the ledger lacks: entries were removed, or rows forged."
        )
    if derived:
        raise derived


def _check_checkpoint(view: Reader, key: PublicKey, checkpoint: Checkpoint, last: int) -> None:
    if checkpoint.signature and not key.signed(checkpoint.message, checkpoint.signature):
        raise Tampered(f"Checkpoint {checkpoint.seq} was not signed by this key.")
    if checkpoint.seq > last:
        raise Tampered(
            f"Entry {last + 1} and those after it were removed: a checkpoint names entry {checkpoint.seq}."
        )
    found = view.connection.scalar(sa.select(entries.c.hash).where(entries.c.seq == checkpoint.seq))
    if not (found or b"").hex().startswith(checkpoint.hash):
        raise Tampered(
            f"The ledger was rewritten at or before entry {checkpoint.seq}: its checkpoint has another hash."
        )


def verify_ledger(
    store: Store,
    key: PublicKey | None = None,
    checkpoints: Iterable[Checkpoint] = (),
    progress: Progress = no_progress,
) -> Verification:
    """Against the installation's own key and checkpoints, and any that an auditor brings."""
    key = key or store.key.public
    result = Verification(key.fingerprint)
    # Read before the snapshot, so that none is ahead of it.
    known = [*checkpoints, *store.anchor.checkpoints()]
    with store.read() as view:
        try:
            try:
                _check_chain(view, key, result, progress)
            except _Derived as error:
                result.problem = str(error)
            for checkpoint in known:
                _check_checkpoint(view, key, checkpoint, result.entries)
        except Tampered as error:
            result.problem = str(error)
        result.checkpoint = None if result.problem else str(view.head() or "")
    return result
