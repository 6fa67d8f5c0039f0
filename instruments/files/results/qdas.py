"""Q-DAS transfer files (.dfq). Values come as lines with keys, or as a line a piece with none."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from instruments.files.results.long_table import MOST_VALUES_IN_A_FILE, Entry, as_cell, long_table
from instruments.files.table import Table
from instruments.files.words import plain
from tolerances.errors import InputError

_KEYED = re.compile(r"K(\d{4})((?:/\d{1,7}){0,6})(?:[ \t](.*))?", re.ASCII | re.DOTALL)
_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
_MOST_CHARACTERISTICS = 2000
_VALUE, _STATE, _DATE, _BATCH, _CAVITY, _OPERATOR, _TEXT, _PIECE, _TESTED, _DEFECTS = (
    1,
    2,
    4,
    6,
    7,
    8,
    9,
    14,
    20,
    21,
)
_TRIAL = -1  # a gauge study gives it in the address
# The fields of a line with no key, in their order. An attribute's begin with its counts.
_FIELDS = (_VALUE, _STATE, _DATE, 5, _BATCH, _CAVITY, _OPERATOR)
_ATTRIBUTE_FIELDS = (_TESTED, _DEFECTS, 0, *_FIELDS[1:])
_CARRIED_ON = (_DATE, _BATCH, _CAVITY, _OPERATOR)  # from one such line to the next, until they change
_NO_VALUE = ("255", "256")
_NO_LIMIT = ("2",)  # a natural boundary

Keys = dict[int, str]


@dataclass
class _Characteristic:
    part: Keys
    keys: Keys = field(default_factory=dict)
    values: list[tuple[int, Keys]] = field(default_factory=list)  # with their lines


def is_qdas(text: str) -> bool:
    return bool(
        re.match(r"\s*K\d{4}(/\d+)*[ \t]", text) and re.search(r"(?m)^K(0100|2\d{3})\b", text[:20_000])
    )


def _in_full(short: str, remarks: str, word: str) -> str:
    """gearqc's own files spell out in a remark what a key has no room or no letters for."""
    found = re.fullmatch(rf"(?:SIMULATED; )?{word} (.+)", remarks)
    if found is None:
        return short
    try:
        with warnings.catch_warnings(action="ignore"):  # of a backslash that escapes nothing
            full = found[1].encode("ascii").decode("unicode_escape")
    except UnicodeError:
        return short
    # Another program's remark may begin with that word too. Ours begins as the key does.
    start = re.match(r"[^~?]*", short[:5])
    return (
        full if full.isprintable() and start and plain(full).startswith(start[0].lower().strip()) else short
    )


class _File:
    def __init__(self) -> None:
        self.parts: dict[int, Keys] = defaultdict(dict)
        self.part = self.parts[1]
        self.for_all: Keys = {}
        self.characteristics: dict[int, _Characteristic] = {}
        self.count = 0  # of the values

    def _characteristic(self, index: int) -> _Characteristic:
        if index not in self.characteristics:
            if len(self.characteristics) >= _MOST_CHARACTERISTICS:
                raise InputError(f"it has more than {_MOST_CHARACTERISTICS:,} characteristics. Split it.")
            self.characteristics[index] = _Characteristic(self.part)
        return self.characteristics[index]

    def _add(self, index: int, line: int, keys: Keys) -> None:
        if index not in self.characteristics:
            raise InputError(
                f"line {line} has a value of characteristic {index}, which the file does not describe. "
                "If it is a .dfx, put the text of its .dfd before it."
            )
        self.characteristics[index].values.append((line, keys))
        self.count += 1
        if self.count > MOST_VALUES_IN_A_FILE:
            raise InputError(f"it has more than {MOST_VALUES_IN_A_FILE:,} values. Split it.")

    def take_keyless(self, line: int, text: str) -> None:
        for index, fields in enumerate(text.rstrip(_NEXT_CHARACTERISTIC).split(_NEXT_CHARACTERISTIC), 1):
            own = self.characteristics.get(index)
            order = _ATTRIBUTE_FIELDS if own and (self.for_all | own.keys).get(2004) == "1" else _FIELDS
            keys = {
                key: each.strip()
                for key, each in zip(order, fields.split(_NEXT_FIELD), strict=False)
                if each.strip()
            }
            last = own.values[-1][1] if own and own.values else {}
            self._add(index, line, {key: last[key] for key in _CARRIED_ON if key in last} | keys)

    def _take_of_a_value(self, line: int, key: int, address: list[int], text: str) -> None:
        index, which, *study = [*address, 0]
        if key in (_VALUE, _TESTED) and index:
            places = zip((_PIECE, _TRIAL, _OPERATOR), study[:-1], strict=False)
            self._add(index, line, {key: text} | {name: str(each) for name, each in places if each})
            return
        if key == _VALUE:
            raise InputError(f"line {line} gives one value to every characteristic. Export the file again.")
        for each in [self._characteristic(index)] if index else self.characteristics.values():
            if 0 < (which or len(each.values)) <= len(each.values):
                each.values[which - 1][1][key] = text
            elif key == _DEFECTS:
                raise InputError(f"line {line} counts defects, and no K0020 before it the pieces. Add that.")

    def take_keyed(self, line: int, key: int, address: list[int], text: str) -> None:
        several = enumerate(text.split(_NEXT_CHARACTERISTIC), 1)
        for own, each in [(address, text)] if address else [([index], each) for index, each in several]:
            if key < 100:
                self._take_of_a_value(line, key, own, each.strip())
            elif 1000 <= key < 2000:
                self.part = self.parts[own[0] or 1]
                self.part[key] = each.strip()
            elif 2000 <= key < 3000:
                (self._characteristic(own[0]).keys if own[0] else self.for_all)[key] = each.strip()

    def _described(self, index: int, own: _Characteristic, names: list[str]) -> dict[str, str]:
        keys, line = self.for_all | own.keys, own.values[0][0]
        name = _in_full(keys.get(2002, ""), keys.get(2900, ""), "Name") or keys.get(2001) or str(index)
        cells = {
            "Characteristic": f"{name} ({index})"
            if names.count(keys.get(2002, "")) > 1 and keys.get(2002)
            else name,
            "Unit": keys.get(2142, ""),
            "Part number": _in_full(own.part.get(1001, ""), own.part.get(1900, ""), "Part"),
        }
        limits = {"Nominal": 2101}
        for kind, (whole, deviation) in {
            2120: (("Lower limit", 2110), ("Lower tolerance", 2112)),
            2121: (("Upper limit", 2111), ("Upper tolerance", 2113)),
        }.items():
            if keys.get(kind) not in _NO_LIMIT:
                limits.update([whole if keys.get(whole[1]) else deviation])
        return cells | {heading: as_cell(keys[key], line) for heading, key in limits.items() if keys.get(key)}

    def _unnamed_pieces(self) -> list[str]:
        """The nth value of each characteristic is of one piece. Its time tells it from those of other files."""
        longest = max((each.values for each in self.characteristics.values()), key=len, default=[])
        times = [keys.get(_DATE, "") for _, keys in longest]
        are_apart = all(times) and len(set(times)) == len(times)
        if times == [""]:
            return times
        return [f"measured {time}" if are_apart else str(place) for place, time in enumerate(times, 1)]

    def entries(self) -> Iterator[Entry]:
        names = [each.keys.get(2002, "") for each in self.characteristics.values()]
        unnamed = self._unnamed_pieces()
        for index, own in self.characteristics.items():
            described = self._described(index, own, names) if own.values else {}
            for place, (line, keys) in enumerate(own.values):
                if keys.get(_STATE) not in _NO_VALUE and (value := _value(keys, line)):
                    yield (
                        line,
                        described
                        | _about(keys)
                        | {"Value": value, "Serial": keys.get(_PIECE) or unnamed[place]},
                    )


def _value(keys: Keys, line: int) -> str:
    if keys.get(_DEFECTS):
        return "bad" if float(as_cell(keys[_DEFECTS], line)) else "good"
    return as_cell(keys[_VALUE], line) if keys.get(_VALUE) else ""


def _about(keys: Keys) -> dict[str, str]:
    remarks = keys.get(_TEXT, "")
    return {
        "Lot": _in_full(keys.get(_BATCH, "").removeprefix("#"), remarks, "Lot"),
        "Cavity": keys.get(_CAVITY, "").lstrip("0"),
        "Date": keys.get(_DATE, ""),
        "Operator": keys.get(_OPERATOR, "").lstrip("0"),
        "Trial": keys.get(_TRIAL, ""),
        "Simulated": "simulated" if remarks.startswith("SIMULATED") else "",
    }


def qdas_table(text: str) -> Table:
    file = _File()
    for line, written in enumerate(text.split("\n"), 1):
        if keyed := _KEYED.fullmatch(written.strip(" ")):
            file.take_keyed(
                line, int(keyed[1]), [int(each) for each in keyed[2].split("/")[1:]], keyed[3] or ""
            )
        elif written.strip():
            file.take_keyless(line, written)
    return long_table(file.entries())
