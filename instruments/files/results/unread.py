"""A sheet of results is refused if a cell that was not read may be a measurement of the drawing."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from instruments.files.cells import Row
from instruments.files.units import name_and_unit
from instruments.files.words import BAD, UNIT, plain
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.measurement import is_likely, is_possible
from tolerances.names import print_key

# What a sheet prints beside its values: what was asked for, what follows from them, and how they were taken.
_SOMETHING_ELSE = (
    r"nom(?:inal)?|target|soll\w*|nenn\w*|\w*tol(?:erance|eranz)?|limits?|specs?|specification|[ul][sc]l|[ou][tsg]g"
    r"|dev(?:iation)?|abw\w*|exceed\w*|bonus|std|sd|sigma|[cp]pk?|uncertainty|balloon|units?"
    r"|date|time|temp\w*|humidity|operator|inspector|shift|rev(?:ision)?"
)
_DEVIATION = re.compile(r"\b(?:dev(?:iation)?|abw\w*|exceed\w*|out ?tol)\b")
AN_END = re.compile(
    r"\b(?:min(?:imum)?|max(?:imum)?|upper|lower|high|low)\b"
)  # of the limits, or of the values
_KNOWN = re.compile(rf"\b(?:{_SOMETHING_ELSE})\b")
_BESIDE_KNOWN = re.compile(
    rf"{_KNOWN.pattern}|{AN_END.pattern}|\b(?:{UNIT}|out|of|plus|minus|room|part|[cf])\b| "
)
_VALUE = re.compile(
    rf"\b(?:values?|actuals?|act|meas\w*|results?|readings?|ist|\w*wert|repeat|recheck|trial)\b|{AN_END.pattern}"
)
_NUMBER = re.compile(rf"([+-]?\d*[.,]?\d+) ?(?:{UNIT})?")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_NEAR_A_LOWER_LIMIT = 0.8  # of it: with no tolerance to go by, a smaller number is of something else


@dataclass(frozen=True)
class Unread:
    """The cells of one column or row that gave no value."""

    cells: dict[int, str]  # by line
    place: str  # such as "column 3", for a message
    label: str  # the heading of its column, or the name of its row
    suspects: Sequence[Characteristic]  # that they may be values of
    is_summary: bool = False  # so its numbers matter only if they fail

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
def _numbers(text: str) -> list[float]:
    """The number that it is, or the decimals among its words."""
    whole = _NUMBER.fullmatch(plain(text))
    return [float(each.replace(",", ".")) for each in ([whole[1]] if whole else _DECIMAL.findall(text))]


def is_deviation(label: str) -> bool:
    return bool(_DEVIATION.search(_words(label)))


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


def _is_between_limits(value: float, characteristic: Characteristic) -> bool:
    low, high = characteristic.low, characteristic.high
    return low is not None and high is not None and low <= value <= high


def unread_titles(rows: Iterable[Row], characteristics: Sequence[Characteristic]) -> Iterator[Unread]:
    """Give the cells of those lines over the headings that speak of a characteristic, or of values."""
    for line, cells in rows:
        label, *others = [*filter(None, cells), ""]
        if _VALUE.search(_words(label)) or any(_without(label, each) is not None for each in characteristics):
            yield from (
                Unread({line: cell}, "a row", label, characteristics, is_summary=True) for cell in others
            )


def _bad_lines(unread: Unread, attribute: Characteristic) -> Iterator[int]:
    words = _words(unread.label)
    shares_a_word = any(len(word) > 2 and word in words.split() for word in _words(attribute.name).split())
    if shares_a_word or not words or _VALUE.search(words):
        defects = set(map(print_key, attribute.defects))
        for line, text in unread.cells.items():
            if re.fullmatch(BAD, plain(text)) or print_key(text) in defects:
                yield line


def _lines_with_values(unread: Unread, characteristic: Characteristic, factors: set[float]) -> Iterator[int]:
    """Find lines by their label, or, if that is not wholly known, by a number that looks like a fail."""
    rest = _without(unread.label, characteristic)
    is_named, words = rest is not None, _words(unread.label) if rest is None else rest
    if _KNOWN.search(words) and not _BESIDE_KNOWN.sub("", words):
        return
    says_value = not unread.label or (is_named and len(words) < 3) or bool(_VALUE.search(words))
    says_value = says_value and not unread.is_summary
    limits = (each * characteristic.scale for each in (characteristic.low, characteristic.high) if each)
    # Such as the number of a press, beside limits that have decimals.
    are_counts = all(map(str.isdecimal, unread.cells.values())) and any(round(each, 9) % 1 for each in limits)
    if are_counts and factors == {1.0} and not says_value:
        return
    may_be_limits = AN_END.search(words) or _KNOWN.search(words) or unread.is_summary
    by_line = {
        line: [
            round(each * factor / characteristic.scale, 10) for each in _numbers(text) for factor in factors
        ]
        for line, text in unread.cells.items()
    }
    # Where some of its numbers lie in the tolerance, the others are of the same thing however far out they are.
    is_alike = any(_is_between_limits(each, characteristic) for values in by_line.values() for each in values)
    for line, text in unread.cells.items():
        values = by_line[line]
        if (
            may_be_limits
            and _NUMBER.fullmatch(plain(text))
            and any(_is_drawn(each, characteristic) for each in values)
        ):
            continue
        if (values and says_value) or any(
            _looks_like_a_fail(each, characteristic)
            or (is_named and is_possible(characteristic, each))
            or (
                is_alike
                and is_possible(characteristic, each)
                and not _is_between_limits(each, characteristic)
            )
            for each in values
        ):
            yield line


def require_no_values_among(all_unread: Iterable[Unread], factors: dict[Characteristic, set[float]]) -> None:
    """`factors` turn the units in which the sheet gave each characteristic into its own."""
    for unread in all_unread:
        named = [each for each in unread.suspects if _without(unread.label, each) is not None]
        for each in named or unread.suspects:
            unit = name_and_unit(unread.label)[1]
            own = [unit.mm * each.scale] if unit and unit.mm and each.kind == "length" else []
            lines = (
                _bad_lines(unread, each)
                if each.is_attribute
                else _lines_with_values(unread, each, {1.0, *own, *factors.get(each, ())})
            )
            if line := next(lines, None):
                label = repr(unread.label[:40]) if unread.label else "which has no name"
                raise InputError(
                    f"{unread.place}, {label}, holds {unread.cells[line][:30]} on line {line}. That may be a value "
                    f"of {each.title}, and would not be judged. Say which characteristic it is of, "
                    "or have an engineer leave it out."
                )
