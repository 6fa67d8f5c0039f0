"""Dates and times as people give them."""

from datetime import date, datetime
from typing import Annotated

from pydantic import AfterValidator

from tolerances.errors import InputError


def _plausible(day: date) -> date:
    if not 1990 <= day.year <= 2200:
        raise ValueError("the year must be from 1990 to 2200.")
    return day


Day = Annotated[date, AfterValidator(_plausible)]
Moment = Annotated[datetime, AfterValidator(_plausible)]


def require_in_order(since: date | None, until: date | None) -> None:
    if since and until and since > until:
        raise InputError("The period ends before it begins. Swap its dates.")


def hours_between(start: datetime, end: datetime) -> float:
    return (end - start).total_seconds() / 3600


def is_too_soon(wait_hours: float | None, hours_since_molding: float | None) -> bool:
    """Tell whether a piece is measured before its part's wait after molding is over. An unknown age is too soon.

    >>> is_too_soon(24, 23.9), is_too_soon(24, 24), is_too_soon(24, None), is_too_soon(None, None)
    (True, False, True, False)
    """
    return wait_hours is not None and (hours_since_molding is None or hours_since_molding < wait_hours)
