"""A CMM's or a supplier's sheet: a column for each characteristic, or a row for each value."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from instruments.files.cells import Row
from instruments.files.numbers import is_lost
from instruments.files.rows import read_cells
from instruments.files.table import Table
from instruments.files.units import DEGREES_PER, Unit, name_and_unit, quantity
from instruments.files.words import is_summary, plain
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.names import print_key

MOST_VALUES = 2000
_MOST_TITLE_ROWS = 40
_HEADINGS = {
    "piece": r"(piece|sample|pieza|serial)( ?(no\.?|nr\.?|number|#))?|part|teil|no\.?|#|n",
    "cavity": r"cav(ity|\.|idad)?( ?(no\.?|number|#))?|nest|kavitat",
    "characteristic": r"characteristic|feature|dimension|name|description|balloon|merkmal",
    "value": r"value|actual|meas(ured|urement)?( value)?|result|reading|ist(wert)?",
}
_BELONGS = {
    "part": r"(part|drawing|teil)( ?(no\.?|nr\.?|number|#))?",
    "lot": r"(lot|batch|charge)( ?(no\.?|nr\.?|number|#))?",
}
_LAST_RESORT = ("part", "teil", "balloon")
_GRAMS_PER = {"g": 1.0, "gram": 1.0, "grams": 1.0, "mg": 0.001, "kg": 1000.0, "oz": 28.349523125}
_GOOD = r"good|ok|okay|pass(ed)?|accept(ed)?|go|i\.? ?o\.?|bueno|[✓✔]"
_BAD = r"bad|ng|nok|not ok|fail(ed)?|reject(ed)?|no[- ]?go|n\.? ?i\.? ?o\.?|malo|[✗✕]"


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
    """By its name, with or without a unit behind it; or else by its balloon number."""
    keys = (print_key(text), print_key(re.sub(r"\s*[(\[][^()\[\]]*[)\]]$|[ _](mm|in|um)$", "", text)))
    for field in ("full_title", "name", "short_title", "balloon"):
        for key in filter(None, keys):
            found = [each for each in characteristics if print_key(getattr(each, field)) == key]
            if len(found) == 1:
                return found[0]
    return None


def _column(headings: list[str], kind: str) -> int | None:
    found = (
        index for index, each in enumerate(headings) if re.fullmatch(_HEADINGS[kind], name_and_unit(each)[0])
    )
    # "Part" may be the part's number and a balloon may be another revision's, so any other column is better.
    return min(found, key=lambda index: plain(headings[index]) in _LAST_RESORT, default=None)


def _require_its_own(table: Table, belongs: Mapping[str, str]) -> list[int]:
    """That any column which names a part or a lot names the right one. Gives those columns."""
    found, pieces = [], _column(table.headings, "piece")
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
        if _column(headings, "piece") is not None and has_values:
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


def _whole(cell: str) -> int | None:
    found = re.fullmatch(
        r"(?:piece|pc|part|sample|cav(?:ity)?|no|[cps])?[ #.]*(\d{1,7})(?:\.0+)?", plain(cell)
    )
    return int(found[1]) or None if found else None


def _attribute(cell: str, characteristic: Characteristic, line: int) -> tuple[bool, str]:
    defect = next((each for each in characteristic.defects if print_key(each) == print_key(cell)), "")
    if defect or re.fullmatch(_BAD, plain(cell)):
        return False, defect
    if re.fullmatch(_GOOD, plain(cell)):
        return True, ""
    # Yes, no, 1 and 0 mean either, by how the column is headed.
    raise InputError(
        f"line {line}: {cell[:30]!r} under {characteristic.title} is not clear. Write good or bad."
    )


def _values(table: Table, index: int, characteristic: Characteristic) -> list[SheetValue]:
    pieces, cavities = (_column(table.headings, kind) for kind in ("piece", "cavity"))
    table = _only(table, [row for row, cell in enumerate(table.columns[index]) if not is_lost(cell)])
    assert pieces is not None
    numbers = [math.nan] * len(table.lines)
    if table.lines and not characteristic.is_attribute:
        values, unit = quantity(table, index, of_lengths=characteristic.kind == "length")
        numbers = (values * factor_from(unit, characteristic, characteristic.title)).tolist()
    found = []
    for row, line in enumerate(table.lines):
        cell = "" if cavities is None else table.columns[cavities][row]
        if cell and not _whole(cell):
            raise InputError(f"line {line}: {cell[:30]!r} is not a cavity's number. Correct or empty it.")
        place = (line, _whole(table.columns[pieces][row]) or 0, _whole(cell), characteristic)
        if characteristic.is_attribute:
            found.append(
                SheetValue(*place, None, *_attribute(table.columns[index][row], characteristic, line))
            )
        else:
            found.append(SheetValue(*place, round(numbers[row], 10)))
    return found


def _read(
    table: Table, characteristics: Sequence[Characteristic], belongs: Mapping[str, str], warnings: list[str]
) -> list[SheetValue]:
    own = [_column(table.headings, kind) for kind in _HEADINGS]
    pieces, _, names, values = own
    assert pieces is not None
    for line, cell in zip(table.lines, table.columns[pieces], strict=True):
        # Any other row may be a piece that fails.
        if not (_whole(cell) or is_summary(cell)):
            raise InputError(
                f"line {line}: {cell[:30]!r} is not a piece's number. Correct it, or remove the row."
            )
    if others := [cell for cell in table.columns[pieces] if not _whole(cell)]:
        warnings.append(
            f"Rows about the pieces were left out: {', '.join(each[:20] for each in others[:12])}."
        )
    table = _only(table, [row for row, cell in enumerate(table.columns[pieces]) if _whole(cell)])
    own += _require_its_own(table, belongs)
    found, unknown = [], []
    if (
        names is not None
        and values is not None
        and not any(_named(each, characteristics) for each in table.headings)
    ):
        for name in dict.fromkeys(table.columns[names]):
            rows = [row for row, cell in enumerate(table.columns[names]) if cell == name]
            if each := _named(name, characteristics):
                found += _values(_only(table, rows), values, each)
            else:
                unknown.append(name)
    else:
        for index, heading in enumerate(table.headings):
            if each := _named(heading, characteristics):
                found += _values(table, index, each)
            elif heading and index not in own:
                unknown.append(heading)
    if unknown:
        warnings.append(f"Not on the drawing, and left out: {', '.join(each[:40] for each in unknown[:20])}.")
    return found


def parse_measurements(
    data: bytes,
    name: str,
    characteristics: Sequence[Characteristic],
    belongs: Mapping[str, str],
    sheet: str | None = None,
) -> tuple[list[SheetValue], list[str]]:
    """The values, and what was left out. `name` is for messages; the sheet `belongs` to a part and a lot."""
    try:
        source = read_cells(data, sheet, [each.name for each in characteristics[:1]])
        rows, warnings = list(islice(source.rows, MOST_VALUES + _MOST_TITLE_ROWS + 1)), source.warnings
        found = _read(_table(rows, characteristics), characteristics, belongs, warnings)
        if len(found) > MOST_VALUES or next(source.rows, None):
            raise InputError(f"it has more than {MOST_VALUES:,} values. Split it.")
        if not found:
            raise InputError(
                f"it holds no value of this part's characteristics. {' '.join(warnings)}".strip()
            )
        seen = set()
        for each in found:
            if (key := (each.piece, each.characteristic)) in seen:
                raise InputError(f"line {each.line}: piece {each.piece} has {key[1].title} twice. Keep one.")
            seen.add(key)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return found, warnings
