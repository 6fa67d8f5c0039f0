"""Hashes of passwords, PINs and tokens. They stay out of the ledger, which auditors read, but an entry binds each."""

import hashlib
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.ledger.entries import Reader, Writer
from inspect_svc.ledger.models import Credential
from inspect_svc.ledger.tables import secrets

_SECRET = sa.select(secrets.c.hash).where(
    secrets.c.owner == sa.bindparam("owner"), secrets.c.kind == sa.bindparam("kind")
)


def binding(hashed: str) -> str:
    return hashlib.sha256(str(hashed).encode(errors="replace")).hexdigest()


def secret_of(view: Reader, owner: UUID, kind: str) -> str | None:
    """Give the stored hash, but only if it is the one that the ledger last signed for this owner."""
    hashed: str | None = view.connection.scalar(_SECRET, {"owner": owner, "kind": kind})
    signed = [entry.doc.sha256 for entry in view.signed(Credential, owner) if entry.doc.kind == kind]
    return hashed if hashed and signed and signed[-1] == binding(hashed) else None


def set_secret(tx: Writer, owner: UUID, kind: str, hashed: str | None) -> None:
    tx.connection.execute(secrets.delete().where(secrets.c.owner == owner, secrets.c.kind == kind))
    if hashed:
        tx.connection.execute(secrets.insert(), {"owner": owner, "kind": kind, "hash": hashed})
    tx.append(Credential(kind=kind, sha256=binding(hashed) if hashed else None), owner)


def owners_of(view: Reader, kind: str) -> list[UUID]:
    return list(view.connection.scalars(sa.select(secrets.c.owner).where(secrets.c.kind == kind)))


def adopt_unbound_secrets(tx: Writer) -> list[str]:
    """Sign the secrets that no entry binds, as 1.0.0 left them, once.

    After that, one that was never bound is removed.
    """
    bound = {(entry.subject, entry.doc.kind) for entry in tx.signed(Credential)}
    found = [row for row in tx.connection.execute(secrets.select()) if (row.owner, row.kind) not in bound]
    for owner, kind, hashed in found:
        if bound:
            set_secret(tx, owner, kind, None)
        else:
            tx.append(Credential(kind=kind, sha256=binding(hashed)), owner, "as found at the upgrade")
    done = "removed, since no entry binds them" if bound else "signed as they were found"
    return [f"Passwords, PINs and tokens that were {done}: {len(found)}."] if found else []
