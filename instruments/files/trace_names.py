"""Which piece and cavity each of many trace files is of, by its name."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from instruments.files.words import plain
from tolerances.errors import InputError

_CAVITY = re.compile(r"(?<![a-z])(?:cav(?:ity|idad)?|kav(?:itat)?|nest|c)[ _.#-]?([0-9]{1,3})(?![0-9])")
_PIECE = re.compile(
    r"(?<![a-z])(?:piece|pieza|pc|sample|gear|part|serial|sn|no|p|s)[ _.#-]?([0-9]{1,7})(?![0-9])"
)
_REPEAT = re.compile(r"(?<![a-z])(?:run|trial|rep(?:eat)?|try|take|turn)[ _.#-]?([0-9]{1,7})")
_TIME_OF_DAY = re.compile(r"(?:20[0-9]{6})?(?:[01]?[0-9]|2[0-3])[0-5][0-9][0-5][0-9]")
_NUMBER = re.compile(r"[0-9]{1,18}")
_REMEDY = "Name them as P1_C3.csv; or, if each is another gear, have them numbered in order."


@dataclass(frozen=True)
class Named:
    piece: int | None  # None is the next of the sample
    cavity: int | None
    serial: str = ""  # by which a later file is known to be of the same gear


def in_order(name: str) -> list[tuple[int, str]]:
    """Sort roll 2 before roll 10."""
    return [(int(number or 0), text) for text, number in re.findall(r"([^0-9]*)([0-9]{0,18})", plain(name))]


def _last(pattern: re.Pattern[str], text: str) -> int | None:
    return int(found[-1]) if (found := pattern.findall(text)) else None


def _numbers(stems: list[str]) -> list[int | None]:
    """Give the number that is called the piece's, or else the only one in which the names differ."""
    called = [_last(_PIECE, stem) for stem in stems]
    if None not in called:
        return called
    stems = [_REPEAT.sub("", stem) for stem in stems]
    numbers = [list(map(int, _NUMBER.findall(stem))) for stem in stems]
    if len(stems) == 1 and len(numbers[0]) == 1:
        return [numbers[0][0]]
    differing = [own for own in zip(*numbers, strict=False) if len(set(own)) > 1]
    is_alike = len({_NUMBER.sub("", stem) for stem in stems}) == 1
    if not is_alike or len(differing) > 1:
        raise InputError(f"their names do not say which piece each is. {_REMEDY}")
    return list(differing[0]) if differing else [None] * len(stems)


def _is_a_time(number: int | None, stem: str) -> bool:
    is_bare = _last(_PIECE, stem) is None and f"{number or 0:06}" in stem
    return is_bare and bool(_TIME_OF_DAY.fullmatch(str(number)))


def _serial(number: int | None, cavity: int | None, stem: str) -> str:
    return stem[-100:] if number is None else f"{number}, cavity {cavity}" if cavity else str(number)


def pieces_named(names: Sequence[str], sample_size: int, *, each_is_a_gear: bool = False) -> list[Named]:
    """Two files that may be of one gear are refused, so that no gear is counted twice."""
    stems = [re.sub(r"\.[a-z]\w{0,4}$", "", plain(name)) for name in names]
    cavities = [_last(_CAVITY, stem) for stem in stems]
    if each_is_a_gear:
        return [Named(None, cavity) for cavity in cavities]
    numbers = _numbers([_CAVITY.sub("", stem) for stem in stems])
    if all(_is_a_time(number, stem) for number, stem in zip(numbers, stems, strict=True)):
        raise InputError(f"their names are times of day, and do not say which piece each is. {_REMEDY}")
    gears = list(zip(numbers, cavities, strict=True))
    gear, count = Counter(gears).most_common(1)[0]
    if count > 1:
        twins = [name for name, own in zip(names, gears, strict=True) if own == gear]
        raise InputError(f"{twins[0]} and {twins[1]} may be of one gear. Keep one. {_REMEDY}")
    # Numbers that start again in each cavity, or run on from another lot, only tell the gears apart.
    are_pieces = len(set(numbers)) == len(numbers) and all(0 < (each or 0) <= sample_size for each in numbers)
    return [
        Named(number, cavity) if are_pieces else Named(None, cavity, _serial(number, cavity, stem))
        for (number, cavity), stem in zip(gears, stems, strict=True)
    ]
