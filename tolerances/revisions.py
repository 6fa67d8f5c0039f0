"""The order of a drawing's revisions, as far as their labels show it."""

import re

from tolerances.names import print_key

_FIRST_ISSUE = ("", "-", "0", "00", "nc", "n/c", "ir")  # no change, initial release
_LETTERED = re.compile(r"([a-z]|a[a-z])[ .-]?(\d*)")  # NA and OR are words, and no drawing gets that far
_NUMBERED = re.compile(r"\d+(?:\.\d+)*|\d{4}-\d\d-\d\d")


def _bare(label: str) -> str:
    return re.sub(r"^rev(?:ision)?[ .]*", "", print_key(label))


def is_later(label: str, than: str) -> bool:
    """False also where the labels do not tell, as with a letter beside a number, or any word.

    >>> is_later("AA", "Z"), is_later("10", "9"), is_later("B1", "B"), is_later("A", "-"), is_later("RevB", "A")
    (True, True, True, True, True)
    >>> is_later("B", "C"), is_later("", "C"), is_later("A", "3"), is_later("X1", "C"), is_later("N/A", "-")
    (False, False, False, False, False)
    """
    new, old = _bare(label), _bare(than)
    if new in _FIRST_ISSUE:
        return False
    if old in _FIRST_ISSUE:
        return bool(_LETTERED.fullmatch(new) or _NUMBERED.fullmatch(new))
    if _NUMBERED.fullmatch(new) and _NUMBERED.fullmatch(old) and ("-" in new) == ("-" in old):
        return list(map(int, re.findall(r"\d+", new))) > list(map(int, re.findall(r"\d+", old)))
    mine, theirs = _LETTERED.fullmatch(new), _LETTERED.fullmatch(old)
    if not (mine and theirs):
        return False
    if mine[1] == theirs[1]:
        return int(mine[2] or 0) > int(theirs[2] or 0)
    # Beside plain letters, X1 and P2 are prototypes.
    return (len(mine[1]), mine[1]) > (len(theirs[1]), theirs[1]) and bool(theirs[2] or not mine[2])
