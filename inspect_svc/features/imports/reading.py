"""A file of history as pieces, less those that are on record already."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from operator import attrgetter

from inspect_svc.features.imports.models import HistoryBlock, HistoryImport
from inspect_svc.features.records.values import times_on_record
from inspect_svc.ledger.entries import Entry, Reader
from instruments.files.results.pieces import Origin
from instruments.files.results.series_values import SheetValue
from tolerances.errors import InputError
from tolerances.names import print_key

_MOST_CAVITIES = 256


@dataclass(slots=True)
class OldPiece:
    feature: str
    at: datetime
    origin: Origin
    values: dict[str, tuple[float, ...]] = field(default_factory=dict)


def pieces_of(
    values: list[SheetValue], moments: dict[str, datetime], is_long: bool, now: datetime
) -> list[OldPiece]:
    """Each row is a piece. In a table with a value a row, so are the rows of one piece's number or serial."""
    pieces: dict[object, OldPiece] = {}
    unnamed = Counter[object]()
    places: dict[object, int] = {}
    for each in values:
        origin, named = each.origin, each.characteristic
        if not origin.date:
            raise InputError(
                f"line {each.line} has no date. History needs a column Date, filled in on every row."
            )
        if moments[origin.date] > now:
            raise InputError(f"line {each.line} is dated {origin.date}, which is still to come. Correct it.")
        if (origin.cavity or 0) > _MOST_CAVITIES:
            raise InputError(f"line {each.line} is of cavity {origin.cavity}, which no mold has. Correct it.")
        key: object = each.row
        if is_long and (origin.piece or origin.serial):
            key = origin
        elif is_long:
            # The nth row of one name goes with the nth of another.
            if (each.row, origin) not in places:
                unnamed[origin, named.name] += 1
                places[each.row, origin] = unnamed[origin, named.name]
            key = origin, places[each.row, origin]
        piece = pieces.get((named.feature, key)) or pieces.setdefault(
            (named.feature, key), OldPiece(named.feature, moments[origin.date].astimezone(UTC), origin)
        )
        value = float(not each.good) if each.value is None else round(each.value / named.scale, 10)
        piece.values[named.name] = tuple(sorted((*piece.values.get(named.name, ()), value)))
    return sorted(pieces.values(), key=attrgetter("at"))


def _key(
    feature: str, name: str, at: datetime, lot: str, cavity: int | None, values: tuple[float, ...]
) -> int:
    """A hash, since there may be a million. Excel drops seconds when it saves a file again."""
    return hash(
        (
            feature,
            name,
            int(at.timestamp()) // 60,
            print_key(lot),
            cavity,
            *(round(each, 7) for each in values),
        )
    )


def _imported_keys(
    view: Reader, imports: list[Entry[HistoryImport]], first: datetime, last: datetime
) -> Iterator[int]:
    margin = timedelta(minutes=1)
    for index in (each for entry in imports for each in entry.doc.blocks):
        if index.first - margin <= last and first <= index.last + margin:
            block = view.get(HistoryBlock, index.id).doc
            for name, column in block.values.items():
                for at, lot, cavity, values in zip(block.at, block.lot, block.cavity, column, strict=True):
                    yield _key(index.feature, name, at, lot, cavity, values)


def new_pieces(
    view: Reader, part: str, imports: list[Entry[HistoryImport]], pieces: list[OldPiece]
) -> tuple[list[OldPiece], int]:
    """Leave out what `imports` or the part's own records hold, and count it. Two equal rows of one file stay two."""
    first, last = pieces[0].at, pieces[-1].at
    known = Counter(_imported_keys(view, imports, first, last))
    own = times_on_record(view, part, first, last)
    new, left_out = [], 0
    for piece in pieces:
        kept = {}
        is_own = (piece.feature, piece.at.replace(microsecond=0)) in own
        for name, values in piece.values.items():
            key = _key(piece.feature, name, piece.at, piece.origin.lot, piece.origin.cavity, values)
            if is_own or known[key] > 0:
                known[key] -= 1
                left_out += 1
            else:
                kept[name] = values
        if kept:
            piece.values = kept
            new.append(piece)
    return new, left_out


def block_of(pieces: list[OldPiece]) -> HistoryBlock:
    names = dict.fromkeys(name for each in pieces for name in each.values)
    about = ("lot", "cavity", "mold", "press", "supplier", "simulated")
    return HistoryBlock(
        at=tuple(each.at for each in pieces),
        values={name: tuple(each.values.get(name, ()) for each in pieces) for name in names},
        **{name: tuple(getattr(each.origin, name) for each in pieces) for name in about},
    )
