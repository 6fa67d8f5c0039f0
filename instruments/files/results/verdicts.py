"""A file's own verdicts: words, or marks under a heading that says what they mean."""

import re

from instruments.files.numbers import is_lost, is_number
from instruments.files.words import BAD, GOOD, plain

_OF_VERDICTS = re.compile(
    rf"results?|status|verdict|judge?ment|disposition|ergebnis|判定|(?:{GOOD}) ?/ ?(?:{BAD})"
)
_YES, _NO = re.compile(r"y(es)?|true|ja|si|1"), re.compile(r"no?|false|nein|0")


def _words(cells: list[str]) -> set[str]:
    return {plain(cell) for cell in set(cells) if not is_lost(cell)}


def _asked(heading: str) -> str:
    return plain(heading).rstrip("?: ")


def are_verdicts(heading: str, cells: list[str]) -> bool:
    words, asked = _words(cells), _asked(heading)
    if re.fullmatch(f"{GOOD}|{BAD}", asked) or _OF_VERDICTS.fullmatch(asked):
        return bool(words) and not any(is_number(word) and word not in ("0", "1") for word in words)
    return bool(words) and all(re.fullmatch(f"{GOOD}|{BAD}", word) for word in words)


def bad_words(heading: str, cells: list[str]) -> set[str]:
    """Give those of a column's cells that call their row bad, as `plain` writes them.

    >>> bad_words("Result", ["OK", "Rework"]), bad_words("Not OK", ["X", ""]), bad_words("OK", ["X", "no"])
    ({'rework'}, {'x'}, {'no'})
    """
    words, asked = _words(cells), _asked(heading)
    good = {word for word in words if re.fullmatch(GOOD, word)}
    if re.fullmatch(BAD, asked):
        return {word for word in words - good if not _NO.fullmatch(word)}
    bad = {word for word in words if re.fullmatch(BAD, word) or _NO.fullmatch(word)}
    if re.fullmatch(GOOD, asked):
        return bad
    good |= set(filter(_YES.fullmatch, words))
    return words - good if good else bad | (words & {"x"})
