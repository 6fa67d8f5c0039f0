"""XML from a user, within limits."""

from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

from tolerances.errors import InputError

DEEPEST = 64  # elements within elements


def ended_elements(file: IO[bytes], most: int) -> Iterator[tuple[Element, list[Element]]]:
    """Give each element as it ends, with those that hold it. Entities are refused, and so is more than `most`."""
    from defusedxml.ElementTree import iterparse

    parents: list[Element] = []
    count = 0
    for event, element in iterparse(file, ("start", "end")):
        if event == "end":
            parents.pop()
            yield element, parents
            continue
        parents.append(element)
        count += 1
        if len(parents) > DEEPEST:
            raise InputError(f"its XML is nested over {DEEPEST} deep. Check that it is the right file.")
        if count > most:
            raise InputError(f"its XML has over {most:,} elements. Split it.")
