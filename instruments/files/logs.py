"""What terminal programs and serial monitors make of a gauge's lines."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from instruments.files.cells import MOST_COLUMNS, Row
from tolerances.errors import InputError

_BANNER = re.compile(r"=~=~=~.* log .*=~=~=")  # PuTTY's
# Arduino's `time -> line`, and Tera Term's `[time] line`.
_STAMP = re.compile(r"(\d\d?:\d\d:\d\d(?:[.,]\d+)?) -> ?|\[([^\]]{0,30}\d:\d\d:\d\d[^\]]{0,12})\] ?")
_NUMBER = r"[-+−]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
_UNIT = r"(?: ?(?:mm|[µμu]m|inch|in|deg|°|rad|ms|s|mV|V|mA|counts)(?![\w:=]| [:=]))?"
_PAIR = re.compile(rf"[\s,;|>]*([^\W\d][^:=,;|\t]{{0,40}}?) *[:=] *({_NUMBER}{_UNIT}|[^\s,;|]+)(?![^\s,;|])")
_LOOKED_AT = 200  # lines


def _mostly(found: list[bool]) -> bool:
    return sum(found) > len(found) / 2


def without_terminal(lines: list[str]) -> dict[int, str]:
    """Take a terminal's banner and time stamps out of `lines`. Gives the stamps by line number."""
    banners = [index for index, line in enumerate(lines) if line.startswith("=~") and _BANNER.match(line)]
    for index in banners:
        lines[index] = ""
    if banners and any(re.search(r"\d", line) for line in lines[: banners[-1]]):
        raise InputError(f"line {banners[-1] + 1}: a second log begins here. Keep one roll in a file.")
    stamps = {}
    if _mostly([bool(_STAMP.match(line)) for line in islice(filter(str.strip, lines), _LOOKED_AT)]):
        for index, line in enumerate(lines):
            if found := _STAMP.match(line):
                stamps[index + 1], lines[index] = found[1] or found[2], line[found.end() :]
    return stamps


def _pairs(line: str) -> dict[str, str]:
    """Empty unless the whole line is `label:value` pairs, each label once."""
    pairs, place = {}, 0
    while found := _PAIR.match(line, place):
        if found[1] in pairs:
            return {}
        pairs[found[1]], place = found[2], found.end()
    return {} if line[place:].strip(" \t,;|") else pairs


def labeled_rows(lines: list[str]) -> Iterator[Row] | None:
    """Lines of `label:value` pairs as a table under their labels; None if the file is not that."""
    sample = [_pairs(line) for line in islice(filter(str.strip, lines), _LOOKED_AT)]
    counts = Counter(label for pairs in sample for label in pairs)
    labels = [label for label, count in counts.items() if count > len(sample) / 4][:MOST_COLUMNS]
    if len(sample) < 3 or not _mostly([bool(pairs.keys() & labels) for pairs in sample]):
        return None
    return _under_labels(lines, labels)


def _under_labels(lines: list[str], labels: list[str]) -> Iterator[Row]:
    """Some programs print one pair a line, so a row ends when a label comes again."""
    row: dict[str, str] = {}
    first = 0
    for number, line in enumerate(lines, 1):
        pairs = _pairs(line)
        if not first:
            if labels[0] not in pairs:
                yield number, [line]  # a title, or a line whose start was missed
                continue
            yield number, labels
            first = number
        if not pairs.keys() & labels:
            if line.strip() and any(map(_pairs, lines[number : number + _LOOKED_AT])):
                raise InputError(
                    f"line {number}: {line[:30]!r} is not like the other lines. Correct or delete it."
                )
            continue
        if row.keys() & pairs.keys():
            yield first, [row.get(label, "-") for label in labels]
            row, first = {}, number
        row |= pairs
    yield first, [row.get(label, "-") for label in labels]
