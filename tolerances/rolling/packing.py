"""A trace as compact bytes and as plain data, without loss. docs/records.md gives both formats."""

import hashlib
import json
import zlib
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field

from tolerances.model import Model, Note, added
from tolerances.rolling.trace import MOST_READINGS, Array, Trace
from tolerances.units import GaugeUnit, to_mm

_COLUMNS = ("values", "angles", "times")
_FACTS = ("absolute", "faults", "marks", "simulated", "warnings")
_LATER_FACTS = ("untimed", "response_time")  # left out unless set, so that earlier digests still hold

Column = Annotated[list[float], Field(max_length=MOST_READINGS, fail_fast=True)]


class TraceData(Model):
    """A trace as JSON: values in mm, angles in degrees, times in seconds."""

    values: Column
    angles: Column | None = None
    times: Column | None = None
    absolute: bool = False
    marks: tuple[int, int] | None = None
    faults: Annotated[tuple[Note, ...], Field(max_length=50)] = ()
    warnings: Annotated[tuple[Note, ...], Field(max_length=50)] = ()
    simulated: bool = False
    untimed: bool = added(False)
    response_time: Annotated[float, Field(gt=0, le=60)] | None = added(None)

    @classmethod
    def of(cls, trace: Trace) -> Self:
        return cls(**_facts(trace), **{name: column.tolist() for name, column in _columns(trace).items()})

    def trace(self, units: GaugeUnit = "mm") -> Trace:
        values = np.array(self.values)
        if units != "mm":
            values = np.round(np.clip(values, -1e15, 1e15) * to_mm(1, units), 9)
        angles, times = (None if each is None else np.array(each) for each in (self.angles, self.times))
        return Trace(values, angles, times, **_facts(self))


def _facts(trace: Trace | TraceData) -> dict[str, Any]:
    later = [name for name in _LATER_FACTS if getattr(trace, name)]
    return {name: getattr(trace, name) for name in (*_FACTS, *later)}


def _columns(trace: Trace) -> dict[str, Array]:
    return {name: getattr(trace, name) for name in _COLUMNS if getattr(trace, name) is not None}


def digest(trace: Trace) -> str:
    """SHA-256 of the facts and the readings, whatever form they are stored in."""
    columns = _columns(trace)
    hashed = hashlib.sha256(json.dumps(_facts(trace) | {"columns": list(columns)}, sort_keys=True).encode())
    for column in columns.values():
        hashed.update((column + 0.0).astype("<f8").tobytes())  # adding zero turns -0.0 into 0.0
    return hashed.hexdigest()


def _as_integers(column: Array) -> tuple[list[int] | None, np.ndarray]:
    """Steps between whole multiples of a decimal unit, where that is exact; else the floats' own bits."""
    for places in (4, 9):
        scaled = np.rint(column * 10**places)
        if (np.abs(scaled) < 2**52).all() and (scaled / 10**places == column).all():
            counts = scaled.astype("<i8")
            unit = max(1, int(np.gcd.reduce(counts)))
            steps = np.diff(counts // unit, prepend=0)
            return [places, unit], ((steps << 1) ^ (steps >> 63)).astype("<i8")
    return None, column.astype("<f8").view("<i8")


def pack(trace: Trace) -> bytes:
    scales, planes = {}, []
    for name, column in _columns(trace).items():
        scales[name], integers = _as_integers(column)
        # Byte by byte across the column, so that the many zero bytes lie together.
        planes.append(integers.view(np.uint8).reshape(-1, 8).T.tobytes())
    head = json.dumps(_facts(trace) | {"count": len(trace), "columns": scales}).encode()
    return b"\x01" + zlib.compress(head + b"\n" + b"".join(planes), 3)


def unpack(packed: bytes) -> Trace:
    if packed[:1] != b"\x01":
        raise ValueError("unknown format of readings")
    head, _, body = zlib.decompress(packed[1:]).partition(b"\n")
    facts = json.loads(head)
    count = facts.pop("count")
    fields: dict[str, Any] = {}
    for index, (name, scale) in enumerate(facts.pop("columns").items()):
        planes = np.frombuffer(body, np.uint8, 8 * count, 8 * count * index).reshape(8, count)
        integers = np.ascontiguousarray(planes.T).view("<i8").ravel()
        if scale is None:
            fields[name] = integers.view("<f8")
        else:
            fields[name] = np.cumsum((integers >> 1) ^ -(integers & 1)) * scale[1] / 10 ** scale[0]
    fields |= {name: tuple(fact) if isinstance(fact, list) else fact for name, fact in facts.items()}
    return Trace(**fields)
