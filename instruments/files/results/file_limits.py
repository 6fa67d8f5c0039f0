"""The limits that a file gives beside its values. They are compared with the drawing's, and judge nothing."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from instruments.files.words import UNIT, plain
from tolerances.characteristics import Characteristic

_N = r"\d{0,9}[.,]?\d{1,12}(?:e[+-]?\d{1,2})?"


@dataclass(frozen=True)
class FileLimits:
    """In the unit of the values."""

    nominal: float | None = None
    low: float | None = None
    high: float | None = None

    def __bool__(self) -> bool:
        return self != FileLimits()

    def __str__(self) -> str:
        if self.low is None or self.high is None:
            return f"min {self.low:g}" if self.low is not None else f"max {self.high or 0:g}"
        return f"{self.low:.9g} to {self.high:.9g}"

    def times(self, factor: float) -> "FileLimits":
        return FileLimits(
            *(None if each is None else each * factor for each in (self.nominal, self.low, self.high))
        )

    def excludes(self, value: float) -> bool:
        return (self.low is not None and value < self.low) or (self.high is not None and value > self.high)

    def _pairs(self, drawn: Characteristic) -> list[tuple[float, float]]:
        """Give each of its limits with the drawing's, in the drawing's unit. Zero stands for a missing lower one."""
        pairs = ((self.low, drawn.low or 0.0), (self.high, drawn.high))
        return [
            (own, math.inf if its is None else its * drawn.scale) for own, its in pairs if own is not None
        ]

    def differ_from(self, drawn: Characteristic) -> bool:
        printed = 10.0 ** (1 - drawn.places)
        return any(abs(own - its) > printed / 2 for own, its in self._pairs(drawn))

    def are_about(self, drawn: Characteristic) -> bool:
        """Tell whether they are the drawing's, but for rounding in another unit."""
        pairs = self._pairs(drawn)
        return any(own for own, _ in pairs) and all(
            math.isclose(own, its, rel_tol=0.05) for own, its in pairs
        )

    def _is_drawn_nominal(self, drawn: Characteristic) -> bool:
        """A press fit's nominal lies outside its limits."""
        has_only_that = self.low is None and self.high is None and self.nominal and drawn.nominal
        return bool(has_only_that) and math.isclose(self.nominal or 0, (drawn.nominal or 0) * drawn.scale)

    def are_of_something_else(self, drawn: Characteristic) -> bool:
        """Tell whether the middle of their range lies outside the drawing's limits."""
        middle = self.nominal if None in (self.low, self.high) else ((self.low or 0) + (self.high or 0)) / 2
        if not middle and self.high is not None:
            middle = self.high / 2
        low, high = (None if each is None else each * drawn.scale for each in (drawn.low, drawn.high))
        return (
            middle is not None
            and FileLimits(None, low, high).excludes(middle)
            and not self._is_drawn_nominal(drawn)
        )


def number_in(cell: str) -> float | None:
    found = re.fullmatch(rf"(?:±|\+/-)? ?([+-]?) ?({_N}) ?(?:{UNIT}|g)?", plain(cell))
    return float(found[1] + found[2].replace(",", ".")) if found else None


def _from_spec(text: str) -> dict[str, float | None]:
    text = re.sub(rf"^[ø⌀r] ?| ?(?:{UNIT}|g)$", "", plain(text))
    for roles, pattern in (
        (("nominal", "tolerance"), rf"({_N}) ?(?:±|\+/?-) ?({_N})"),
        (("nominal", "plus", "lower"), rf"({_N}) ?(\+{_N}) ?/? ?([+-]{_N})"),
        (("low", "high"), rf"({_N}) ?(?:-|–|to|/|~) ?({_N})"),
        (("high",), rf"(?:max\.?|≤|<=?) ?({_N})|({_N}) ?max\.?"),
        (("low",), rf"(?:min\.?|≥|>=?) ?({_N})|({_N}) ?min\.?"),
        (("nominal",), rf"({_N})"),
    ):
        if found := re.fullmatch(pattern, text):
            return dict(zip(roles, map(number_in, filter(None, found.groups())), strict=True))
    return {}


def file_limits(cells: Mapping[str, str]) -> FileLimits:
    """Give whole limits from cells by their roles.

    >>> str(file_limits({"nominal": "6", "plus": "0.02", "minus": "0.01"})), str(file_limits({"spec": "6,00 ±0,02"}))
    ('5.99 to 6.02', '5.98 to 6.02')
    """
    numbers = {role: number_in(cell) for role, cell in cells.items() if role != "spec"}
    given = {
        role: each for role, each in (_from_spec(cells.get("spec", "")) | numbers).items() if each is not None
    }
    nominal, low, high = given.get("nominal"), given.get("low"), given.get("high")
    above = given.get("plus", given.get("tolerance"))
    below = (
        -abs(given["minus"])
        if "minus" in given
        else given.get("lower", -given["tolerance"] if "tolerance" in given else None)
    )
    if below and below == above:
        below = -below
    if nominal is None:
        return FileLimits(None, low, high)

    def whole(limit: float | None, deviation: float | None) -> float | None:
        if limit is not None and abs(limit) >= abs(limit - nominal):
            return limit
        # One that is nearer to zero than to its nominal is a deviation.
        deviation = deviation if limit is None else limit
        return None if deviation is None else round(nominal + deviation, 10)

    low, high = whole(low, below), whole(high, above)
    return FileLimits(nominal) if low == high else FileLimits(nominal, low, high)
