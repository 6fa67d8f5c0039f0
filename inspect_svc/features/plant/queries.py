"""The plant as it stands in the ledger, and its days."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from importlib.resources import files
from typing import Literal
from uuid import UUID
from zoneinfo import ZoneInfo

from inspect_svc.features.plant.models import Paperwork, Plant, Shifts
from inspect_svc.ledger.entries import Reader

PLANT_ID = UUID(int=1)

_LETTER_COUNTRIES = ("US", "CA", "MX")


def plant_of(view: Reader) -> Plant:
    entry = view.last(Plant, PLANT_ID)
    return entry.doc if entry else Plant.model_construct(name="", address="", timezone="UTC")


def paperwork_of(view: Reader) -> Paperwork:
    entry = view.last(Paperwork, PLANT_ID)
    return entry.doc if entry else Paperwork(paper=None, logo=None, second_person=False)


def shifts_of(view: Reader) -> Shifts:
    entry = view.last(Shifts, PLANT_ID)
    return entry.doc if entry else Shifts(shifts=())


def zone_of(view: Reader) -> tzinfo:
    return ZoneInfo(plant_of(view).timezone)


def today(view: Reader) -> date:
    return view.now.astimezone(zone_of(view)).date()


def start_of(day: date, zone: tzinfo, days_on: int = 0) -> datetime:
    return datetime.combine(day + timedelta(days_on), time(), zone).astimezone(UTC)


@cache
def _letter_zones() -> set[str]:
    table = files("tzdata").joinpath("zoneinfo/zone.tab").read_text("utf-8")
    return {line.split("\t")[2] for line in table.splitlines() if line.startswith(_LETTER_COUNTRIES)}


def paper_of(view: Reader) -> Literal["A4", "Letter"]:
    zone = plant_of(view).timezone
    is_letter = zone in _letter_zones() or zone.startswith(("US/", "Canada/", "Mexico/"))
    return paperwork_of(view).paper or ("Letter" if is_letter else "A4")
