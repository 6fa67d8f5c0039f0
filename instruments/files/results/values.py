"""The values of a drawing's characteristics in a file of results. Every number is accounted for."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from instruments.files.cells import Cells
from instruments.files.numbers import is_lost, is_number
from instruments.files.results.accounting import require_accounted_for
from instruments.files.results.file_limits import number_in
from instruments.files.results.formats import table_or_cells
from instruments.files.results.headings import MOST_TITLE_ROWS
from instruments.files.results.layouts import Results, Series, results_of
from instruments.files.results.matching import cells_of, match, named, one_of_several
from instruments.files.results.pieces import Origin, origins_of
from instruments.files.results.roles import WORDS
from instruments.files.results.series_values import SheetValue, read_series, require_no_slips
from instruments.files.rows import read_cells
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.names import print_key
from tolerances.units import GaugeUnit

MOST_VALUES = 2000  # of a lot's sheet
_MOST_ROWS = 20_000  # of such a sheet: a CMM lists more than the drawing has


@dataclass(frozen=True)
class Wanted:
    """What a file is read for."""

    characteristics: tuple[Characteristic, ...]
    belongs: Mapping[str, str] = field(
        default_factory=dict
    )  # the part and the lot that any such column must name
    sheet: str | None = None
    said: Mapping[str, str] = field(
        default_factory=dict
    )  # by a column's key: a characteristic's name, or a role
    units: GaugeUnit | None = None  # of lengths, where the file gives none
    is_a_sample: bool = True  # so its gears are counted, and must be told apart for certain
    is_one_piece: bool = False
    has_other_parts: bool = False  # whose rows are left out, not refused
    first_rows: int | None = None  # all that is read, for a look at a long file
    most_rows: int = _MOST_ROWS
    most_values: int = MOST_VALUES
    confirmed: bool = False  # that values which look like slips are right


@dataclass(frozen=True)
class Taken:
    """What a column, or the rows of one name, were taken for."""

    key: str
    example: str
    taken_for: str  # a characteristic's title or a role; empty if it was left out
    is_a_row: bool = False

    @property
    def words(self) -> str:
        return WORDS.get(self.taken_for, self.taken_for) or "not on the drawing"


@dataclass(frozen=True)
class ResultFile:
    name: str  # for messages
    results: Results
    wanted: Wanted
    matched: dict[str, Characteristic]

    @property
    def columns(self) -> list[Taken]:
        results = self.results

        def example(cells: Sequence[str]) -> str:
            return ", ".join(cell[:20] for cell in islice(filter(None, cells), 3))

        def of_series(series: Series) -> Taken:
            each = self.matched.get(series.key)
            left_out = "nothing" if self.wanted.said.get(series.key) == "nothing" else ""
            return Taken(
                series.key,
                example(cells_of(results, series)),
                each.full_title if each else left_out,
                results.is_long,
            )

        by_column = {} if results.is_long else {each.columns[0]: each for each in results.series}
        found = [
            of_series(by_column[index]) if index in by_column else Taken(key, example(cells), role)
            for index, (key, role, cells) in enumerate(
                zip(results.keys, results.roles, results.table.columns, strict=True)
            )
            if any(cells)
        ]
        return found + [of_series(each) for each in results.series if results.is_long]

    @property
    def fingerprint(self) -> str:
        """The same for a file that was only saved again, and however its columns are matched."""
        cells = (cell for series in self.results.series for cell in cells_of(self.results, series))
        numbers = sorted(number for cell in cells if (number := number_in(cell)) is not None)
        return hashlib.sha256(repr(numbers).encode()).hexdigest()

    def values(self) -> tuple[list[SheetValue], list[str]]:
        """Give the values, and warnings of what was left out or differs from the drawing."""
        try:
            return self._values()
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def _values(self) -> tuple[list[SheetValue], list[str]]:
        results, wanted = self.results, self.wanted
        warnings = list(results.table.warnings)
        if wanted.has_other_parts:
            results = _without_other_parts(results, wanted.belongs["part"], warnings)
        _require_its_own(results, wanted.belongs)
        origins = origins_of(results.table, results.roles, is_a_sample=wanted.is_a_sample)
        found: dict[str, list[SheetValue]] = {}
        for series in results.series:
            if each := self.matched.get(series.key):
                found[series.key] = read_series(results, series, each, origins, wanted.units, warnings)
                if sum(map(len, found.values())) > wanted.most_values:
                    raise InputError(f"it has more than {wanted.most_values:,} values. Split it.")
        left_out = [key for key, target in wanted.said.items() if target == "nothing"]
        warnings += require_accounted_for(
            results, found, wanted.characteristics, left_out, judging=wanted.is_a_sample
        )
        values = [value for own in found.values() for value in own]
        if not values:
            raise InputError(
                f"it holds no value of this part's characteristics. {' '.join(warnings)}".strip()
            )
        for own in () if wanted.confirmed else filter(None, found.values()):
            require_no_slips(own)
        if wanted.is_a_sample and not wanted.is_one_piece:
            _require_told_apart(results, found)
        return values, list(dict.fromkeys(warnings))


def _without_other_parts(results: Results, part: str, warnings: list[str]) -> Results:
    if "part" not in results.roles:
        return results
    cells = results.table.columns[results.roles.index("part")]
    kept = {row for row, cell in enumerate(cells) if print_key(cell) == print_key(part)}
    if not kept or len(kept) == len(cells):
        return results
    warnings.append(f"{len(cells) - len(kept):,} rows are not of part {part}, and were left out.")
    places = {row: place for place, row in enumerate(sorted(kept))}
    series = [
        replace(each, rows=[places[row] for row in each.rows if row in kept]) for each in results.series
    ]
    return replace(results, table=results.table.only(list(places)), series=series)


def _require_its_own(results: Results, belongs: Mapping[str, str]) -> None:
    table = results.table
    for key, role, cells in zip(results.keys, results.roles, table.columns, strict=True):
        for cell in dict.fromkeys(cells) if role in belongs else ():
            number = re.sub(r"(?i),? rev\b.*", "", cell) if role == "part" else cell
            if not is_lost(cell) and print_key(belongs[role]) not in (print_key(cell), print_key(number)):
                raise InputError(
                    f"line {table.lines[cells.index(cell)]} is of {role} {cell[:40]}, not {belongs[role]}. If that "
                    f"is someone else's number for it, leave the column {key!r} out."
                )


def _require_told_apart(results: Results, found: Mapping[str, list[SheetValue]]) -> None:
    """Rows that name no gear may be of one gear or of several."""
    for values in found.values():
        first: dict[Origin, int] = {}
        for each in (each for each in values if not (each.origin.piece or each.origin.serial)):
            if first.setdefault(Origin(cavity=each.origin.cavity), each.row) != each.row:
                counter = results.keys[results.roles.index("counter")] if "counter" in results.roles else ""
                why = f"the column {counter!r} counts lines, and nothing" if counter else "nothing"
                raise InputError(
                    f"{why} says which piece line {each.line} is of. Add a column Piece, say which column is the "
                    "piece's number, or name the piece if all are of one."
                )


def _require_one_sheet(data: bytes, source: Cells, characteristics: tuple[Characteristic, ...]) -> None:
    for title in source.other_sheets:
        cells = (cell for _, row in islice(read_cells(data, title, ()).rows, MOST_TITLE_ROWS) for cell in row)
        if any(not is_number(cell) and named(cell, characteristics) for cell in cells):
            raise InputError(
                f"the sheet {title[:40]!r} may hold values too. Name the sheet to read, and send each in turn."
            )


def open_results(data: bytes, name: str, wanted: Wanted) -> ResultFile:
    """Find a file's columns, and what each is of. `name` is for messages."""
    drawn = wanted.characteristics

    def is_wanted(text: str) -> bool:
        if text in wanted.said:
            return wanted.said[text] not in WORDS
        return bool(named(text[:200], drawn) or one_of_several(text[:200], drawn))

    names = ", ".join(each.full_title for each in drawn[:8])
    hint = (
        f"Head one column Piece, and the others {names}; or give the columns Piece, Characteristic and Value."
    )
    try:
        for target in wanted.said.values():
            if target not in WORDS and not named(target, drawn):
                raise InputError(f"a column cannot be taken for {target[:40]!r}. Choose one of {names}.")
        source = table_or_cells(data, wanted.sheet, [each.name for each in drawn if not each.rolled][:1])
        if isinstance(source, Cells):
            _require_one_sheet(data, source, drawn)
            source.rows = islice(source.rows, wanted.first_rows)
        results = results_of(source, is_wanted, wanted.said, wanted.most_rows, hint)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return ResultFile(name, results, wanted, match(results, drawn, wanted.said))
