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
