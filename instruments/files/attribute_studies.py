"""An attribute agreement study's sheet: one look a row, or a column for each appraiser and trial."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from instruments.files.numbers import is_lost
from instruments.files.results.pieces import whole
from instruments.files.rows import read_cells
from instruments.files.studies import MOST_STUDY_VALUES
from instruments.files.words import APPRAISER, BAD, GOOD, PART, READING, TRIAL, plain
from tolerances.errors import InputError
from tolerances.names import number_key, print_key
from tolerances.quality.agreement import Call

_MOST_APPRAISERS = 20
_HEADINGS = {
    "part": PART,
    "appraiser": APPRAISER,
    "trial": TRIAL,
    "reference": r"ref(erence)?\.?|standard|truth|true|known|master|expert",
    "result": f"{READING}|results?|rating|decision|call|response",
}
_ACROSS = re.compile(r"(\D.*?)[\s_.#/-]*(?:trial ?)?\d{1,2}", re.I)  # such as A-1
_LAYOUT = "Head its columns Part, Appraiser, Result and Reference; or Part, A-1, A-2, B-1, B-2 and Reference."


@dataclass(frozen=True)
class AttributeSheet:
    calls: list[Call]
    reference: dict[str, bool]
    remarks: list[str]


def _role(heading: str) -> str:
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, plain(heading))), "")


def _is_good(cell: str, line: int) -> bool:
    if re.fullmatch(f"{GOOD}|1|{BAD}|0", plain(cell)):
        return bool(re.fullmatch(f"{GOOD}|1", plain(cell)))
    raise InputError(f"line {line}: {cell[:30]!r} is not clear. Write good or bad.")


def _looks(headings: list[str], row: dict[str, str], cells: list[str]) -> Iterator[tuple[str, str]]:
    """Give each appraiser and what they said."""
    if "appraiser" in row:
        yield row["appraiser"], row.get("result", "")
        return
    for heading, cell in zip(headings, cells, strict=False):
        if not _role(heading) and (found := _ACROSS.fullmatch(heading[:60])):
            yield found[1], cell


def _read(data: bytes, sheet: str | None) -> AttributeSheet:
    rows = read_cells(data, sheet, ()).rows
    headings = next((cells for _, cells in rows if {"part", "reference"} <= set(map(_role, cells))), None)
    if headings is None:
        raise InputError(f"no row of headings was found. {_LAYOUT}")
    calls, reference, names, digits = list[Call](), dict[str, bool](), dict[str, str](), False
    for line, cells in rows:
        row = dict(zip(map(_role, headings), cells + [""] * len(headings), strict=False))
        part = str(whole(row["part"]) or number_key(row["part"][:60]))
        if not part:
            raise InputError(f"line {line} names no piece. Fill it in, or remove the row.")
        if (
            not is_lost(row["reference"])
            and reference.setdefault(part, good := _is_good(row["reference"], line)) != good
        ):
            raise InputError(f"line {line} gives piece {part} another reference than before. Correct it.")
        for name, cell in _looks(headings, row, cells):
            if not name:
                raise InputError(f"line {line} names no appraiser. Fill it in.")
            digits |= cell.isdecimal()
            calls.append(
                Call(
                    part=part,
                    appraiser=names.setdefault(print_key(name), name[:60]),
                    good=_is_good(cell, line),
                )
            )
        if len(calls) > MOST_STUDY_VALUES or len(names) > _MOST_APPRAISERS:
            raise InputError(
                f"a study has {MOST_STUDY_VALUES:,} looks and {_MOST_APPRAISERS} appraisers at most. Split it."
            )
    if not calls:
        raise InputError(f"it holds no results. {_LAYOUT}")
    if lacking := next((call.part for call in calls if call.part not in reference), None):
        raise InputError(f"piece {lacking} has no reference. Say whether it is truly good or bad.")
    return AttributeSheet(calls, reference, ["1 was taken for good, and 0 for bad."] if digits else [])


def parse_attribute_study(data: bytes, name: str, sheet: str | None = None) -> AttributeSheet:
    """`name` is for messages."""
    try:
        return _read(data, sheet)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
