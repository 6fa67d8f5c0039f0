"""The composite tolerance standards, by key."""

from tolerances.errors import InputError
from tolerances.standards import (
    agma_236,
    agma_390,
    agma_2000,
    agma_2015,
    iso_1328_1997,
    iso_1328_2020,
    jgma_116,
)
from tolerances.standards.standard import Standard

STANDARDS: dict[str, Standard] = {
    module.STANDARD.key: module.STANDARD
    for module in (agma_2000, agma_390, agma_236, agma_2015, iso_1328_1997, iso_1328_2020, jgma_116)
}


def find_standard(key: str) -> Standard:
    """The standard with this key, in any letter case."""
    try:
        return STANDARDS["-".join(key.lower().replace("_", " ").split())]
    except KeyError:
        raise InputError(
            f"{key[:40]!r} is not a known standard. Use one of {', '.join(STANDARDS)}."
        ) from None
