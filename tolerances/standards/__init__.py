"""The composite tolerance standards, by key."""

import re
import unicodedata

from tolerances.errors import InputError
from tolerances.standards import (
    agma_236,
    agma_390,
    agma_2000,
    agma_2015,
    din_3963,
    iso_1328_1997,
    iso_1328_2020,
    jgma_116,
)
from tolerances.standards.standard import Standard

STANDARDS: dict[str, Standard] = {
    module.STANDARD.key: module.STANDARD
    for module in (agma_2000, agma_390, agma_236, agma_2015, iso_1328_1997, iso_1328_2020, jgma_116, din_3963)
}


def _bare(name: str) -> str:
    return re.sub(r"^ansi|[\W_]", "", unicodedata.normalize("NFKC", name).lower())


_BY_NAME = {
    _bare(name): each for each in STANDARDS.values() for name in (each.key, each.title, *each.also_called)
}


def find_standard(name: str) -> Standard:
    """The standard with this key or printed name, in any letter case."""
    try:
        return _BY_NAME[_bare(name)]
    except KeyError:
        names = (other for each in STANDARDS.values() for other in (each.title, *each.also_called))
        if len(editions := [each for each in names if _bare(each)[:-4] == _bare(name)]) > 1:
            raise InputError(
                f"{name[:40]} has editions with different grades. Give its year: {' or '.join(editions)}."
            ) from None
        raise InputError(
            f"{name[:40]!r} is not a known standard. Use one of {', '.join(STANDARDS)}."
        ) from None


def as_key(name: str) -> str:
    """A printed name is stored as its key, which every release knows. A key stays as it was written."""
    is_key = "-".join(name.lower().replace("_", " ").split()) in STANDARDS
    return name if is_key or not name else find_standard(name).key
