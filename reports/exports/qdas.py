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


def _remark(record: PieceRecord) -> str:
    remarks = ["SIMULATED"] if record.simulated else []
    if record.lot and _batch(record.lot) != record.lot.name:
        remarks.append("Lot " + record.lot.name.encode("ascii", "backslashreplace").decode())
    return "; ".join(remarks)


def _description(index: int, each: Characteristic, end: str) -> bytes:
    def number(value: float | None) -> str | None:
        return None if value is None else f"{value * each.scale:.{each.places + 1}f}"

    low = 0.0 if each.has_natural_zero else each.low
    nominal = each.nominal
    if nominal is None and low is not None and each.high is not None:
        nominal = 0.0 if each.has_natural_zero else (low + each.high) / 2
    fields: dict[int, object] = {
        2001: index if each.rolled else each.balloon[:20] or index,
        2002: each.full_title + end,
    }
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
    return b"".join(_line(key, index, value) for key, value in fields.items() if value is not None)


def _value(record: PieceRecord, index: int, each: Characteristic, end: str) -> bytes:
    if each.is_attribute:
        # A subgroup of one, which the format writes times 1000, and its count of defects.
        return _line(20, index, 1000) + _line(21, index, int(record.verdict == "fail")) + _line(2, index, 0)
    values = record.values_of(each.name)
    value = values[-1 if end == _ENDS[1] else 0] if values else 0
    return _line(1, index, f"{value * each.scale:.{each.places + 1}f}") + _line(
        2, index, 0 if values else 255
    )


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
    yield _line(1001, 1, part.number, 30) + _line(1002, 1, part.name or part.number)
    yield _line(1004, 1, part.revision or "-", 20)
    for index, (each, end) in enumerate(columns, 1):
        yield _description(index, each, end)
    for record in records:
        remark, piece = _remark(record), record.piece or record.serial
        for index, (each, end) in enumerate(columns, 1):
            if each.feature != record.feature:
                continue
            yield _value(record, index, each, end)
            yield _line(4, index, f"{record.at.astimezone(zone):%d.%m.%Y/%H:%M:%S}")
            yield _line(6, index, f"#{_batch(record.lot)}") if record.lot else b""
            yield _line(7, index, record.cavity) if record.cavity else b""
            yield _line(9, index, remark, 255) if remark else b""
            yield _line(14, index, piece, 40) if piece else b""
