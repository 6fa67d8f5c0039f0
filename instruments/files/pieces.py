"""Which column of a sheet of results says which piece a row is of."""

import re

from instruments.files.numbers import is_lost
from instruments.files.table import Table
from instruments.files.units import name_and_unit
from instruments.files.words import is_summary, plain
from tolerances.errors import InputError
from tolerances.names import print_key

_NUMBER = r"( ?(no\.?|nr\.?|number|#|id))?"
_PIECE = rf"(piece|sample|pieza){_NUMBER}"
# What tells gears apart, in any writing.
_MARK = rf"(\w+ )?(ser(ial|ien?)?\.?|s/?n){_NUMBER}|serien\w+|(gear|specimen){_NUMBER}|part id"
_PART = "part|teil"  # the piece, or else the part's number
_COUNTER = r"no\.?|nr\.?|#|n"


def whole(cell: str) -> int | None:
    """The number of a piece or a cavity."""
    found = re.fullmatch(
        r"(?:piece|pc|part|sample|cav(?:ity)?|no|[cps])?[ #.]*(\d{1,7})(?:\.0+)?", plain(cell)
    )
    return int(found[1]) or None if found else None


def _headed(headings: list[str], *patterns: str) -> list[int]:
    """Those of the first pattern first."""
    names = [name_and_unit(each)[0] for each in headings]
    return [index for each in patterns for index, name in enumerate(names) if re.fullmatch(each, name)]


def naming_columns(headings: list[str]) -> list[int]:
    """All that may number or name the rows."""
    return _headed(headings, _PIECE, _MARK, _PART, _COUNTER)


def _split_gear(table: Table, pieces: int, marks: int) -> tuple[int, str] | None:
    """The first line, with its mark, whose gear an earlier line has under another piece's number."""
    seen: dict[str, int | None] = {}
    for line, piece, mark in zip(table.lines, table.columns[pieces], table.columns[marks], strict=True):
        if (
            not is_lost(mark)
            and whole(piece)
            and seen.setdefault(print_key(mark), whole(piece)) != whole(piece)
        ):
            return line, mark
    return None


def _marks_every_piece(table: Table, pieces: int, marks: int) -> bool:
    rows = zip(table.columns[pieces], table.columns[marks], strict=True)
    return not any(whole(piece) and is_lost(mark) for piece, mark in rows)


def _numbers_pieces(table: Table, column: int) -> bool:
    return all(whole(cell) or is_summary(cell) for cell in table.columns[column])


def piece_column(table: Table, *, must_tell_pieces: bool) -> int:
    """`No.` and `#` count lines. They number the pieces only where a serial shows that each is another gear."""
    headings = table.headings
    counters = _headed(headings, _COUNTER)
    marks = [each for each in _headed(headings, _PIECE, _MARK) if any(table.columns[each])]
    if counters and not _headed(headings, _PIECE):
        marks = [each for each in marks if _marks_every_piece(table, counters[0], each)]
    if named := _headed(headings, _PIECE):
        pieces = named[0]
    elif counters and (marks or not must_tell_pieces):
        pieces = counters[0]
        if marks and _split_gear(table, pieces, marks[0]) and _numbers_pieces(table, marks[0]):
            pieces = marks[0]
    else:
        others = marks or _headed(headings, _PART) or counters or naming_columns(headings)
        pieces = others[0]
        if counters and (pieces in counters or not _numbers_pieces(table, pieces)):
            raise InputError(
                f"the column {headings[counters[0]]!r} counts lines, and nothing says which piece each is of. "
                "Add a column Piece; or, if each line is another piece, head that one Piece."
            )
    for other in marks if must_tell_pieces else ():
        if found := _split_gear(table, pieces, other):
            raise InputError(
                f"line {found[0]}: {headings[other]} {found[1][:30]} stands under two numbers in the column "
                f"{headings[pieces]!r}. Give each gear one number; or, if that is no serial, remove its column."
            )
    return pieces
