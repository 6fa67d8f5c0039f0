"""The sign-ins that are open. A cookie is good only while its sign-in is here."""

from datetime import timedelta
from uuid import UUID, uuid4

import sqlalchemy as sa

from inspect_svc.store.ledger import Reader, Writer
from inspect_svc.store.tables import sessions, stamp

_LONGEST = timedelta(days=30)
_OPEN = sa.select(sessions.c.id).where(sessions.c.id == sa.bindparam("id"))


def open_sign_in(tx: Writer) -> UUID:
    tx.connection.execute(sessions.delete().where(sessions.c.at < stamp(tx.now - _LONGEST)))
    tx.connection.execute(sessions.insert(), {"id": (sign_in := uuid4()), "at": stamp(tx.now)})
    return sign_in


def is_open(view: Reader, sign_in: UUID) -> bool:
    return view.connection.scalar(_OPEN, {"id": sign_in}) is not None


def end_sign_in(tx: Writer, sign_in: UUID | None = None) -> None:
    """One, or all."""
    tx.connection.execute(sessions.delete().where(sessions.c.id == sign_in) if sign_in else sessions.delete())
