"""A CMM's or a supplier's sheet: a column for each characteristic, or a row for each value."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from instruments.files.cells import Cells, Row
from instruments.files.numbers import is_lost, is_number
from instruments.files.pieces import naming_columns, piece_column, whole
from instruments.files.rows import read_cells
from instruments.files.table import Table
from instruments.files.units import DEGREES_PER, Unit, name_and_unit, quantity
from instruments.files.unread import AN_END, Unread, is_deviation, require_no_values_among, unread_titles
from instruments.files.words import BAD, GOOD, is_summary, plain
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.measurement import Observed, judge_observed
from tolerances.names import print_key

MOST_VALUES = 2000
_MOST_TITLE_ROWS = 40
_HEADINGS = {
    "cavity": r"cav(ity|\.|idad)?( ?(no\.?|number|#))?|nest|kavitat",
    "characteristic": r"characteristic|feature|dimension|name|description|balloon|merkmal",
    "value": r"(value|actual|meas(ured|urement)?( value)?|result|reading|ist(wert)?)( ?1)?",
}
_BELONGS = {
    "part": r"(part|drawing|teil)( ?(no\.?|nr\.?|number|#))?",
    "lot": r"(lot|batch|charge)( ?(no\.?|nr\.?|number|#))?",
}
_GRAMS_PER = {"g": 1.0, "gram": 1.0, "grams": 1.0, "mg": 0.001, "kg": 1000.0, "oz": 28.349523125}


@dataclass(frozen=True)
class SheetValue:
    """`value` is in the characteristic's unit."""

    line: int
    piece: int
    cavity: int | None
    characteristic: Characteristic
    value: float | None = None
    good: bool | None = None
    defect: str = ""
    factor: float = 1.0  # that turned the sheet's unit into the characteristic's

    @property
    def is_bad(self) -> bool:
        value = None if self.value is None else self.value / self.characteristic.scale
        return judge_observed(self.characteristic, Observed(value=value, good=self.good))[0] == "fail"


def factor_from(unit: Unit | None, characteristic: Characteristic, name: str) -> float:
    """What turns values in `unit` into the characteristic's own. `name` is for messages."""
    if unit is None or characteristic.kind == "number":
        return 1.0
    if characteristic.kind == "length" and unit.mm:
        return unit.mm * characteristic.scale
    known = {"angle": DEGREES_PER, "mass": _GRAMS_PER}.get(characteristic.kind, {})
    if unit.name not in known:
        raise InputError(
            f"{name}: its values are in {unit}, which is no {characteristic.kind}. Save them in {characteristic.unit}."
        )
    return unit.factor * known[unit.name]


def _named(text: str, characteristics: Sequence[Characteristic]) -> Characteristic | None:
    """Find a characteristic by its name, with or without a unit behind it, or by its balloon number."""
    keys = (print_key(text), print_key(re.sub(r"\s*[(\[][^()\[\]]*[)\]]$|[ _](mm|in|um)$", "", text)))
    for attribute in ("full_title", "name", "short_title", "balloon"):
        for key in filter(None, keys):
            found = [each for each in characteristics if print_key(getattr(each, attribute)) == key]
            if len(found) == 1:
                return found[0]
    return None


def _column(headings: list[str], kind: str) -> int | None:
    found = (
        index for index, each in enumerate(headings) if re.fullmatch(_HEADINGS[kind], name_and_unit(each)[0])
    )
    # A balloon may be another revision's, so any other column is better.
    return min(found, key=lambda index: plain(headings[index]) == "balloon", default=None)


def _require_its_own(table: Table, pieces: int, belongs: Mapping[str, str]) -> list[int]:
    """That any column which names a part or a lot names the right one. Gives those columns."""
    found = []
    for index, heading in enumerate(table.headings):
        for what, name in belongs.items():
            if index != pieces and re.fullmatch(_BELONGS[what], plain(heading)):
                found.append(index)
                for line, cell in zip(table.lines, table.columns[index], strict=True):
                    if cell and print_key(cell) != print_key(name):
                        raise InputError(
                            f"line {line} is of {what} {cell[:40]}, not {name}. If that is the supplier's own "
                            "number for it, remove the column."
                        )
    return found


def _table(rows: list[Row], characteristics: Sequence[Characteristic]) -> Table:
    for place, (_, headings) in enumerate(rows[:_MOST_TITLE_ROWS]):
        has_values = _column(headings, "value") is not None or any(
            _named(each, characteristics) for each in headings
        )
        if naming_columns(headings) and has_values:
            body = [(line, cells + [""] * (len(headings) - len(cells))) for line, cells in rows[place + 1 :]]
            for line, cells in body:
                if any(cells[len(headings) :]):
                    raise InputError(
                        f"line {line} has more cells than there are headings. Check its separators."
                    )
            columns = [[cells[index] for _, cells in body] for index in range(len(headings))]
            titles = [cells for _, cells in rows[:place]]
            return Table(headings, columns, [line for line, _ in body], [], titles, {})
    names = ", ".join(each.full_title for each in characteristics[:8])
    raise InputError(
        f"no row of headings was found. Head one column Piece, and the others {names}; "
        "or give the columns Piece, Characteristic and Value."
    )


def _only(table: Table, kept: list[int]) -> Table:
    columns = [[cells[row] for row in kept] for cells in table.columns]
    return Table(table.headings, columns, [table.lines[row] for row in kept], [], table.titles, {})


def _attribute(cell: str, characteristic: Characteristic, line: int) -> tuple[bool, str]:
    defect = next((each for each in characteristic.defects if print_key(each) == print_key(cell)), "")
    if defect or re.fullmatch(BAD, plain(cell)):
        return False, defect
    if re.fullmatch(GOOD, plain(cell)):
        return True, ""
    # Yes, no, 1 and 0 mean either, by how the column is headed.
    raise InputError(
        f"line {line}: {cell[:30]!r} under {characteristic.title} is not clear. Write good or bad."
    )


def _values(table: Table, pieces: int, index: int, characteristic: Characteristic) -> list[SheetValue]:
    cavities = _column(table.headings, "cavity")
    table = _only(table, [row for row, cell in enumerate(table.columns[index]) if not is_lost(cell)])
    numbers, factor = [math.nan] * len(table.lines), 1.0
    if table.lines and not characteristic.is_attribute:
        values, unit = quantity(table, index, of_lengths=characteristic.kind == "length")
        factor = factor_from(unit, characteristic, characteristic.title)
        numbers = (values * factor).tolist()
    found = []
    for row, line in enumerate(table.lines):
        cell = "" if cavities is None else table.columns[cavities][row]
        if cell and not whole(cell):
            raise InputError(f"line {line}: {cell[:30]!r} is not a cavity's number. Correct or empty it.")
        place = (line, whole(table.columns[pieces][row]) or 0, whole(cell), characteristic)
        if characteristic.is_attribute:
            found.append(
                SheetValue(*place, None, *_attribute(table.columns[index][row], characteristic, line))
            )
        else:
            found.append(SheetValue(*place, round(numbers[row], 10), factor=factor))
    return found


def _rows_of_pieces(table: Table, pieces: int, warnings: list[str]) -> Table:
    for line, cell in zip(table.lines, table.columns[pieces], strict=True):
        # Any other row may be a piece that fails.
        if not (whole(cell) or is_summary(cell)):
            raise InputError(
                f"line {line}: {cell[:30]!r} is not a piece's number. Correct it, or remove the row."
            )
    if others := [cell for cell in table.columns[pieces] if not whole(cell)]:
        warnings.append(
            f"Rows about the pieces were left out: {', '.join(each[:20] for each in others[:12])}."
        )
    return _only(table, [row for row, cell in enumerate(table.columns[pieces]) if whole(cell)])


def _counts_lines(cells: list[str]) -> bool:
    return len(cells) > 1 and any(
        cells == [str(first + row) for row in range(len(cells))] for first in (0, 1)
    )


def _unread_column(table: Table, index: int, suspects: Sequence[Characteristic]) -> Unread:
    cells = {line: cell for line, cell in zip(table.lines, table.columns[index], strict=True) if cell}
    return Unread(cells, f"column {index + 1}", table.headings[index], suspects)


@dataclass
class _Reading:
    values: list[SheetValue] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    not_drawn: list[str] = field(default_factory=list)


def _a_piece_a_row(
    table: Table, pieces: int, spare: list[int], characteristics: Sequence[Characteristic]
) -> _Reading:
    found = _Reading()
    for index, heading in enumerate(table.headings):
        if each := _named(heading, characteristics):
            found.values += _values(table, pieces, index, each)
        elif index in spare:
            # The one that it stands beside is the likeliest.
            latest = [each.characteristic for each in found.values[-1:]]
            suspects = list(dict.fromkeys([*latest, *characteristics]))
            found.unread.append(_unread_column(table, index, suspects))
            found.not_drawn += filter(None, [heading])
    return found


def _a_value_a_row(
    table: Table, pieces: int, spare: list[int], characteristics: Sequence[Characteristic]
) -> _Reading:
    found = _Reading()
    names, values = _column(table.headings, "characteristic"), _column(table.headings, "value")
    assert names is not None and values is not None
    for name in dict.fromkeys(table.columns[names]):
        rows = _only(table, [row for row, cell in enumerate(table.columns[names]) if cell == name])
        if each := _named(name, characteristics):
            _require_whole_values(rows, values, each)
            found.values += _values(rows, pieces, values, each)
            for index in (index for index in spare if index not in (names, values)):
                found.unread.append(_unread_column(rows, index, [each]))
        else:
            unread = _unread_column(rows, values, characteristics)
            found.unread.append(replace(unread, place="a row", label=name))
            found.not_drawn.append(name)
    found.not_drawn += (
        table.headings[index] for index in spare if index not in (names, values) and table.headings[index]
    )
    return found


def _unread_rows(table: Table, pieces: int, found: list[SheetValue]) -> Iterator[Unread]:
    """A row such as Max that fails, where no piece does, tells of a value that the sheet does not list."""
    passing = {each.characteristic for each in found} - {each.characteristic for each in found if each.is_bad}
    for index, heading in enumerate(table.headings):
        if each := _named(heading, list(passing)):
            for line, label, cell in zip(
                table.lines, table.columns[pieces], table.columns[index], strict=True
            ):
                if AN_END.search(plain(label)):
                    yield Unread({line: cell}, "a row", label, [each], is_summary=True)


def _require_whole_values(rows: Table, values: int, characteristic: Characteristic) -> None:
    deviations = [rows.columns[index] for index, each in enumerate(rows.headings) if is_deviation(each)]
    for line, value, *others in zip(rows.lines, rows.columns[values], *deviations, strict=True):
        if is_lost(value) and any(map(is_number, others)):
            raise InputError(
                f"line {line} gives {characteristic.title} a deviation, and nothing under "
                f"{rows.headings[values]!r}. Fill in its value."
            )


def _read(
    whole_table: Table,
    pieces: int,
    titles: list[Row],
    characteristics: Sequence[Characteristic],
    belongs: Mapping[str, str],
    warnings: list[str],
) -> list[SheetValue]:
    table, headings = _rows_of_pieces(whole_table, pieces, warnings), whole_table.headings
    known = {
        *naming_columns(headings),
        _column(headings, "cavity"),
        *_require_its_own(table, pieces, belongs),
    }
    spare = [
        index for index, cells in enumerate(table.columns) if index not in known and not _counts_lines(cells)
    ]
    has_names = None not in (_column(headings, "characteristic"), _column(headings, "value"))
    is_long = has_names and not any(_named(each, characteristics) for each in headings)
    found = (_a_value_a_row if is_long else _a_piece_a_row)(table, pieces, spare, characteristics)
    factors: dict[Characteristic, set[float]] = {}
    for each in found.values:
        factors.setdefault(each.characteristic, set()).add(each.factor)
    # A word such as NG beside a value that fails is only the sheet's own verdict.
    failed = {each.line for each in found.values if each.is_bad}
    unread = [
        *(each.without_words_on(failed) for each in found.unread),
        *_unread_rows(whole_table, pieces, found.values),
        *unread_titles(titles, characteristics),
    ]
    require_no_values_among(unread, factors)
    if found.not_drawn:
        names = ", ".join(each[:40] for each in found.not_drawn[:20])
        warnings.append(f"Not on the drawing, and left out: {names}.")
    return found.values


def _require_one_sheet(data: bytes, source: Cells, characteristics: Sequence[Characteristic]) -> None:
    for title in source.other_sheets:
        cells = (
            cell for _, row in islice(read_cells(data, title, ()).rows, _MOST_TITLE_ROWS) for cell in row
        )
        if any(not is_number(cell) and _named(cell, characteristics) for cell in cells):
            raise InputError(
                f"the sheet {title[:40]!r} may hold values too. Name the sheet to read, and send each in turn."
            )


def parse_measurements(
    data: bytes,
    name: str,
    characteristics: Sequence[Characteristic],
    belongs: Mapping[str, str],
    sheet: str | None = None,
    *,
    must_tell_pieces: bool = True,
) -> tuple[list[SheetValue], list[str]]:
    """The values, and what was left out. `name` is for messages; the sheet `belongs` to a part and a lot.

    Values that make up no sample need not tell their pieces apart.
    """
    try:
        source = read_cells(data, sheet, [each.name for each in characteristics[:1]])
        _require_one_sheet(data, source, characteristics)
        rows, warnings = list(islice(source.rows, MOST_VALUES + _MOST_TITLE_ROWS + 1)), source.warnings
        table = _table(rows, characteristics)
        pieces = piece_column(table, must_tell_pieces=must_tell_pieces)
        found = _read(table, pieces, rows[: len(table.titles)], characteristics, belongs, warnings)
        if len(found) > MOST_VALUES or next(source.rows, None):
            raise InputError(f"it has more than {MOST_VALUES:,} values. Split it.")
        if not found:
            raise InputError(
                f"it holds no value of this part's characteristics. {' '.join(warnings)}".strip()
            )
        seen = set()
        for each in found:
            if (key := (each.piece, each.characteristic)) in seen:
                raise InputError(
                    f"line {each.line}: piece {each.piece} has {key[1].title} twice. Keep its worst value."
                )
            seen.add(key)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return found, warnings
