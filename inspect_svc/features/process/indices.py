"""The capability of some pieces."""

from typing import TypeVar

from inspect_svc.features.records.values import Values, value_of
from inspect_svc.ledger.entries import Reader
from tolerances.characteristics import ROLLED, Characteristic
from tolerances.errors import InputError
from tolerances.quality.capability import Capability, Distribution, capability, is_outside
from tolerances.record import Record

T = TypeVar("T")


def values_of(pieces: Values, characteristic: Characteristic) -> list[float]:
    return [value for piece in pieces if (value := value_of(piece, characteristic)) is not None]


def subgroups_of(values: list[T], size: int) -> list[list[T]]:
    """The latest are whole. The first takes what is left over, so that no piece is dropped."""
    over = len(values) % size
    return [
        values[max(0, start) : start + size] for start in range(over - size if over else 0, len(values), size)
    ]


def bounds_of(characteristic: Characteristic, pieces: Values) -> tuple[float | None, float | None]:
    """Give where a charted value may lie. A whole trace must fit, so its mean loses half the usual total error."""
    low = characteristic.low
    high = characteristic.high
    if not characteristic.has_two_ends or low is None or high is None:
        return low, high
    totals = values_of(pieces, ROLLED["total_composite"])
    half = sum(totals) / max(1, 2 * len(totals))
    return low + half, high - half


def count_outside(view: Reader, characteristic: Characteristic, pieces: Values) -> int:
    """Count the pieces that are out of tolerance. A testing radius may be so at one end, with its mean well inside."""
    if characteristic.is_attribute:
        return sum(piece.verdict == "fail" for piece in pieces)
    low, high = characteristic.low, characteristic.high
    failed = [
        each.seq
        for each in pieces
        if characteristic.has_two_ends and each.verdict == "fail" and not each.is_imported
    ]
    ends = {each.seq: each.doc.values_of(characteristic.name) for each in view.by_seq(Record, failed)}
    return sum(
        (piece.is_imported and piece.verdict == "fail")
        or any(
            is_outside(value, low, high)
            for value in ends.get(piece.seq) or values_of([piece], characteristic)
        )
        for piece in pieces
    )


def capability_of(
    view: Reader,
    characteristic: Characteristic,
    pieces: Values,
    size: int = 1,
    family: Distribution | None = None,
) -> Capability | str:
    """Give the indices, or say why there are none."""
    outside = count_outside(view, characteristic, pieces)
    if characteristic.is_attribute:
        return f"{outside} of the last {len(pieces)} were bad."
    low, high = bounds_of(characteristic, pieces)
    family = family or characteristic.distribution
    if not characteristic.is_judged or family is None:
        return "It has no limit."
    if characteristic.rolled and (family == "normal") != characteristic.has_two_ends:
        return "The testing radius is taken as normal, and errors that are bounded at zero are not."
    if low is not None and high is not None and low >= high:
        return "The total composite error fills the whole band."
    try:
        return capability(
            subgroups_of(values_of(pieces, characteristic), size), low, high, family, outside=outside
        )
    except InputError as error:
        return str(error)
