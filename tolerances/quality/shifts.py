"""A plant's shifts."""

import re
from collections.abc import Sequence
from datetime import time
from typing import Annotated

from pydantic import WithJsonSchema

from tolerances.errors import InputError
from tolerances.model import Model


class Shift(Model):
    name: str
    # By the plant's clock, with no offset, which JSON Schema's "time" would need. It lasts until the next starts.
    starts: Annotated[time, WithJsonSchema({"type": "string", "examples": ["06:00:00"]})]


def parse_shifts(text: str) -> tuple[Shift, ...]:
    """
    >>> [(each.name, str(each.starts)) for each in parse_shifts("Night 22:00; Day: 6:00")]
    [('Day', '06:00:00'), ('Night', '22:00:00')]
    """
    shifts = []
    for written in filter(None, map(str.strip, re.split("[;,]", text))):
        found = re.fullmatch(r"([^:]*[^\s:])[\s:]+([01]?[0-9]|2[0-3]):([0-5][0-9])", written)
        if found is None:
            raise InputError(f"{written!r} is no name with a start. Write them as Day 06:00; Night 18:00.")
        shifts.append(Shift(name=found[1], starts=time(int(found[2]), int(found[3]))))
    if len({each.starts for each in shifts}) < len(shifts):
        raise InputError("Two shifts start at the same time. Correct one.")
    return tuple(sorted(shifts, key=lambda each: each.starts))


def shift_at(shifts: Sequence[Shift], clock: time) -> str:
    """Name the shift. Before the day's first, the last of the day before is still on."""
    return next(
        (each.name for each in reversed(shifts) if each.starts <= clock), shifts[-1].name if shifts else ""
    )
