"""What a file says about the unit of a column, wherever it says it."""

import math
import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from instruments.files.numbers import is_lost
from instruments.files.table import Table
from instruments.files.words import MASS, RAW, UNIT, UNIT_HEADING, UNIT_TITLE, plain
from tolerances.errors import InputError
from tolerances.rolling.trace import Array

_SPELLINGS = {
    "mm": "mm|millimet(?:er|re)s?|мм|毫米",
    "um": "um|microns?|micromet(?:er|re)s?|mikrometer|мкм|微米",
    "in": 'in|inch(?:es)?|"|zoll|pulgadas?|polegadas?|pollici|pouces?|english|imperial',
    "uin": "u ?in(?:ch)?|microinch(?:es)?",
    "m": "m|met(?:er|re)s?",
    "deg": "deg|degrees?|°|grad|grados?|gradi|degres?",
    "rad": "rad|radians?",
    "s": "s|sec|secs|seconds?|sek",
    "ms": "ms|msec|millis(?:econds?)?",
    "g": "g|grams?",
    "v": "v|vdc|volts?(?: dc)?",
}
MM_PER = {
    "mm": 1.0,
    "um": 0.001,
    "in": 25.4,
    "thou": 0.0254,
    "uin": 25.4e-6,
    "nm": 1e-6,
    "cm": 10.0,
    "m": 1000.0,
}
DEGREES_PER = {"deg": 1.0, "rad": 180 / math.pi}
SECONDS_PER = {"s": 1.0, "ms": 0.001, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0}

_FACTOR = re.compile(
    r"(?:[x×*] ?)?(?:1/(?P<over>\d{1,9})|10 ?\^? ?(?P<power>-\d)|(?P<plain>\d*[.,]?\d+(?:e-?\d)?))\s*[x×*]?\s*(?=\D)"
)
_SUFFIX = re.compile(rf"(?<=[\d.]) ?({UNIT}|{MASS})$", re.I)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# Those that mean nothing else in a heading, as "in", "raw" and "current" may.
_UNIT_WORD = re.compile(
    r"[mu]m|microns?|inch(?:es)?|zoll|mils?|thou|[mu]?v|vdc|(?:milli)?volts?|voltage|spannung|voltaje|adc|counts|lsb"
)


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float = 1.0

    def __str__(self) -> str:
        return self.symbol if self.factor == 1 else f"{self.factor:g} {self.symbol}"

    @property
    def symbol(self) -> str:
        return {"v": "V", "mv": "mV", "uv": "µV", "ma": "mA"}.get(self.name, self.name)

    @property
    def mm(self) -> float | None:
        """Give the unit's length in mm, or None if it is no length."""
        return self.factor * MM_PER[self.name] if self.name in MM_PER else None

    @property
    def is_remark(self) -> bool:
        """Brackets also hold words such as `left` or `ch 1`. Anything short may be a unit that is not known here."""
        if re.fullmatch(f"{RAW}|[a-z]+ths", self.name) or re.search(rf"\b(?:{UNIT})\b", self.name):
            return False
        known = self.name in MM_PER or self.name in DEGREES_PER or self.name in SECONDS_PER
        return not known and bool(
            re.fullmatch(r"avg|[xyz]|ch ?[a-z\d]{1,2}|#?\d+|[a-z]{5,}[a-z\d ]*|left|mean", self.name)
        )


def unit_named(text: str) -> Unit | None:
    """
    >>> [str(unit_named(text)) for text in ("0,1 µm", "1/1000 mm", "in.", "mm x 0.01")]
    ['0.1 um', '0.001 mm', 'in', '0.01 mm']
    """
    text = re.sub(r"^in (?=[^x×*])", "", plain(text)).rstrip(".")
    if behind := re.fullmatch(r"(\D+?) ?[x×*] ?(\S+)", text):
        text = f"{behind[2]} {behind[1]}"
    elif divided := re.fullmatch(r"(\D+?) ?/ ?(10+)", text):
        text = f"1/{divided[2]} {divided[1]}"
    factor = 1.0
    if found := _FACTOR.match(text):
        if found["over"]:
            factor = 1 / max(1, int(found["over"]))
        else:
            factor = (
                10.0 ** int(found["power"]) if found["power"] else float(found["plain"].replace(",", "."))
            )
        text = text[found.end() :].strip()
    if not text or text == "-":
        return None
    # Words may follow, as in "mm, filtered".
    first = re.sub(r"(?:, ?| +\(?)[a-z]{3}[^\d:]*(?::.*)?$", "", text)
    for words in (text,) if re.search(rf"\b(?:{UNIT}|per)\b", text[len(first) :]) else (text, first):
        for name, spelled in _SPELLINGS.items():
            if re.fullmatch(spelled, words):
                return Unit(name, factor)
    return Unit(text, factor)


def name_and_unit(heading: str) -> tuple[str, Unit | None]:
    text = plain(heading)
    found = re.fullmatch(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]", text) or re.fullmatch(
        rf"(.*?)(?:[ _,/-]+(?:in (?=\S))?|(?=°))((?:(?:[x×] ?)?(?:0[.,]\d+|1/10+) ?)?(?:{UNIT})\.?)", text
    )
    name, unit = found.groups() if found else (text, "")
    return " ".join(re.split(r"[\s_-]+", name)), unit_named(unit)


def _in_heading(heading: str, of_lengths: bool) -> list[Unit | None]:
    """Find a unit in a heading's brackets or at its end, or else in any word of a reading's heading."""
    name, unit = name_and_unit(heading)
    found = [unit, name_and_unit(name)[1], *map(unit_named, _BRACKETS.findall(heading))]
    if any(each and not each.is_remark for each in found):
        return found
    if not of_lengths:
        return [unit_named(name)] if re.fullmatch(f"{UNIT}|{RAW}", name) and len(name) > 1 else []
    words = re.findall(r"[^\W\d_]+", plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", _BRACKETS.sub(" ", heading))))
    return [unit_named(word) for word in words if _UNIT_WORD.fullmatch(word)][:1] or (
        [Unit(name)] if re.fullmatch(f"in|{RAW}", name) else []
    )


def _around(table: Table, index: int) -> list[str]:
    """Find a unit in lines such as "Unit: inch" around the table, or else alone over the column's heading."""
    rows = [*table.titles, *islice(table.notes.values(), 200), *islice(reversed(table.notes.values()), 20)]
    said = (UNIT_TITLE.search(plain("\t".join(cells)[:500])) for cells in rows)
    over = [cells[index] for cells in table.titles[-2:] if index < len(cells)]
    return [found[1] or found[2] for found in said if found] or [
        cell for cell in over if _UNIT_WORD.fullmatch(plain(cell)) or cell == "in"
    ]


def _holds_units(heading: str, cells: list[str]) -> bool:
    if re.match("dir|stat|result|tol|in ?/ ?out", plain(heading)):
        return False  # "IN" is a direction or a verdict here
    filled = [cell for cell in cells[:50] if not is_lost(cell)]
    return bool(filled) and all(re.fullmatch(rf"(?:{UNIT}|{RAW}|{MASS})\.?", plain(cell)) for cell in filled)


def _unit_column(table: Table, index: int, of_lengths: bool) -> list[str]:
    """The column of units that goes with this one: the next, or for a reading the only one that fits."""
    found = [
        place
        for place, heading in enumerate(table.headings)
        if place != index
        and (re.fullmatch(UNIT_HEADING, plain(heading)) or _holds_units(heading, table.columns[place]))
    ]
    if index + 1 in found and (of_lengths or len(found) > 1):
        return table.columns[index + 1]
    for place in found if of_lengths else ():
        first = unit_named(next((cell for cell in table.columns[place] if cell), ""))
        if first and (first.mm or re.fullmatch(f"{RAW}|mils?|[a-z]+ths", first.name)):
            return table.columns[place]
    return []


def quantity(table: Table, index: int, *, of_lengths: bool = True) -> tuple[Array, Unit | None]:
    """A column's numbers, and the unit that its heading, its cells, a column of units or a title states."""
    cells, stated = table.columns[index], _in_heading(table.headings[index], of_lengths)
    if any(end.isalpha() or end in ('"', "°") for end in {cell[-1:] for cell in cells}):
        stated += map(unit_named, {found[1] for found in map(_SUFFIX.search, cells) if found})
        cells = [_SUFFIX.sub("", cell) for cell in cells]
    stated += (unit_named(cell) for cell in set(_unit_column(table, index, of_lengths)) if not is_lost(cell))
    units = {unit for unit in stated if unit and not unit.is_remark}
    if not units and of_lengths:
        units = {unit for unit in map(unit_named, _around(table, index)) if unit and not unit.is_remark}
    if len(units) > 1:
        # A heading's `0.001 in` may stand over a column that says `in`.
        names, factors = {unit.name for unit in units}, {unit.factor for unit in units} - {1.0}
        if len(names) > 1 or len(factors) > 1:
            raise InputError(
                f"one column mixes the units {' and '.join(sorted(map(str, units)))}. Keep to one unit."
            )
        units = {Unit(names.pop(), factors.pop())}
    return table.numbers(index, cells), next(iter(units), None)


def in_one_unit(table: Table, indexes: list[int]) -> tuple[Array, Unit | None]:
    """These columns side by side, and the unit that any of them states."""
    columns, stated = zip(*(quantity(table, index) for index in indexes), strict=True)
    units = set(filter(None, stated))
    if len(units) > 1:
        raise InputError(f"its columns are in {' and '.join(sorted(map(str, units)))}. Keep to one unit.")
    return np.column_stack(columns), next(iter(units), None)
