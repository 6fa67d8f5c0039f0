"""The sign-ins that are open, and the wrong tries. A cookie is good only while its sign-in is here."""

from datetime import datetime, timedelta
from uuid import UUID, uuid4

import sqlalchemy as sa

from inspect_svc.features.accounts.tables import attempts, sessions
from inspect_svc.ledger.entries import Reader, Writer
from inspect_svc.ledger.tables import stamp

_LONGEST = timedelta(days=30)
_OPEN = sa.select(sessions.c.id).where(sessions.c.id == sa.bindparam("id"))


def open_sign_in(tx: Writer) -> UUID:
    tx.connection.execute(sessions.delete().where(sessions.c.at < stamp(tx.now - _LONGEST)))
    tx.connection.execute(sessions.insert(), {"id": (sign_in := uuid4()), "at": stamp(tx.now)})
    return sign_in


def is_open(view: Reader, sign_in: UUID) -> bool:
    return view.connection.scalar(_OPEN, {"id": sign_in}) is not None


def end_sign_in(tx: Writer, sign_in: UUID | None = None) -> None:
    """End one sign-in, or all of them."""
    tx.connection.execute(sessions.delete().where(sessions.c.id == sign_in) if sign_in else sessions.delete())


def count_tries(tx: Writer, key: str, since: datetime) -> int:
    """Count the tries of a login or an address, and forget every try from before `since`."""
    tx.connection.execute(attempts.delete().where(attempts.c.at < stamp(since)))
    return tx.connection.scalar(sa.select(sa.func.count()).where(attempts.c.key == key)) or 0


def add_try(tx: Writer, key: str) -> None:
    tx.connection.execute(attempts.insert(), {"key": key, "at": stamp(tx.now)})


def forget_tries(tx: Writer, key: str, at: datetime | None = None) -> None:
    """Forget all the tries under this key, or the one that was made `at` a moment."""
    own = attempts.delete().where(attempts.c.key == key)
    tx.connection.execute(own.where(attempts.c.at == stamp(at)) if at else own)
