"""Dates as sheets write them. One that may be day first or month first is never guessed."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta, tzinfo
from typing import Literal

from instruments.files.words import plain
from tolerances.errors import InputError

DateOrder = Literal["day_first", "month_first"]

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = re.compile(
    r"(?:[a-z]{3,9},? (?=[a-z]|\d+ ))?(\d{1,4}|[a-z]{3,9})([./ 年-]) ?(\d{1,2}|[a-z]{3,9})(?:[./ 月-]|, ) ?(\d{1,4})日?"
    r"(?: 00:00:00(?= \d))?(?:[ t/,_]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)?)?"
)
_EARLIEST = 1970


def _is_either(found: re.Match[str]) -> bool:
    """Dates with points are day first."""
    return len(found[1]) <= 2 and (found[1] + found[3]).isdecimal() and found[2] != "."


def order_shown(texts: Iterable[str]) -> DateOrder | None:
    """Give the order that some date proves, by a day over 12."""
    for found in filter(None, (_DATE.fullmatch(plain(text)) for text in texts)):
        if _is_either(found) and max(int(found[1]), int(found[3])) > 12:
            return "day_first" if int(found[1]) > 12 else "month_first"
    return None


def _written(text: str, order: DateOrder | None, zone: tzinfo) -> datetime:
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):
        # Excel counts days.
        return datetime(1899, 12, 30, tzinfo=zone) + timedelta(
            seconds=round(float(text.replace(",", ".")) * 86_400)
        )
    if not (found := _DATE.fullmatch(text)):
        return datetime.fromisoformat(text.upper())
    first, _, second, last = found.groups()[:4]
    if _is_either(found) and order is None and int(first) != int(second):
        raise InputError(f"{text[:30]} may have the day or the month first. Say which.")
    is_year_first = first.isdecimal() and len(first) == 4
    is_month_first = first.isalpha() or (_is_either(found) and order == "month_first")
    year, month, day = (
        (first, second, last)
        if is_year_first
        else (last, first, second)
        if is_month_first
        else (last, second, first)
    )
    hour, minute, seconds = (int(each or 0) for each in found.groups()[4:7])
    return datetime(
        int(year) if len(year) > 2 else _EARLIEST + (int(year) - _EARLIEST) % 100,
        _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month),
        int(day),
        hour % 12 + 12 * (found[8] == "p") if found[8] else hour,
        minute,
        seconds,
        tzinfo=zone,
    )


def moment_of(text: str, order: DateOrder | None, zone: tzinfo) -> datetime:
    """
    >>> from datetime import UTC
    >>> [str(moment_of(each, None, UTC))[:16] for each in ("01.03.2026/08:15:00", "Mar 5, 2025 2:30 PM", "45000.5")]
    ['2026-03-01 08:15', '2025-03-05 14:30', '2023-03-15 12:00']
    """
    try:
        found = _written(plain(text), order, zone)
        if _EARLIEST <= found.year < 9000:
            return found if found.tzinfo else found.replace(tzinfo=zone)
    except InputError:
        raise
    except ValueError:
        pass
    raise InputError(f"{text[:30]!r} is not a date. Write it as 2025-03-01, or 2025-03-01 14:30.")


def moments_of(dates: Mapping[str, int], order: DateOrder | None, zone: tzinfo) -> dict[str, datetime]:
    """Read the dates of one file, which are given with their lines. What one of them proves outranks `order`."""
    order, found = order_shown(dates) or order, {}
    for text, line in dates.items():
        try:
            found[text] = moment_of(text, order, zone)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
    return found
