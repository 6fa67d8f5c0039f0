"""The base of every plain model, and the field types that they share."""

import re
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    SerializationInfo,
    StringConstraints,
)

from tolerances.units import Unit, from_mm

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def _printable(text: str) -> str:
    if _UNPRINTABLE.search(text):
        raise ValueError("holds a control character. Retype it.")
    return text


def _one_line(text: str) -> str:
    if "\n" in text or "\r" in text:
        raise ValueError("must be one line. Remove the line break.")
    return _printable(text)


def _in_units(length: float, info: SerializationInfo) -> float:
    return round(from_mm(length, info.context["units"]), 9) if info.context else length


Length = Annotated[float, PlainSerializer(_in_units, return_type=float)]
"""Millimeters, which `Model.in_units` converts."""

Line = Annotated[str, StringConstraints(strip_whitespace=True, max_length=120), AfterValidator(_one_line)]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120), AfterValidator(_one_line)
]
PROSE = "prose"  # marks text that may have several lines
Note = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=2000), AfterValidator(_printable), PROSE
]
Why = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=2000),
    AfterValidator(_printable),
    PROSE,
]


def whole_number(written: object) -> object:
    """Drop the marks between thousands. A count has no decimals, so 2.000 is two thousand."""
    if isinstance(written, str) and re.fullmatch(r"[1-9]\d{0,2}([,.'’\s])\d{3}(\1\d{3})*", written.strip()):
        return re.sub(r"\D", "", written)
    return written


def _count(written: object) -> object:
    plain = whole_number(written)
    if isinstance(plain, str) and re.fullmatch(r"\d+\.0{2,}", plain.strip()):
        raise ValueError("is a count, which has no decimals. Write its digits alone.")
    return plain


Grouped = BeforeValidator(_count)


def added(default: Any, **details: Any) -> Any:
    """A field that 1.0.0 lacks. It is left out while it has its default, so that 1.0.0 can read the rest."""
    return Field(default, exclude_if=lambda value: value == default, **details)


class Model(BaseModel):
    """Unchanging, with no unknown keys and no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def in_units(self, units: Unit) -> dict[str, Any]:
        """Give the model as JSON data, with each `Length` in `units`."""
        return self.model_dump(mode="json", context={"units": units})
