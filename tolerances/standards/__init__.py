"""The composite tolerance standards, by key."""

import re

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
    return re.sub(r"^ansi|[\W_]", "", name.lower())


_BY_NAME = {_bare(name): each for each in STANDARDS.values() for name in (each.key, each.title)}


def find_standard(name: str) -> Standard:
    """The standard with this key or printed name, in any letter case."""
    try:
        return _BY_NAME[_bare(name)]
    except KeyError:
        raise InputError(
            f"{name[:40]!r} is not a known standard. Use one of {', '.join(STANDARDS)}."
        ) from None


def as_key(name: str) -> str:
    """A printed name is stored as its key, which every release knows. A key stays as it was written."""
    is_key = "-".join(name.lower().replace("_", " ").split()) in STANDARDS
    return name if is_key or not name else find_standard(name).key
