"""Units in a part list: in a heading, in a row of their own, or behind a number."""

import re

from instruments.files.units import Unit, unit_named
from instruments.files.words import plain
from tolerances.errors import InputError
from tolerances.units import GRAMS_PER, MM_PER_INCH

Key = tuple[str, ...]

_LENGTH = re.compile(
    "thickness|diameter|width|pins|span$|height|distance|radius|runout|composite|tooth_to_tooth$|uncertainty"
)
# Keys that are always in one unit, with its spellings.
_FIXED = {
    "module": "mm",
    "angle": "deg",
    "diametral_pitch": "1/in|/in|in-1|dp",
    "expansion": r"um/\(?m.?k\)?|ppm(/k)?|e-6/k",
    "test_load": "n",
    "hours": "h|hrs?|hours?",
}
_WITH_UNIT = re.compile(r"([+-]?[\d.,]*\d) ?([^\d\s.,].{0,11})")


def number_and_unit(cell: str) -> tuple[str, str]:
    """
    >>> number_and_unit("20°"), number_and_unit("0.08 mm"), number_and_unit("1e-3")
    (('20', '°'), ('0.08', 'mm'), ('1e-3', ''))
    """
    found = _WITH_UNIT.fullmatch(plain(cell))
    return (found[1], found[2]) if found and not re.search(r"\d", found[2]) else (cell, "")


def is_length(key: Key, kind: str = "") -> bool:
    """`kind` is that of the row's further characteristic."""
    if key[0] == "characteristic":
        return key[-1] in ("min", "max", "nominal") and kind in ("", "length")
    return any(_LENGTH.search(name) for name in key[1:])


def factor_for(key: Key, written: str, units: str, kind: str) -> float:
    """Give what turns a number in the unit that is `written` into that of a part in `units`."""
    unit = unit_named(written) or Unit("")
    part_unit = unit_named(units) or Unit("mm")
    if is_length(key, kind) and unit.mm:
        return unit.mm / (MM_PER_INCH if part_unit.name == "in" else 1)
    if key[0] == "characteristic" and kind == "mass" and unit.name in GRAMS_PER:
        return unit.factor * GRAMS_PER[unit.name]
    name = "angle" if key[0] == "characteristic" and kind == "angle" else key[-1]
    spellings = next((each for ending, each in _FIXED.items() if name.endswith(ending)), None)
    if spellings and (re.fullmatch(spellings, plain(written)) or re.fullmatch(spellings, str(unit))):
        return 1.0
    raise InputError(f"{' '.join(key)} cannot be given in {written[:20]}. Use the unit of a part file.")
