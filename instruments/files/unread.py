"""A sheet of results is refused if a cell that was not read may be a measurement of the drawing."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from instruments.files.words import BAD, UNIT, plain
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.measurement import is_likely, is_possible
from tolerances.names import print_key

# What a sheet prints beside its values: what was asked for, and what follows from them.
_NO_MEASUREMENT = re.compile(
    r"\b(?:nom(?:inal)?|target|soll\w*|nenn\w*|\w*tol(?:erance|eranz)?|limits?|specs?|specification|[ul][sc]l"
    r"|[ou][tsg]g|dev(?:iation)?|abw\w*|exceed\w*|bonus|range|std|sd|sigma|[cp]pk?|uncertainty|balloon|units?)\b"
)
_CONDITION = re.compile(r"\b(?:date|time|temp\w*|humidity|operator|inspector|shift|rev(?:ision)?)\b")
_AN_END = re.compile(
    r"\b(?:min(?:imum)?|max(?:imum)?|upper|lower|high|low)\b"
)  # of the limits, or of the values
# A label that is made of these alone says no more than "a value".
_ANY_VALUE = re.compile(
    rf"\b(?:values?|actuals?|act|meas\w*|results?|readings?|ist\w*|\w*wert|second|2nd|repeat|recheck|trial|{UNIT})\b"
    rf"|{_AN_END.pattern}|\b[a-z]\b|[\d\W]"
)
_NUMBER = re.compile(rf"([+-]?\d*[.,]?\d+) ?(?:{UNIT})?")
_NEAR_A_LOWER_LIMIT = 0.8  # of it: with no tolerance to go by, a smaller number is of something else


@dataclass(frozen=True)
class Unread:
    """The cells of one column or row that gave no value."""

    cells: dict[int, str]  # by line
    place: str  # such as "column 3", for a message
    label: str  # the heading of its column, or the name of its row
    suspects: Sequence[Characteristic]  # that they may be values of

    def without_words_on(self, lines: set[int]) -> "Unread":
        kept = {
            line: text for line, text in self.cells.items() if line not in lines or re.search(r"\d", text)
        }
        return replace(self, cells=kept)


def _words(label: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|\d+", plain(print_key(label))))


def _without(label: str, characteristic: Characteristic) -> str | None:
    """The label's other words, if it names the characteristic."""
    rest, found = re.subn(rf"\b{re.escape(_words(characteristic.name))}\b", "", _words(label), count=1)
    return rest if found else None


@lru_cache(maxsize=4096)
def _number(text: str) -> float | None:
    found = _NUMBER.fullmatch(plain(text))
    return float(found[1].replace(",", ".")) if found else None


def _is_drawn(value: float, characteristic: Characteristic) -> bool:
    """Whether it is a limit or the nominal, whole or as a deviation."""
    drawn = [
        each for each in (characteristic.low, characteristic.high, characteristic.nominal) if each is not None
    ]
    middle = sum(drawn[:2]) / 2 if characteristic.nominal is None else characteristic.nominal
    drawn += [abs(each - middle) for each in drawn]
    return any(math.isclose(abs(value), abs(each), abs_tol=1e-9) for each in drawn)


def _looks_like_a_fail(value: float, characteristic: Characteristic) -> bool:
    low, high = characteristic.low, characteristic.high
    if low is not None and value < low:
        return is_likely(characteristic, value) if high is not None else value > _NEAR_A_LOWER_LIMIT * low
    return high is not None and value > high and is_likely(characteristic, value)


def _lines_with_values(unread: Unread, characteristic: Characteristic, factors: set[float]) -> Iterator[int]:
    """By the label; or, under a label that says something else, because a number looks like one that fails."""
    rest = _without(unread.label, characteristic)
    is_named, words = rest is not None, _words(unread.label) if rest is None else rest
    if _NO_MEASUREMENT.search(words) or (_CONDITION.search(words) and not is_named):
        return
    # A number alone may be another balloon's.
    says_value = not _ANY_VALUE.sub("", words) and (is_named or not words.isdecimal())
    may_be_limits = _AN_END.search(words)
    defects = set(map(print_key, characteristic.defects))

    def is_value(text: str) -> bool:
        if characteristic.is_attribute:
            return (says_value or is_named) and bool(
                re.fullmatch(BAD, plain(text)) or print_key(text) in defects
            )
        if (number := _number(text)) is None:
            return (says_value or is_named) and bool(re.search(r"\d[.,]\d", text))
        values = [round(number * factor / characteristic.scale, 10) for factor in factors]
        if may_be_limits and any(_is_drawn(each, characteristic) for each in values):
            return False
        if is_named:
            return says_value or any(is_possible(characteristic, each) for each in values)
        return says_value or any(_looks_like_a_fail(each, characteristic) for each in values)

    yield from (line for line, text in unread.cells.items() if is_value(text))


def require_no_values_among(all_unread: Iterable[Unread], factors: dict[Characteristic, set[float]]) -> None:
    """`factors` turn the units in which the sheet gave each characteristic into its own."""
    for unread in all_unread:
        named = [each for each in unread.suspects if _without(unread.label, each) is not None]
        for each in named or unread.suspects:
            if line := next(_lines_with_values(unread, each, {1.0, *factors.get(each, ())}), None):
                label = repr(unread.label[:40]) if unread.label else "which has no name"
                raise InputError(
                    f"{unread.place}, {label}, holds {unread.cells[line][:30]} on line {line}. That may be a value "
                    f"of {each.title}, and would not be judged. A piece takes one value of each characteristic: "
                    "give its worst. If this is something else, remove it."
                )
