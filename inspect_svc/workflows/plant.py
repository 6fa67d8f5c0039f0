"""The plant's name and time zone, as its documents print them."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Annotated
from uuid import UUID
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field

from inspect_svc.errors import Conflict
from inspect_svc.store.documents import Plant
from inspect_svc.store.ledger import D, Entry, Reader, Writer
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name

_SUBJECT = UUID(int=1)


def _plausible(day: date) -> date:
    if not 1990 <= day.year <= 2200:
        raise ValueError("the year must be from 1990 to 2200.")
    return day


Day = Annotated[date, AfterValidator(_plausible)]
Moment = Annotated[datetime, AfterValidator(_plausible)]


class PlantForm(Model):
    name: Name = Field(title="Plant name", description="Printed on reports as their issuer.")
    address: Line = ""
    timezone: Name = Field(title="Time zone")


def local_zone_name() -> str:
    import tzlocal

    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"


def plant_of(view: Reader) -> Plant:
    entry = view.last(Plant, _SUBJECT)
    return entry.doc if entry else Plant(name="", address="", timezone="UTC")


def zone_of(view: Reader) -> tzinfo:
    return ZoneInfo(plant_of(view).timezone)


def today(view: Reader) -> date:
    return view.now.astimezone(zone_of(view)).date()


def start_of(day: date, zone: tzinfo, days_on: int = 0) -> datetime:
    return datetime.combine(day + timedelta(days_on), time(), zone).astimezone(UTC)


def set_plant(tx: Writer, form: PlantForm) -> Entry[Plant]:
    if form.timezone not in available_timezones():
        raise InputError(f"{form.timezone!r} is not a time zone. Use one such as America/Chicago.")
    return tx.append(Plant(**dict(form)), _SUBJECT)


def require_free_name(view: Reader, model: type[D], name: str, subject: UUID | None) -> None:
    """Also checks that `subject`, if given, is on record."""
    if subject:
        view.latest(model, subject)
    taken = view.named(model, name)
    if taken and taken.subject != subject:
        raise Conflict(f"{name} is already in use. Choose another.")
