"""What starts a look-back, and which records each cause puts in doubt.

A calibration that is entered later never takes a roll out of a finding's look-back, whatever date it gives.
Only an engineer's decision on the lot, or a void of the finding, clears it.
"""

from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from itertools import pairwise
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.errors import Conflict
from inspect_svc.features.benches.models import CheckOut
from inspect_svc.features.benches.queries import Outage, outages
from inspect_svc.features.documents.basis import Evidence
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment, MasterCorrection
from inspect_svc.features.equipment.queries import history_of
from inspect_svc.features.plant.queries import start_of, zone_of
from inspect_svc.features.records.queries import VOIDED
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.tables import stamp
from reports.wording import moment

Period = tuple[datetime | None, datetime | None]


@dataclass(frozen=True)
class Cause:
    """Why a piece of equipment cannot be trusted for some time."""

    id: UUID  # of its entry. The look-back and its decisions go by this
    seq: int  # of the entry that made it a cause, which for a voided calibration is the void
    equipment: Entry[Equipment]
    clause: str  # to follow the equipment's name: "which was found out of tolerance on ..."
    doubt: str  # the same, as a sentence of its own
    details: str
    since: date | None
    periods: list[Period]
    # A station's rolls between two entries. The ledger's order is surer than its clock, and than when it called.
    of_station: tuple[UUID, int, int] | None = None

    def covers(self, at: datetime) -> bool:
        return any((start or at) <= at <= (end or at) for start, end in self.periods)

    def suspect(self, table: sa.FromClause) -> Evidence:
        used = table.c[f"{self.equipment.doc.kind}_id"] == self.equipment.subject
        used &= sa.or_(sa.false(), *(_during(period, table) for period in self.periods))
        if self.of_station is None:
            return used
        station_id, after, before = self.of_station
        between = (table.c.station_id == station_id) & (table.c.seq > after) & (table.c.seq < before)
        return (between & table.c.rolled) | (used & table.c.station_id.is_distinct_from(station_id))

    @property
    def touched(self) -> Evidence:
        """Select the records that it puts in doubt."""
        column, first = inspections.c, inspections.alias("first")
        # Readings that are sent again later are still those of their first day.
        sent_again = sa.exists().where(
            first.c.digest == column.digest, first.c.seq < column.seq, self.suspect(first)
        )
        return sa.and_(self.suspect(inspections) | sent_again, column.verdict != "invalid", ~VOIDED)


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


def _with_wrong_numbers(
    voided: Entry[Calibration], history: list[Entry[Calibration]], void_at: datetime
) -> list[Period]:
    """Give the time in which rolls were corrected by a voided calibration's numbers, unless another confirms them."""
    numbers = voided.doc.left
    if numbers is None or any(each.seq > voided.seq and each.doc.left == numbers for each in history):
        return []
    later = (each for each in history if each.seq > voided.seq and each.doc.on >= voided.doc.on)
    replaced = (each.at for each in later if each.doc.left and each.doc.left.replaces(numbers))
    return [(voided.at, min([void_at, *replaced]))]


def _of_a_calibration(view: Reader, entry: Entry[Calibration]) -> Cause:
    zone, history = zone_of(view), history_of(view, entry.subject)
    equipment, on = view.latest(Equipment, entry.subject), entry.doc.on
    doubt = f"The calibration of {equipment.doc.name} was put in doubt:"
    if void := view.last(CalibrationVoid, entry.id):
        return Cause(
            entry.id,
            void.seq,
            equipment,
            clause=f"whose calibration of {on} was voided",
            doubt=f"{doubt} the one of {on} was voided.",
            details=f"{void.who}: {void.why}",
            since=on,
            periods=_left_uncovered(entry.doc, history, zone) + _with_wrong_numbers(entry, history, void.at),
        )
    since, period = _of_a_finding(entry, history, zone)
    last_good = f"Its last good check was on {since}." if since else "It had no earlier good check."
    return Cause(
        entry.id,
        entry.seq,
        equipment,
        clause=f"which was found out of tolerance on {on}",
        doubt=f"{doubt} it was found out of tolerance on {on}.",
        details=f"{last_good} {entry.doc.as_found}",
        since=since,
        periods=[period],
    )


def _of_a_correction(view: Reader, entry: Entry[MasterCorrection]) -> Cause:
    zone, equipment = zone_of(view), view.latest(Equipment, entry.subject)
    on = entry.at.astimezone(zone).date()
    return Cause(
        entry.id,
        entry.seq,
        equipment,
        clause=f"whose tooth thickness was corrected on {on}",
        doubt=f"Size was worked out with a wrong tooth thickness of {equipment.doc.name}, corrected on {on}.",
        details=f"{entry.who}: {entry.why}",
        since=entry.doc.since.astimezone(zone).date(),
        periods=[(entry.doc.since, entry.doc.until)],
    )


def _of_a_check(view: Reader, outage: Outage) -> Cause:
    out, good, last = outage.first, outage.last_good, outage.last.doc
    zone, doc = zone_of(view), out.doc
    what = (
        f"check gear {doc.check_gear.name} out of its limits at {doc.station.name} on {moment(doc.at, zone)}"
    )
    equipment = view.latest(Equipment, out.subject)
    last_good = (
        f"The last good check was on {moment(good.at, zone)}." if good else "It had no good check before."
    )
    return Cause(
        out.id,
        out.seq,
        equipment,
        clause=f"which read {what}",
        doubt=f"The bench was put in doubt: {equipment.doc.name} read {what}.",
        details=f"{doc.found} {last_good}",
        since=good.at.astimezone(zone).date() if good else None,
        periods=[(good.at if good else None, last.at)],
        of_station=(doc.station.id, good.seq if good else 0, last.record_seq),
    )


def causes_of_checks(view: Reader) -> list[Cause]:
    return [_of_a_check(view, each) for each in outages(view)]


def causes(view: Reader) -> list[Cause]:
    remembered = view.remembered
    if causes not in remembered:
        remembered[causes] = _causes(view)
    return list(remembered[causes])


def _causes(view: Reader) -> list[Cause]:
    voided = {void.subject for void in view.every(CalibrationVoid)}
    bad = (each for each in view.every(Calibration) if each.id in voided or not each.doc.found_in_tolerance)
    return [
        *(_of_a_calibration(view, each) for each in bad),
        *(_of_a_correction(view, each) for each in view.every(MasterCorrection)),
        *causes_of_checks(view),
    ]


def cause_of(view: Reader, entry_id: UUID) -> Cause:
    found = next((each for each in causes(view) if each.id == entry_id), None)
    if found is None and view.find(CheckOut, entry_id):
        raise Conflict("This check has no look-back: its roll was voided, or an earlier check stands for it.")
    if found is None:
        view.get(Calibration, entry_id)
        raise Conflict("This calibration found the equipment in tolerance, so it has no look-back.")
    return found
