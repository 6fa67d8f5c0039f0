"""Which lots were measured with equipment that cannot be trusted for that time.

A calibration that is entered later never takes a roll out of a finding's look-back, whatever date it gives.
Only an engineer's decision on the lot, or a void of the finding, clears it.
"""

from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from itertools import pairwise
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment
from inspect_svc.features.equipment.queries import history_of
from inspect_svc.features.lots.models import LookBackDecision, Lot
from inspect_svc.features.lots.tables import lots
from inspect_svc.features.plant.queries import start_of, zone_of
from inspect_svc.features.records.evidence import any_of, seqs_of
from inspect_svc.features.records.queries import VOIDED
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.tables import stamp

Period = tuple[datetime | None, datetime | None]


@dataclass(frozen=True)
class LookBack:
    """What equipment touched before it was found out of tolerance, or under a calibration that is now void."""

    calibration: Entry[Calibration]
    void: Entry[CalibrationVoid] | None
    equipment: Entry[Equipment]
    since: date | None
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
    def cause(self) -> str:
        if self.void:
            return f"whose calibration of {self.calibration.doc.on} was voided"
        return f"which was found out of tolerance on {self.calibration.doc.on}"


def _of_a_finding(
    found: Entry[Calibration], history: list[Entry[Calibration]], zone: tzinfo
) -> tuple[date | None, Period]:
    place = [entry.id for entry in history].index(found.id)
    # A good result of the same day is more likely a slip than proof that it was good until then.
    earlier = (entry.doc for entry in history if entry.seq < found.seq and entry.doc.on < found.doc.on)
    since = max((each.on for each in earlier if each.left_in_tolerance), default=None)
    # It stays suspect until a check leaves it good: a floor PC that was offline may have gone on using it.
    good_again = [entry for entry in history[place:] if entry.doc.left_in_tolerance]
    ends = (
        min(entry.at, start_of(entry.doc.on, zone, 1)) if entry.seq <= found.seq else entry.at
        for entry in good_again
    )
    return since, (start_of(since, zone) if since else None, min(ends, default=None))


def _left_uncovered(voided: Calibration, history: list[Entry[Calibration]], zone: tzinfo) -> list[Period]:
    """List the days that a voided calibration vouched for, and that no other does."""
    if not voided.left_in_tolerance:
        return []
    first = voided.on
    end = voided.due + timedelta(1)
    changes = {day for entry in history for day in (entry.doc.on, entry.doc.due + timedelta(1))}
    periods: list[Period] = []
    for start, stop in pairwise(sorted({first, end} | {day for day in changes if first < day < end})):
        last = next((entry.doc for entry in reversed(history) if entry.doc.on <= start), None)
        if last is None or not last.left_in_tolerance or last.due < start:
            periods.append((start_of(start, zone), start_of(stop, zone)))
    return periods


def _during(period: Period, table: sa.FromClause) -> sa.ColumnElement[bool]:
    """Select the rolls of a period.

    A station's clock may be wrong, but a roll was surely made before it was filed.
    """
    start, end = period
    column = table.c
    after = column.filed >= stamp(start) if start else sa.true()
    return after & (sa.or_(column.at <= stamp(end), column.filed <= stamp(end)) if end else sa.true())


def _periods(view: Reader, calibration: Entry[Calibration]) -> tuple[date | None, list[Period]]:
    zone = zone_of(view)
    history = history_of(view, calibration.subject)
    if view.last(CalibrationVoid, calibration.id):
        return calibration.doc.on, _left_uncovered(calibration.doc, history, zone)
    since, period = _of_a_finding(calibration, history, zone)
    return since, [period]


def _touched(equipment: Entry[Equipment], periods: list[Period]) -> sa.ColumnElement[bool]:
    column = inspections.c
    first = inspections.alias("first")

    def suspect(table: sa.FromClause) -> sa.ColumnElement[bool]:
        used = table.c[f"{equipment.doc.kind}_id"] == equipment.subject
        return used & sa.or_(sa.false(), *(_during(period, table) for period in periods))

    # Readings that are sent again later are still those of their first day.
    sent_again = sa.exists().where(first.c.digest == column.digest, first.c.seq < column.seq, suspect(first))
    return sa.and_(suspect(inspections) | sent_again, column.verdict != "invalid", ~VOIDED)


def look_back(
    view: Reader, calibration: Entry[Calibration], lot: Entry[Lot] | None = None, *, awaited: bool = False
) -> LookBack:
    """Work out a look-back: whole, or of one `lot` only, or only of the lots whose decision is `awaited`."""
    void = view.last(CalibrationVoid, calibration.id)
    equipment = view.latest(Equipment, calibration.subject)
    since, periods = _periods(view, calibration)
    column = inspections.c
    query = (
        sa.select(column.lot_id, sa.func.count().label("rolls"), sa.func.max(column.seq).label("last"))
        .where(_touched(equipment, periods))
        .group_by(column.lot_id)
        .order_by(sa.func.min(column.seq))
    )
    if lot:
        query = query.where(column.lot_id == lot.id)
    elif awaited:
        query = query.where(column.lot_id.in_(sa.select(lots.c.id).where(lots.c.awaits_look_back)))
    elif starts := [start for start, _ in periods if start]:
        query = query.where(column.filed >= stamp(min(starts)))
    found = view.connection.execute(query).all() if periods else []
    rolls: dict[UUID | None, int] = {row.lot_id: row.rolls for row in found}
    decisions = {entry.doc.lot_id: entry for entry in view.about(LookBackDecision, calibration.id)}
    # A decision weighed the rolls that were known then, and no others.
    for row in found:
        decision = decisions.get(row.lot_id)
        if decision and decision.seq < row.last and decision.doc.action != "recalled":
            del decisions[row.lot_id]
    # Parts that were called back stay so until an engineer says otherwise.
    for lot_id, decision in decisions.items():
        if decision.doc.action == "recalled" and (lot is None or lot.id == lot_id):
            rolls.setdefault(lot_id, 0)
    return LookBack(calibration, void, equipment, since, rolls, decisions)


def _causes(view: Reader) -> list[Entry[Calibration]]:
    voided = {void.subject for void in view.every(CalibrationVoid)}
    return [each for each in view.every(Calibration) if each.id in voided or not each.doc.found_in_tolerance]


def look_backs(view: Reader, lot: Entry[Lot] | None = None, *, awaited: bool = False) -> list[LookBack]:
    """List the look-backs that take in any roll."""
    found = (look_back(view, calibration, lot, awaited=awaited) for calibration in _causes(view))
    return [each for each in found if each.rolls]


def _doubt_text(view: Reader, cause: Entry[Calibration]) -> str:
    name = view.latest(Equipment, cause.subject).doc.name
    if view.last(CalibrationVoid, cause.id):
        return f"The calibration of {name} was put in doubt: the one of {cause.doc.on} was voided."
    return f"The calibration of {name} was put in doubt: it was found out of tolerance on {cause.doc.on}."


def touched_by(view: Reader, cause: Entry[Calibration]) -> Evidence:
    """Select the records that a look-back takes in."""
    return _touched(view.latest(Equipment, cause.subject), _periods(view, cause)[1])


def _doubted(view: Reader, cause: Entry[Calibration], among: Evidence) -> Evidence:
    """Select what a look-back leaves in doubt. A decision of no effect clears the records that its lot had then."""
    column = inspections.c
    decisions = {entry.doc.lot_id: entry for entry in view.about(LookBackDecision, cause.id)}
    cleared = {lot_id: entry.seq for lot_id, entry in decisions.items() if entry.doc.action == "no_effect"}
    touched = among & touched_by(view, cause)
    if not cleared:
        return touched
    query = sa.select(column.lot_id, sa.func.max(column.seq)).where(touched).group_by(column.lot_id)
    clear = [lot_id for lot_id, last in view.connection.execute(query).all() if last < cleared.get(lot_id, 0)]
    return touched & (column.lot_id.is_(None) | column.lot_id.not_in(clear))


def equipment_doubts(view: Reader, among: Evidence) -> list[str]:
    """Say which equipment that measured any of these records cannot be trusted for that time."""
    return [_doubt_text(view, cause) for cause in _causes(view) if any_of(view, _doubted(view, cause, among))]


def doubts_by_seq(view: Reader, among: Evidence) -> dict[int, list[str]]:
    """Say the same of each record that is in doubt, by its entry."""
    doubts: dict[int, list[str]] = {}
    for cause in _causes(view):
        text = _doubt_text(view, cause)
        for seq in seqs_of(view, _doubted(view, cause, among)):
            doubts.setdefault(seq, []).append(text)
    return doubts


def is_in_doubt_at(view: Reader, cause: Entry[Calibration], at: datetime) -> bool:
    """Tell whether a look-back takes in this moment."""
    return any((start or at) <= at <= (end or at) for start, end in _periods(view, cause)[1])


def equipment_doubts_at(view: Reader, equipment_id: UUID, at: datetime) -> list[str]:
    """Say why this equipment cannot be trusted for that moment."""
    causes = (cause for cause in _causes(view) if cause.subject == equipment_id)
    return [_doubt_text(view, cause) for cause in causes if is_in_doubt_at(view, cause, at)]


def lot_doubts(view: Reader, lot: Entry[Lot]) -> list[str]:
    """Say which equipment stands in the way of the lot's release."""
    return [_doubt_text(view, each.calibration) for each in look_backs(view, lot) if each.bars(lot.id)]
