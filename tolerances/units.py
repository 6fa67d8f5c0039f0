"""Lengths are millimeters inside and the part's unit at the edges."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Literal

Unit = Literal["mm", "in"]
GaugeUnit = Literal["mm", "um", "in"]
ReadingUnit = Literal["mm", "um", "in", "g"]  # a balance's readings stay in grams

MM_PER_INCH = 25.4
_MM_PER: dict[GaugeUnit, float] = {"mm": 1.0, "um": 0.001, "in": MM_PER_INCH}
GRAMS_PER = {"g": 1.0, "mg": 0.001, "kg": 1000.0, "oz": 28.349523125, "lb": 453.59237}

# Far below any gauge's step and far above floating-point error: a value on its limit passes.
HAIR = 1e-9


def to_mm(value: float, unit: GaugeUnit) -> float:
    return value * _MM_PER[unit]


def from_mm(length: float, unit: GaugeUnit) -> float:
    return length / _MM_PER[unit]


def round_to(value: float, step: float) -> float:
    """Round as people do: a half goes up.

    >>> round_to(7.25, 0.5)
    7.5
    """
    size = Decimal(str(step))
    return float((Decimal(f"{value:.12g}") / size).quantize(Decimal(1), ROUND_HALF_UP) * size)


def as_drawn(length: float, unit: Unit) -> float:
    """`length` in mm, rounded as a drawing prints it: to 0.0001 in or 0.001 mm."""
    return to_mm(round_to(from_mm(length, unit), 0.0001 if unit == "in" else 0.001), unit)


def decimals(unit: Unit) -> int:
    """Places that a measured length shows: one more than a drawing prints."""
    return 5 if unit == "in" else 4


def format_length(length: float, unit: Unit, *, named: bool = True, signed: bool = False) -> str:
    """A length in mm, written for a person in the part's unit.

    >>> format_length(0.0508, "in")
    '0.00200 in'
    """
    number = f"{from_mm(length, unit):{'+' if signed else ''}z.{decimals(unit)}f}"
    return f"{number} {unit}" if named else number
