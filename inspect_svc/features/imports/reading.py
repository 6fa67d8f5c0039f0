"""A file of history as pieces, less those that are on record already."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from operator import attrgetter

from inspect_svc.features.imports.models import HistoryBlock, HistoryImport
from inspect_svc.features.records.values import times_on_record
from inspect_svc.ledger.entries import Entry, Reader
from instruments.files.results.pieces import Origin
from instruments.files.results.series_values import SheetValue
from tolerances.errors import InputError
from tolerances.names import number_key

_MOST_CAVITIES = 256
_TELL_APART = ("serial", "mold", "press", "supplier")  # two pieces, if both files give them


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
    what: tuple[str, str], at: datetime, cavity: int | None, names: list[str], values: tuple[float, ...]
) -> int:
    """A hash, since there may be a million. Excel drops seconds and leading zeros when it saves a file again."""
    minute = int(at.timestamp()) // 60
    return hash((what, minute, cavity, *map(number_key, names), *(round(each, 7) for each in values)))


def _imported_keys(
    view: Reader, imports: list[Entry[HistoryImport]], pieces: list[OldPiece]
) -> dict[tuple[str, ...], Counter[int]]:
    """Give the keys of what was imported around these pieces' time, by the columns that they are made of."""
    margin, first, last = timedelta(minutes=1), pieces[0].at, pieces[-1].at
    given = [name for name in _TELL_APART if any(getattr(each.origin, name) for each in pieces)]
    known: dict[tuple[str, ...], Counter[int]] = {}
    for index in (each for entry in imports for each in entry.doc.blocks):
        if index.first - margin <= last and first <= index.last + margin:
            block = view.get(HistoryBlock, index.id).doc
            shared = ("lot", *(name for name in given if any(getattr(block, name))))
            about = [getattr(block, name) for name in shared]
            known.setdefault(shared, Counter()).update(
                _key((index.feature, name), at, cavity, names, values)
                for name, column in block.values.items()
                for at, cavity, values, *names in zip(block.at, block.cavity, column, *about, strict=True)
            )
    return known


def _strike_off(known: dict[tuple[str, ...], Counter[int]], piece: OldPiece, name: str) -> bool:
    for shared, keys in known.items():
        names = [getattr(piece.origin, each) for each in shared]
        key = _key((piece.feature, name), piece.at, piece.origin.cavity, names, piece.values[name])
        if keys[key]:
            keys[key] -= 1
            return True
    return False


def new_pieces(
    view: Reader, part: str, imports: list[Entry[HistoryImport]], pieces: list[OldPiece]
) -> tuple[list[OldPiece], int]:
    """Leave out what `imports` or the part's own records hold, and count it. Two equal rows of one file stay two."""
    known = _imported_keys(view, imports, pieces)
    own = times_on_record(view, part, pieces[0].at, pieces[-1].at)
    new, left_out = [], 0
    for piece in pieces:
        is_own = (piece.feature, piece.at.replace(microsecond=0)) in own
        kept = {
            name: values
            for name, values in piece.values.items()
            if not (is_own or _strike_off(known, piece, name))
        }
        left_out += len(piece.values) - len(kept)
        if kept:
            piece.values = kept
            new.append(piece)
    return new, left_out


def block_of(pieces: list[OldPiece]) -> HistoryBlock:
    names = dict.fromkeys(name for each in pieces for name in each.values)
    about = ("lot", "cavity", "simulated", *_TELL_APART)
    return HistoryBlock(
        at=tuple(each.at for each in pieces),
        values={name: tuple(each.values.get(name, ()) for each in pieces) for name in names},
        **{name: tuple(getattr(each.origin, name) for each in pieces) for name in about},
    )
