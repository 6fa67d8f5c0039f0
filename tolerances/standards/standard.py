"""What every standard offers."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from tolerances.errors import InputError
from tolerances.gear import Gear
from tolerances.units import Unit

Certainty = Literal["published", "cross-checked", "unchecked"]


@dataclass(frozen=True)
class Allowance:
    """One tolerance in mm, and how sure we are that the standard says so."""

    value: float
    certainty: Certainty


@dataclass(frozen=True)
class Tolerance:
    total_composite: Allowance
    tooth_to_tooth: Allowance
    runout: Allowance | None = None


Formula = Callable[[Gear, str, Unit], Tolerance]

_FAMILY = re.compile(r"^(?:ansi/?)?(?:agma|iso|jgma|jis|din)?(?:grade|class|quality)?")


@dataclass(frozen=True)
class Standard:
    """`spelling` matches a grade in lower case, without blanks or issuer; `spell` writes it out."""

    key: str
    title: str
    grades: tuple[str, ...]  # tightest first
    spelling: str
    spell: Callable[[re.Match[str]], str]
    formula: Formula
    actual_size_formula: Formula | None = None
    removes_eccentricity: bool = False
    also_called: tuple[str, ...] = ()  # national standards that are the same

    def find_grade(self, written: str) -> str | None:
        bare = _FAMILY.sub("", re.sub(r"[\s_-]", "", written.lower()))
        match = re.fullmatch(self.spelling, bare)
        return self.spell(match) if match and self.spell(match) in self.grades else None

    def grade(self, written: str) -> str:
        """The grade's own name, from the way that a person wrote it."""
        grade = self.find_grade(written)
        if grade is None:
            loosest, tightest = self.grades[-1], self.grades[0]
            raise InputError(
                f"{self.key} has no grade {written[:40]!r}. "
                f"Its grades run from {loosest} (loosest) to {tightest} (tightest)."
            )
        return grade

    def cite(self, grade: str) -> str:
        return f"{self.title} {'grade ' * grade.isdigit()}{grade}"

    def tolerance(self, gear: Gear, grade: str, units: Unit, *, actual_sizes: bool = False) -> Tolerance:
        """The tolerances of `gear` at `grade`. A gear outside the standard's range is refused."""
        formula = self.actual_size_formula if actual_sizes else self.formula
        if formula is None:
            raise InputError(f"{self.key} has no choice of table or actual sizes. Leave out actual_sizes.")
        return formula(gear, self.grade(grade), units)


def require_within(standard: str, what: str, value: float, low: float, high: float, unit: str = "") -> None:
    if not low <= round(value, 9) <= high:
        raise InputError(
            f"{standard} covers {what} {low:g} to {high:g}{unit}, and this gear has {value:.5g}{unit}. "
            "Choose another standard, or enter the drawing's limits."
        )
