"""Inspections of one part as a Q-DAS transfer file (.dfq)."""

import base64
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import tzinfo

from tolerances.feature import Feature
from tolerances.part import Part
from tolerances.record import Named, Record
from tolerances.units import decimals, from_mm

# The name, the evaluation's characteristic and its field, and the K2009 code.
_CHARACTERISTICS = (
    ("Total composite error", "total_composite", "value", 670),
    ("Tooth-to-tooth error", "tooth_to_tooth", "value", 671),
    ("Runout", "runout", "value", 672),
    ("Testing radius, lowest", "testing_radius", "low", None),
    ("Testing radius, highest", "testing_radius", "high", None),
)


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


def _remark(record: Record) -> str:
    remarks = ["SIMULATED"] if record.simulated else []
    if record.lot and _batch(record.lot) != record.lot.name:
        remarks.append("Lot " + record.lot.name.encode("ascii", "backslashreplace").decode())
    return "; ".join(remarks)


def dfq_lines(
    part: Part, features: tuple[Feature, ...], records: Iterable[Record], zone: tzinfo
) -> Iterator[bytes]:
    """Each record is given as a valid measurement, so leave out those that do not count."""
    units, count = part.units, len(_CHARACTERISTICS)

    def number(length: float) -> str:
        return f"{from_mm(length, units):.{decimals(units) + 1}f}"

    yield _line(100, None, count * len(features))
    yield _line(1001, 1, part.number, 30) + _line(1002, 1, part.name or part.number)
    yield _line(1004, 1, part.revision or "-", 20)
    for place, feature in enumerate(features):
        for index, (title, name, _, code) in enumerate(_CHARACTERISTICS, count * place + 1):
            limit = getattr(feature.limits, name)
            low, high = (0.0 if code else limit and limit.min), limit and limit.max
            fields = {
                2001: index,
                2002: f"{feature.name}: {title}" if feature.name else title,
                2009: code,
                2022: decimals(units) + 1,
                2101: None if low is None or high is None else number(0 if code else (low + high) / 2),
                2110: None if low is None else number(low),
                2111: None if high is None else number(high),
                2120: 2 if code else int(low is not None),
                2121: int(high is not None),
                2142: units,
            }
            yield b"".join(_line(key, index, value) for key, value in fields.items() if value is not None)
    places = {feature.name: place for place, feature in enumerate(features)}
    for record in records:
        remark, piece = _remark(record), record.piece or record.serial
        for index, (_, name, field, _) in enumerate(_CHARACTERISTICS, count * places[record.feature] + 1):
            value = getattr(getattr(record.evaluation, name), field)
            yield _line(1, index, number(value or 0)) + _line(2, index, 255 if value is None else 0)
            yield _line(4, index, f"{record.at.astimezone(zone):%d.%m.%Y/%H:%M:%S}")
            yield _line(6, index, f"#{_batch(record.lot)}") if record.lot else b""
            yield _line(7, index, record.cavity) if record.cavity else b""
            yield _line(9, index, remark, 255) if remark else b""
            yield _line(14, index, piece, 40) if piece else b""
