"""Tables that are lined up with spaces, as reports and NIST's data sets are."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

_WORD = re.compile(r"(?:center |centre )?[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?|\S+", re.I)
_CELL = re.compile(r"\S+(?: \S+)*")  # two spaces end it
_RULE = re.compile(r" *[-=]{3}[-= ]{3,}")
_DATA = re.compile(r" *Data: +(?=\S)")
_NUMBERS = re.compile(r"[\d\s.eE+-]*\d[\d\s.eE+-]*")
_LONGEST_PREAMBLE = 120  # lines

Span = tuple[int, int]


def end_of_preamble(lines: list[str]) -> int:
    """Give the place of the headings, where prose stands over a table of numbers. Its `Data:` is blanked."""
    filled = [place for place, line in enumerate(lines[:_LONGEST_PREAMBLE]) if line.strip()]
    for above, place, below in zip([0, *filled], filled, filled[1:], strict=False):
        if _NUMBERS.fullmatch(lines[below]):
            if mark := _DATA.match(lines[place]):
                lines[place] = " " * mark.end() + lines[place][mark.end() :]
                return place
            if _RULE.fullmatch(lines[place]) and not _NUMBERS.fullmatch(lines[above]):
                return above
    return 0


def _usual_count(pattern: re.Pattern[str], sample: Sequence[str]) -> int:
    return Counter(len(pattern.findall(line)) for line in sample).most_common(1)[0][0] if sample else 0


def _columns(pattern: re.Pattern[str], sample: Sequence[str], count: int) -> list[Span]:
    """Give where each column stands; nothing, if they are not lined up."""
    rows = [
        spans for line in sample if len(spans := [each.span() for each in pattern.finditer(line)]) == count
    ]
    columns = [
        (min(start for start, _ in own), max(end for _, end in own)) for own in zip(*rows, strict=True)
    ]
    return columns if all(left[1] < right[0] for left, right in pairwise(columns)) else []


def _placed(cells: list[re.Match[str]], columns: list[Span]) -> list[str] | None:
    """Put the cells of a row that lacks some under their own columns, so that none slides into the gap."""
    row = [""] * len(columns)
    for cell in cells:
        under = [
            place for place, (start, end) in enumerate(columns) if cell.start() < end and start < cell.end()
        ]
        if len(under) != 1 or row[under[0]]:
            return None
        row[under[0]] = cell[0]
    return row


def aligned_rows(lines: Sequence[str], sample: Sequence[str]) -> Iterator[list[str]]:
    """Give each line's cells. `sample` are lines of the table's body."""
    words, cells = _usual_count(_WORD, sample), _usual_count(_CELL, sample)
    # Numbers with one space between them are columns that happen to stand close.
    has_phrases = 1 < cells < words and not any(re.search(r"\d\.\d+ [+-]?\d", line) for line in sample)
    usual, other, count = (_CELL, _WORD, cells) if has_phrases else (_WORD, _CELL, words)
    columns = _columns(usual, sample, count)
    for line in lines:
        row = usual.findall(line)
        if len(row) != count:
            if len(other_row := other.findall(line)) == count:
                row = other_row
            elif columns and len(row) < count:
                row = _placed(list(usual.finditer(line)), columns) or row
        yield row
