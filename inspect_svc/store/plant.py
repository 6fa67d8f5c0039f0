"""The plant as it stands in the ledger, and its days."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from uuid import UUID
from zoneinfo import ZoneInfo

from inspect_svc.ledger.entries import Reader
from inspect_svc.store.documents import Paperwork, Plant

PLANT_ID = UUID(int=1)


def plant_of(view: Reader) -> Plant:
    entry = view.last(Plant, PLANT_ID)
    return entry.doc if entry else Plant(name="", address="", timezone="UTC")


def paperwork_of(view: Reader) -> Paperwork:
    entry = view.last(Paperwork, PLANT_ID)
    return entry.doc if entry else Paperwork(paper=None, logo=None, second_person=False)


def zone_of(view: Reader) -> tzinfo:
    return ZoneInfo(plant_of(view).timezone)


def today(view: Reader) -> date:
    return view.now.astimezone(zone_of(view)).date()


def start_of(day: date, zone: tzinfo, days_on: int = 0) -> datetime:
    return datetime.combine(day + timedelta(days_on), time(), zone).astimezone(UTC)
