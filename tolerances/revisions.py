"""The order of a drawing's revisions, as far as their labels show it."""

import re

from tolerances.names import print_key

_FIRST_ISSUE = ("", "nc", "n c", "ir", "new", "none")  # no change, initial release


def _places(label: str) -> list[str]:
    """Its runs of letters and of digits. The first issue has none."""
    runs = re.findall(r"[^\W\d_]+|\d+", re.sub(r"^rev(?:ision)?\b", "", print_key(label)))
    return [] if " ".join(runs) in _FIRST_ISSUE else runs


def is_later(label: str, than: str) -> bool:
    """False also where the labels do not tell, as with a letter beside a number.

    >>> is_later("AA", "Z"), is_later("10", "9"), is_later("B1", "B"), is_later("A", "-")
    (True, True, True, True)
    >>> is_later("B", "C"), is_later("", "C"), is_later("A", "3"), is_later("3", "A")
    (False, False, False, False)
    """
    mine, theirs = _places(label), _places(than)
    for own, other in zip(mine, theirs, strict=False):
        if own.isdecimal() != other.isdecimal():
            return False
        if own.isdecimal() and int(own) != int(other):
            return int(own) > int(other)
        if not own.isdecimal() and own != other:
            # A word, such as "draft" or "old", has no place in the alphabet of revisions.
            return max(len(own), len(other)) <= 2 and (len(own), own) > (len(other), other)
    return len(mine) > len(theirs)
