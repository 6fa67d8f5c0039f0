"""Dates and times as people give them."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Annotated

from pydantic import (
    AfterValidator,
    PlainSerializer,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
)

from tolerances.errors import InputError


def _plausible(day: date) -> date:
    if not 1990 <= day.year <= 2200:
        raise ValueError("the year must be from 1990 to 2200.")
    return day


Day = Annotated[date, AfterValidator(_plausible)]
Moment = Annotated[datetime, AfterValidator(_plausible)]
Period = tuple[datetime | None, datetime | None]  # from the first, to just before the second


def _with_any_time(written: object) -> object:
    """Pydantic would take midnight for a whole day."""
    if isinstance(written, str) and ":" in written:
        try:
            # The plus of an offset is a space once it has been through an address.
            return datetime.fromisoformat(re.sub(r"(:[\d.]+) (\d\d:?\d\d)$", r"\1+\2", written.strip()))
        except ValueError:
            raise ValueError("is no time. Write it as 2026-03-01 14:30.") from None
    return written


def _as_given(written: object, as_day: ValidatorFunctionWrapHandler) -> object:
    return (
        _plausible(written) if isinstance(written := _with_any_time(written), datetime) else as_day(written)
    )


DayOrMoment = Annotated[
    Day,
    WrapValidator(_as_given),
    PlainSerializer(lambda value: value.isoformat()),
    WithJsonSchema({"type": "string"}),
]


def period_in(since: date | None, until: date | None, zone: tzinfo) -> Period:
    """Give a period's start and its end. Days are taken whole, and a time with no offset is in `zone`."""

    def at(bound: date | None, days_on: int) -> datetime | None:
        if bound is None:
            return None
        own = bound if isinstance(bound, datetime) else datetime.combine(bound + timedelta(days_on), time())
        return own.replace(tzinfo=own.tzinfo or zone).astimezone(UTC)

    start, end = at(since, 0), at(until, 1)
    if start and end and start >= end:
        raise InputError("The period ends before it begins. Swap its dates.")
    return start, end


def hours_between(start: datetime, end: datetime) -> float:
    return (end - start).total_seconds() / 3600


def is_too_soon(wait_hours: float | None, hours_since_molding: float | None) -> bool:
    """Tell whether a piece is measured before its part's wait after molding is over. An unknown age is too soon.

    >>> is_too_soon(24, 23.9), is_too_soon(24, 24), is_too_soon(24, None), is_too_soon(None, None)
    (True, False, True, False)
    """
    return wait_hours is not None and (hours_since_molding is None or hours_since_molding < wait_hours)
