"""Inspections of one part as a Q-DAS transfer file (.dfq)."""

import base64
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from datetime import tzinfo
from itertools import groupby

from tolerances.characteristics import Characteristic
from tolerances.part import Part
from tolerances.record import Named, PieceRecord

_ENDS = (", lowest", ", highest")
_ATTRIBUTE = 1  # K2004
_LONGEST_BATCH = 14


def _ascii(value: object) -> str:
    letters = (each for each in unicodedata.normalize("NFKD", str(value)) if not unicodedata.combining(each))
    return "".join(each if " " <= each <= "~" else "?" for each in letters)


def _line(key: int, index: int | None, value: object, width: int = 80) -> bytes:
    return f"K{key:04}{'' if index is None else f'/{index}'} {_ascii(value)[:width]}\r\n".encode("ascii")


def _batch(lot: Named) -> str:
    """A number that the format would cut or garble ends in 40 bits of the lot's id, so that two lots stay two."""
    if len(lot.name) <= _LONGEST_BATCH and _ascii(lot.name) == lot.name:
        return lot.name
    return f"{_ascii(lot.name)[:5]}~{base64.b32encode(lot.id.bytes[:5]).decode()}"


def _spelled_out(word: str, text: str) -> str:
    return f"{word} {text.encode('unicode_escape').decode()}"


def _with_remark(key: int, index: int, text: str, width: int, remark: int, word: str) -> bytes:
    """A name that the format would cut or garble is given in full as a remark."""
    if _ascii(text)[:width] == text:
        return _line(key, index, text, width)
    return _line(key, index, text, width) + _line(remark, index, _spelled_out(word, text), 255)


def _remark(record: PieceRecord) -> str:
    remarks = ["SIMULATED"] if record.simulated else []
    if record.lot and _batch(record.lot) != record.lot.name:
        remarks.append(_spelled_out("Lot", record.lot.name))
    return "; ".join(remarks)


def _number(each: Characteristic, value: float) -> str:
    """Give a place more than is shown, and as many more as the value has."""
    whole, _, places = f"{value * each.scale:.9f}".partition(".")
    return f"{whole}.{places.rstrip('0').ljust(each.places + 1, '0')}"


def _description(index: int, each: Characteristic, end: str) -> bytes:
    def number(value: float | None) -> str | None:
        return None if value is None else _number(each, value)

    low = 0.0 if each.has_natural_zero else each.low
    nominal = each.nominal
    if nominal is None and low is not None and each.high is not None:
        nominal = 0.0 if each.has_natural_zero else (low + each.high) / 2
    head = _line(2001, index, index if each.rolled else each.balloon[:20] or index)
    head += _with_remark(2002, index, each.full_title + end, 80, 2900, "Name")
    fields: dict[int, object] = {}
    if each.is_attribute:
        fields[2004] = _ATTRIBUTE
    else:
        fields |= {
            2009: each.qdas_code,
            2022: each.places + 1,
            2101: number(nominal),
            2110: number(low),
            2111: number(each.high),
            2120: 2 if each.has_natural_zero else int(low is not None),
            2121: int(each.high is not None),
            2142: each.unit.replace("°", "deg") or None,
        }
    return head + b"".join(_line(key, index, value) for key, value in fields.items() if value is not None)


def _values(record: PieceRecord, index: int, each: Characteristic, end: str) -> list[bytes]:
    if each.is_attribute:
        # A subgroup of one, which the format writes times 1000, and its count of defects.
        return [_line(20, index, 1000) + _line(21, index, int(record.verdict == "fail")) + _line(2, index, 0)]
    values = record.values_of(each.name)
    if end:
        values = values[-1:] if end == _ENDS[1] else values[:1]
    found = [_line(1, index, _number(each, value)) + _line(2, index, 0) for value in values]
    return found or [_line(1, index, _number(each, 0)) + _line(2, index, 255)]


def dfq_lines(
    part: Part, characteristics: Sequence[Characteristic], records: Iterable[PieceRecord], zone: tzinfo
) -> Iterator[bytes]:
    """Each record is given as a valid measurement, so leave out those that do not count."""
    columns: list[tuple[Characteristic, str]] = []
    for _, group in groupby(characteristics, lambda each: each.feature):
        exported = [each for each in group if each.distribution or not each.rolled]
        # Receivers know them by their places: the errors first, then the two ends of the size.
        for each in sorted(exported, key=lambda each: each.has_two_ends):
            columns += [(each, end) for end in (_ENDS if each.has_two_ends else ("",))]
    yield _line(100, None, len(columns))
    yield _with_remark(1001, 1, part.number, 30, 1900, "Part") + _line(1002, 1, part.name or part.number)
    yield _line(1004, 1, part.revision or "-", 20)
    for index, (each, end) in enumerate(columns, 1):
        yield _description(index, each, end)
    for record in records:
        remark, piece = _remark(record), record.piece or record.serial
        for index, (each, end) in enumerate(columns, 1):
            if each.feature != record.feature:
                continue
            for value in _values(record, index, each, end):
                yield value
                yield _line(4, index, f"{record.at.astimezone(zone):%d.%m.%Y/%H:%M:%S}")
                yield _line(6, index, f"#{_batch(record.lot)}") if record.lot else b""
                yield _line(7, index, record.cavity) if record.cavity else b""
                yield _line(9, index, remark, 255) if remark else b""
                yield _line(14, index, piece, 40) if piece else b""
