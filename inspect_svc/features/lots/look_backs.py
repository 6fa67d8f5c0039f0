"""Which lots were measured with equipment that cannot be trusted for that time."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.lots.causes import Cause, causes
from inspect_svc.features.lots.models import LookBackDecision, Lot
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.records.evidence import any_of, seqs_of
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.tables import stamp


@dataclass(frozen=True)
class LookBack:
    """What a cause touched, and what has been decided about it."""

    cause: Cause
    rolls: dict[UUID | None, int]  # by lot; None is outside any lot
    decisions: dict[UUID, Entry[LookBackDecision]]

    @property
    def undecided(self) -> list[UUID]:
        return [lot for lot in self.rolls if lot and lot not in self.decisions]

    def bars(self, lot_id: UUID) -> bool:
        """Tell whether it stands in the way of this lot's release: it is undecided, or recalled the lot."""
        decision = self.decisions.get(lot_id)
        return decision is None or decision.doc.action == "recalled"

    @property
    def measured_with(self) -> str:
        return f"{self.cause.equipment.doc.name}, {self.cause.clause}"


def look_back(
    view: Reader, cause: Cause, lot: Entry[Lot] | None = None, *, awaited: bool = False
) -> LookBack:
    """Work out a look-back: whole, or of one `lot` only, or only of the lots whose decision is `awaited`."""
    column = inspections.c
    query = (
        sa.select(column.lot_id, sa.func.count().label("rolls"), sa.func.max(column.seq).label("last"))
        .where(cause.touched)
        .group_by(column.lot_id)
        .order_by(sa.func.min(column.seq))
    )
    if lot:
        query = query.where(column.lot_id == lot.id)
    elif awaited:
        query = query.where(column.lot_id.in_(sa.select(lots.c.id).where(lots.c.awaits_look_back)))
    elif not cause.of_station and (starts := [start for start, _ in cause.periods if start]):
        query = query.where(column.filed >= stamp(min(starts)))
    found = view.connection.execute(query).all() if cause.periods else []
    rolls: dict[UUID | None, int] = {row.lot_id: row.rolls for row in found}
    decisions = {entry.doc.lot_id: entry for entry in view.about(LookBackDecision, cause.id)}
    # A decision weighed the rolls that were known then, and no others.
    for row in found:
        decision = decisions.get(row.lot_id)
        if decision and decision.seq < row.last and decision.doc.action != "recalled":
            del decisions[row.lot_id]
    # Parts that were called back stay so until an engineer says otherwise.
    for lot_id, decision in decisions.items():
        if decision.doc.action == "recalled" and (lot is None or lot.id == lot_id):
            rolls.setdefault(lot_id, 0)
    return LookBack(cause, rolls, decisions)


def look_backs(view: Reader, lot: Entry[Lot] | None = None, *, awaited: bool = False) -> list[LookBack]:
    """List the look-backs that take in any roll."""
    found = (look_back(view, cause, lot, awaited=awaited) for cause in causes(view))
    return [each for each in found if each.rolls]


def _doubted(view: Reader, cause: Cause, among: Evidence) -> Evidence:
    """Select what a look-back leaves in doubt. A decision of no effect clears the records that its lot had then."""
    column = inspections.c
    decisions = {entry.doc.lot_id: entry for entry in view.about(LookBackDecision, cause.id)}
    cleared = {lot_id: entry.seq for lot_id, entry in decisions.items() if entry.doc.action == "no_effect"}
    touched = among & cause.touched
    if not cleared:
        return touched
    query = sa.select(column.lot_id, sa.func.max(column.seq)).where(touched).group_by(column.lot_id)
    clear = [lot_id for lot_id, last in view.connection.execute(query).all() if last < cleared.get(lot_id, 0)]
    return touched & (column.lot_id.is_(None) | column.lot_id.not_in(clear))


def equipment_doubts(view: Reader, among: Evidence) -> list[str]:
    """Say which equipment that measured any of these records cannot be trusted for that time."""
    return [cause.doubt for cause in causes(view) if any_of(view, _doubted(view, cause, among))]


def doubts_by_seq(view: Reader, among: Evidence) -> dict[int, list[str]]:
    """Say the same of each record that is in doubt, by its entry."""
    doubts: dict[int, list[str]] = {}
    for cause in causes(view):
        for seq in seqs_of(view, _doubted(view, cause, among)):
            doubts.setdefault(seq, []).append(cause.doubt)
    return doubts


def equipment_doubts_at(view: Reader, equipment_id: UUID, at: datetime) -> list[str]:
    """Say why this equipment cannot be trusted for that moment."""
    return [each.doubt for each in causes(view) if each.equipment.subject == equipment_id and each.covers(at)]


def lot_doubts(view: Reader, lot: Entry[Lot]) -> list[str]:
    """Say which equipment stands in the way of the lot's release."""
    return [each.cause.doubt for each in look_backs(view, lot) if each.bars(lot.id)]
