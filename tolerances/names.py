"""Numbers and names as they print: two that look alike on paper are one."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import regex

_UNSEEN = regex.compile(r"[\p{Default_Ignorable_Code_Point}\p{Cf}]")
_DASHES = regex.compile(r"[\p{Pd}\u2212]")
_NUMBER = regex.compile(r"0*([0-9]+)(?:[.,]0+)?")
# Cyrillic and Greek letters whose capitals are drawn like Latin ones.
_LOOK_ALIKES = str.maketrans("авекмнорстухіјѕαβεζηικμνορτυχ", "abekmhopctyxijsabezhikmnoptyx")


def as_printed(text: str) -> str:
    """Give the text without what cannot be seen, and with single spaces."""
    return " ".join(_UNSEEN.sub("", text).replace("\u2800", " ").split())


@lru_cache(maxsize=8192)
def print_key(text: str) -> str:
    """The same for texts that print alike, in any letter case.

    >>> print_key("L \u00a07") == print_key("l 7") != print_key("L7")
    True
    """
    plain = as_printed(unicodedata.normalize("NFKC", text)).casefold()
    return _DASHES.sub("-", plain).translate(_LOOK_ALIKES)


def distinct(names: Iterable[str]) -> list[str]:
    """Keep one of the names that print alike: the last spelling, in the place of the first.

    >>> distinct(["Motors", "Clocks", "MOTORS"])
    ['MOTORS', 'Clocks']
    """
    return list({print_key(name): name for name in names}.values())


def number_key(text: str) -> str:
    """As `print_key`, for a serial or a lot that a spreadsheet may have taken for a number.

    >>> number_key("0041") == number_key("41.0") != number_key("410")
    True
    """
    key = print_key(text)
    return found[1] if (found := _NUMBER.fullmatch(key)) else key
