"""Lots as they stand after their amendments, by id and by number."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import NotFound
from inspect_svc.features.lots.models import Amendment, Decision, Lot
from inspect_svc.features.lots.tables import lots
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.names import print_key
from tolerances.part import Part
from tolerances.quality.standing import RELEASED_STATES, UNDECIDED

# One that has since been turned down or canceled needs nothing more.
NO_LONGER_HOLDS = (lots.c.holds == sa.false()) & lots.c.state.in_((*RELEASED_STATES, *UNDECIDED))
_NUMBERED = sa.select(lots.c.id).where(lots.c.number == sa.bindparam("key")).order_by(lots.c.seq)


def amended(view: Reader, lot: Entry[Lot]) -> Entry[Lot]:
    """Make the entry that opened the lot, holding what its last amendment says."""
    amendment = view.last(Amendment, lot.id)
    return replace(lot, body=amendment.body) if amendment else lot


def lot_of(view: Reader, lot_id: UUID) -> Entry[Lot]:
    return amended(view, view.get(Lot, lot_id))


def find_lot(view: Reader, lot_id: UUID) -> Entry[Lot] | None:
    lot = view.find(Lot, lot_id)
    return lot and amended(view, lot)


def lots_at(view: Reader, seqs: Iterable[int]) -> list[Entry[Lot]]:
    return [amended(view, lot) for lot in view.by_seq(Lot, seqs)]


def decision_in_force(view: Reader, lot_id: UUID) -> Entry[Decision] | None:
    decision = view.last(Decision, lot_id)
    return None if decision is None or decision.doc.ruling == "reopened" else decision


def is_canceled(view: Reader, lot_id: UUID) -> bool:
    decision = view.last(Decision, lot_id)
    return decision is not None and decision.doc.ruling == "canceled"


def namesakes(view: Reader, number: str, besides: Collection[UUID]) -> list[Entry[Lot]]:
    """List the other lots whose numbers print like this one, oldest first."""
    key = print_key(number)
    listed = view.connection.scalars(_NUMBERED, {"key": key}).all()
    found = (find_lot(view, lot_id) for lot_id in listed if lot_id not in besides)
    return [lot for lot in found if lot and print_key(lot.doc.number) == key]


def lot_with_number(view: Reader, number: str) -> Entry[Lot] | None:
    """Find the lot of this number. A canceled lot gives its number up to the next."""
    exact = view.labeled(Lot, number)
    # The exact ones last: 1.0.0 let two lots have numbers that only print alike.
    found = namesakes(view, number, [lot.id for lot in exact]) + [amended(view, lot) for lot in exact]
    if len(found) > 1:
        found.sort(key=lambda lot: not is_canceled(view, lot.id))
    # Of two, the later: a floor PC may also hold one that a restored server has lost.
    return found[-1] if found else None


def lots_from_mold(view: Reader, supplier_id: UUID, part: str, mold: str) -> int:
    """Count how many lots so far were sampled from the same cavities."""
    same = (lots.c.supplier_id == supplier_id, lots.c.part == part.casefold(), lots.c.mold == print_key(mold))
    return view.connection.scalar(sa.select(sa.func.count()).where(*same, lots.c.state != "canceled")) or 0


def lots_in_trouble(view: Reader, most: int) -> list[Entry[Lot]]:
    """List the lots whose release no longer holds, or whose customer must be told. The latter come first."""
    query = sa.select(lots.c.seq).where(NO_LONGER_HOLDS | lots.c.awaits_notice)
    query = query.order_by(lots.c.awaits_notice.desc(), lots.c.seq.desc())
    return lots_at(view, view.connection.scalars(query.limit(most)))


def count_lots(view: Reader) -> dict[str, int]:
    """Count the lots that need someone, under the states that a search takes."""
    wanted: dict[str, sa.ColumnElement[bool]] = {state: lots.c.state == state for state in UNDECIDED}
    wanted |= {"no_longer_holds": NO_LONGER_HOLDS, "awaits_notice": lots.c.awaits_notice}
    count = sa.select(sa.func.count()).select_from(lots)
    return {state: view.connection.scalar(count.where(condition)) or 0 for state, condition in wanted.items()}


def listed_lot(view: Reader, lot_id: UUID) -> sa.Row[Any] | None:
    """Give its standing, as lists show it."""
    return view.connection.execute(lots.select().where(lots.c.id == lot_id)).first()


def canceled_lots_with_fails(view: Reader) -> list[Entry[Lot]]:
    """List the canceled lots whose fails a floor PC brought afterward, having been offline."""
    query = sa.select(lots.c.seq).where(lots.c.state == "canceled", lots.c.failed > 0)
    return lots_at(view, view.connection.scalars(query))


def lot_numbered(view: Reader, number: str) -> Entry[Lot]:
    lot = lot_with_number(view, number)
    if lot is None:
        raise NotFound(f"There is no lot {number}. Check the number.")
    return lot


def cavities_of_lot(lot: Entry[Lot] | None, part: Part) -> tuple[int, ...]:
    return (lot.doc.open_cavities if lot else ()) or tuple(range(1, part.mold.cavities + 1))


def lot_as_it_was(view: Reader, lot_id: UUID, seq: int) -> Entry[Lot]:
    """Give the lot as it stood before that entry."""
    opened = view.get(Lot, lot_id)
    earlier = [each for each in view.about(Amendment, lot_id) if each.seq < seq]
    return replace(opened, body=earlier[-1].body) if earlier else opened


def with_resubmissions(view: Reader, first: Iterable[Entry[Lot]]) -> list[Entry[Lot]]:
    """List these lots, and then those that resubmit their parts, at any remove."""
    found = {lot.id: lot for lot in first}
    new = list(found)
    while new:
        seqs = view.connection.scalars(sa.select(lots.c.seq).where(lots.c.resubmits_id.in_(new)))
        more = {lot.id: lot for lot in lots_at(view, seqs) if lot.id not in found}
        found |= more
        new = list(more)
    return list(found.values())


def quarantined_lots(view: Reader) -> list[Entry[Lot]]:
    return lots_at(view, view.connection.scalars(sa.select(lots.c.seq).where(lots.c.quarantined)))


def with_sources(view: Reader, first: Iterable[Entry[Lot]]) -> list[Entry[Lot]]:
    """List these lots, and those whose parts they resubmit, at any remove."""
    found: dict[UUID, Entry[Lot]] = {}
    waiting = list(first)
    while waiting:
        lot = waiting.pop(0)
        if lot.id not in found and lot.doc.resubmits:
            waiting += filter(None, [find_lot(view, lot.doc.resubmits.id)])
        found[lot.id] = lot
    return list(found.values())
