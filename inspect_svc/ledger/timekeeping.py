"""Keep the ledger's times in the order of its entries, whatever the clock does.

A clock that is a little behind the last entry is passed over. One that is set back further leaves a `ClockStep`, and
`in_order` then reads all that was dated later as having come just before it.
"""

import logging
from collections.abc import Callable, Iterable
from copy import copy
from datetime import datetime, timedelta
from typing import Any, TypeVar

import sqlalchemy as sa

from inspect_svc.errors import StoreError
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.models import ClockStep
from inspect_svc.ledger.tables import entries
from inspect_svc.ledger.working_state import WorkingState

SLACK = timedelta(minutes=1)  # two servers' clocks may differ by this
LONG_GAP = timedelta(days=30)
_FAR_BACK, _MUCH_WORK = timedelta(days=1), 2000  # entries
_TICK = timedelta(microseconds=1)
_AT = sa.select(entries.c.at).where(entries.c.seq == sa.bindparam("seq"))
_LAST_AT = sa.select(entries.c.at).order_by(entries.c.seq.desc()).limit(1)
# A floor PC's entries bear the server's times too.
_OWN_TIME: WorkingState[datetime] = WorkingState("clock", datetime)
LAST_LEAP: WorkingState[tuple[datetime, datetime]] = WorkingState("clock leapt", tuple[datetime, datetime])

log = logging.getLogger("gearqc.clock")
E = TypeVar("E", bound=Entry[Any])
InOrder = Callable[[datetime, int], datetime]


def not_before(latest: datetime | None, now: datetime) -> datetime:
    return latest + _TICK if latest and timedelta(0) <= latest - now <= SLACK else now


def latest_time(view: Reader) -> datetime | None:
    if view.replica:
        return _OWN_TIME.get(view)
    at = view.connection.scalar(_LAST_AT)
    return datetime.fromisoformat(at) if at else None


def _is_unlikely(tx: Writer) -> bool:
    """Tell whether the clock is too far back to be a correction, as with a flat battery or a mistyped year."""

    def is_after(seq: int, margin: timedelta) -> bool:
        at = tx.connection.scalar(_AT, {"seq": seq})
        return bool(at) and datetime.fromisoformat(at) > tx.now + margin

    return is_after(1, LONG_GAP) or is_after(tx.last_seq - _MUCH_WORK, _FAR_BACK)


def follow_the_clock(tx: Writer, *, regardless: bool, leapt_from: datetime | None) -> None:
    """Settle a transaction's time. `leapt_from` is given if this process saw the clock jump ahead."""
    latest = latest_time(tx)
    tx.now = not_before(latest, tx.now)
    if latest and tx.now < latest:
        # A floor PC goes on whatever its clock says, since the server dates its records.
        if not (regardless or tx.replica) and _is_unlikely(tx):
            raise StoreError(
                f"The server's clock says {tx.now:%Y-%m-%d}, and the records go on to {latest:%Y-%m-%d}. Nothing is "
                "saved. Set the clock; or if it is right, run gearqc resume."
            )
        log.warning("The clock went back, from %s to %s.", latest, tx.now)
        tx.append(ClockStep(was=latest))
    elif was := leapt_from or (latest if latest and tx.now - latest > LONG_GAP else None):
        LAST_LEAP.set(tx, (was, tx.now))


def note_own_time(tx: Writer) -> None:
    if tx.replica and tx.written:
        _OWN_TIME.set(tx, tx.now)


def in_order(view: Reader) -> InOrder:
    """Give what turns a time, with the seq of the entry that gave it, into one that can be compared with any other."""
    steps = [(each.seq, each.doc.was, each.at) for each in view.every(ClockStep)]

    def ordered(at: datetime, seq: int) -> datetime:
        for step, was, now in steps:
            # The last minute is left free for a roll that was begun before the step was noticed.
            floor = now - 2 * SLACK
            if seq < step and at > floor:
                at = floor + SLACK * ((min(at, was) - floor) / (was - floor))
        return at

    return ordered


def by_their_times(view: Reader, found: Iterable[E]) -> list[E]:
    """Sort entries whose documents have an `at`, and give each the time that `in_order` does."""
    ordered, dated = in_order(view), []
    for entry in found:
        if (at := ordered(entry.doc.at, entry.seq)) != entry.doc.at:
            entry = copy(entry)
            vars(entry)["doc"] = entry.doc.model_copy(update={"at": at})
        dated.append(entry)
    return sorted(dated, key=lambda entry: entry.doc.at)
