"""A check gear's rolls, whether its bench is ready, and the checks that were out."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal
from uuid import UUID

import sqlalchemy as sa

from inspect_svc.features.benches.models import CheckGear, CheckOut, GoodCheck
from inspect_svc.features.records.evidence import any_of
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.queries import VOIDED, digest_of
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import CLOCK_SLACK
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.kinds import kind_of
from inspect_svc.ledger.tables import entries
from tolerances.record import Record

Fault = Literal["due", "out"]


def _rolls(gear_id: UUID) -> sa.Select[int]:
    filed_under = sa.select(entries.c.seq).where(
        entries.c.kind == kind_of(Record).name, entries.c.subject == gear_id
    )
    return sa.select(inspections.c.seq).where(inspections.c.seq.in_(filed_under), ~VOIDED)


def check_rolls(
    view: Reader, gear: Entry[CheckGear], most: int, *more: sa.ColumnElement[bool]
) -> list[Entry[Record]]:
    """List the latest rolls that gave every value, newest first."""
    column = inspections.c
    whole = [column[name].is_not(None) for name in names_checked(gear.doc)]
    query = _rolls(gear.subject).where(*whole, *more).order_by(column.seq.desc()).limit(most)
    return view.by_seq(Record, view.connection.scalars(query))


def names_checked(gear: CheckGear) -> tuple[str, ...]:
    return ("total_composite", "tooth_to_tooth", *(["testing_radius"] if gear.size else []))


def was_rolled_before(view: Reader, record: Record) -> bool:
    """Tell whether these very readings are on record, of any gear."""
    return bool(record.fingerprint) and any_of(view, (inspections.c.digest == digest_of(record)) & ~VOIDED)


def last_good(view: Reader, gear: Entry[CheckGear], before: int) -> GoodCheck | None:
    outs = [each.doc.record_seq for each in view.every(CheckOut) if each.doc.check_gear.id == gear.subject]
    found = check_rolls(view, gear, 1, inspections.c.seq < before, inspections.c.seq.not_in(outs))
    return next((GoodCheck(id=each.id, seq=each.seq, at=each.doc.at) for each in found), None)


@dataclass(frozen=True)
class CheckGearState:
    gear: Entry[CheckGear]
    last: Entry[Record] | None
    fault: Fault | None

    @property
    def due_at(self) -> datetime | None:
        return self.last.doc.at + timedelta(hours=self.gear.doc.hours) if self.last else None


def check_gear_state(view: Reader, gear: Entry[CheckGear], at: datetime) -> CheckGearState:
    last = next(iter(check_rolls(view, gear, 1)), None)
    if not (gear.doc.active and gear.doc.limits):
        return CheckGearState(gear, last, None)
    if last and last.doc.study and last.doc.study.within is False:
        return CheckGearState(gear, last, "out")
    # A check from the future is a wrong clock's, and must not last for ever.
    is_fresh = last and -CLOCK_SLACK <= at - last.doc.at < timedelta(hours=gear.doc.hours)
    return CheckGearState(gear, last, None if is_fresh else "due")


def check_gears_of(
    view: Reader, station_id: UUID | None, gauge_id: UUID | None = None
) -> list[Entry[CheckGear]]:
    """List those in use at a station; or, for a roll that names none, at the stations that have this gauge."""
    in_use = (each for each in view.current(CheckGear) if each.doc.active)
    if station_id:
        return [each for each in in_use if each.doc.station_id == station_id]
    return [each for each in in_use if view.latest(Station, each.doc.station_id).doc.gauge_id == gauge_id]


def check_gear_fault(
    view: Reader, station_id: UUID | None, gauge_id: UUID | None, at: datetime
) -> Fault | None:
    faults = {check_gear_state(view, each, at).fault for each in check_gears_of(view, station_id, gauge_id)}
    return "out" if "out" in faults else "due" if "due" in faults else None


@dataclass(frozen=True)
class Outage:
    """Checks that were out, with no good one between them. The first one names their look-back."""

    first: Entry[CheckOut]
    last: Entry[CheckOut]
    last_good: GoodCheck | None


def outages(view: Reader) -> list[Outage]:
    found: dict[tuple[UUID, UUID | None], Outage] = {}
    for out in view.every(CheckOut):
        if view.last(Void, out.doc.record_id):
            continue
        good, gear_id = out.doc.last_good, out.doc.check_gear.id
        key = (gear_id, good.id if good else None)
        if good and view.last(Void, good.id):
            good = last_good(view, view.latest(CheckGear, gear_id), good.seq)
        found[key] = Outage(found[key].first if key in found else out, out, good)
    return list(found.values())
