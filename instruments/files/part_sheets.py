"""Many parts from one spreadsheet: a row a part, and a further row for each more feature or characteristic."""

import difflib
import re
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any, get_args

from pydantic import BaseModel

from instruments.files.cells import UNSAVED_FORMULA, Row
from instruments.files.numbers import decimal_mark, is_number
from instruments.files.rows import read_cells
from instruments.files.source import check_size
from tolerances.errors import InputError
from tolerances.part import FeatureData, Part, in_plain_words, parse_part

MOST_ROWS = 5000
LARGEST_PART_SHEET = 5_000_000  # bytes
Key = tuple[str, ...]
_NOTES: Key = ()
_OF_A_FEATURE = tuple(name for name in FeatureData.model_fields if name != "name")
_TEXTS = (
    "drawing",
    "customer_part",
    "number",
    "revision",
    "name",
    "grade",
    "tooth_to_tooth_grade",
    "balloon",
    "defects",
    "equipment",
    "customer",
)

TEMPLATE_HEADINGS = (
    "number", "revision", "name", "units", "kind", "teeth", "module", "diametral pitch", "pressure angle",
    "helix angle", "tooth thickness min", "tooth thickness max", "master teeth", "master tooth thickness", "standard",
    "grade", "total composite", "tooth to tooth", "material", "expansion", "cavities", "characteristic",
    "characteristic kind", "characteristic min", "characteristic max", "characteristic balloon",
)  # fmt: skip
_EXAMPLE_GEAR = {"number": "EXAMPLE-1", "revision": "A", "name": "Overwrite these rows", "units": "mm"} | {
    "teeth": 48, "module": 0.8, "pressure angle": 20, "tooth thickness min": 1.16, "tooth thickness max": 1.21,
    "master teeth": 48, "master tooth thickness": 1.2566, "standard": "ISO 1328-2:1997", "grade": "10",
    "material": "acetal", "expansion": 110, "cavities": 4, "characteristic": "Bore", "characteristic kind": "length",
    "characteristic min": 6.0, "characteristic max": 6.05, "characteristic balloon": "3",
}  # fmt: skip
_EXAMPLE_FLASH = {
    "number": "EXAMPLE-1",
    "revision": "A",
    "characteristic": "No flash",
    "characteristic kind": "attribute",
}
TEMPLATE_ROWS: list[list[Any]] = [
    [row.get(each) for each in TEMPLATE_HEADINGS] for row in (_EXAMPLE_GEAR, _EXAMPLE_FLASH)
]


@dataclass(frozen=True)
class SheetPart:
    """A part, or what is wrong with its rows."""

    lines: tuple[int, ...]
    title: str
    part: Part | None = None
    problem: str = ""


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _keys(model: type[BaseModel], above: Key = ()) -> list[Key]:
    keys: list[Key] = []
    for name, field in model.model_fields.items():
        if name == "feature":
            keys.append(("feature", "name"))
        elif inner := _model_in(field.annotation):
            keys += _keys(inner, (*above, name))
        else:
            keys.append((*above, name))
    return keys


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", text.lower()))


@cache
def _headings() -> dict[str, Key]:
    """A key by its whole name, and without its table where that is plain. The first table that has a name keeps it."""
    keys = _keys(Part)
    found = {_words(" ".join(key)): key for key in keys}
    found |= {"part": ("number",), "part number": ("number",), "rev": ("revision",), "unit": ("units",)}
    found |= {table: (table, "name") for table in ("material", "feature", "characteristic")}
    found |= {
        name: ("characteristic", name.replace(" ", "_"))
        for name in ("equipment", "balloon", "defects", "sample size")
    }
    for key in keys:
        if key[0] in ("gear", "quality", "material", "mold", "control"):
            found.setdefault(_words(" ".join(key[1:])), key)
    return found


def _columns(headings: list[str]) -> dict[int, Key]:
    """A column that is not understood may hold a limit, so none is passed over."""
    columns: dict[int, Key] = {}
    for index, heading in enumerate(headings):
        if not heading:
            continue
        if _words(heading) in ("note", "notes", "comment", "comments", "remarks"):
            columns[index] = _NOTES
            continue
        key = _headings().get(_words(heading))
        if key is None:
            close = difflib.get_close_matches(_words(heading), _headings(), n=1)
            remedy = f"Did you mean {close[0]!r}?" if close else "Remove it, or head it Notes."
            raise InputError(f"the column {heading[:60]!r} is not known. {remedy}")
        if key in columns.values():
            raise InputError(f"two columns give {' '.join(key)}. Keep one.")
        columns[index] = key
    return columns


def _value(name: str, cell: str, mark: str | None) -> str:
    """`mark` is the decimal mark that the sheet proves."""
    if name == "kind":
        return _words(cell).replace(" ", "-")
    if name in _TEXTS or "," not in cell or not is_number(cell):
        return cell
    if mark != ",":
        raise InputError(
            f"{cell} may have a decimal comma or a thousands separator. Write it with a point, or none."
        )
    return cell.replace(",", ".")


def _row_keys(columns: dict[int, Key], cells: list[str], mark: str | None) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for index, cell in enumerate(cells):
        if cell == UNSAVED_FORMULA:
            raise InputError("a formula has no saved value. Open the workbook in Excel and save it.")
        if cell and index not in columns:
            raise InputError(f"{cell[:30]!r} stands under no heading. Check its column, and the separators.")
        if cell and columns[index] != _NOTES:
            *tables, name = columns[index]
            table = keys
            for each in tables:
                table = table.setdefault(each, {})
            table[name] = _value(name, cell, mark)
    return keys


def _merge(part: dict[str, Any], row: dict[str, Any]) -> None:
    """What belongs to the whole part may be repeated on its further rows, but must not differ."""
    for name, value in row.items():
        if isinstance(value, dict):
            _merge(part.setdefault(name, {}), value)
        elif part.setdefault(name, value) != value:
            raise InputError(
                f"its rows differ in {name}: {part[name][:30]} and {value[:30]}. Is it there twice?"
            )


def _part(columns: dict[int, Key], rows: list[Row], mark: str | None) -> Part:
    keys: dict[str, Any] = {}
    features: dict[str, dict[str, Any]] = {}
    further = []
    for _, cells in rows:
        row = _row_keys(columns, cells, mark)
        row |= {name: keys[name] for name in ("number", "revision") if name in keys}
        if characteristic := row.pop("characteristic", None):
            further.append(characteristic)
        if feature := row.pop("feature", None):
            own = {name: row.pop(name) for name in _OF_A_FEATURE if name in row}
            _merge(features.setdefault(feature["name"], feature), own)
        _merge(keys, row)
    return parse_part(keys | {"feature": list(features.values()), "characteristic": further})


def parse_part_sheet(data: bytes, name: str, sheet: str | None = None) -> list[SheetPart]:
    """Each part of the sheet, sound or not. `name` is for messages."""
    try:
        check_size(len(data), LARGEST_PART_SHEET)
        rows = list(islice(read_cells(data, sheet, ["number"]).rows, MOST_ROWS + 2))
        if len(rows) > MOST_ROWS + 1:
            raise InputError(f"it has more than {MOST_ROWS:,} rows. Split it.")
        numbered = (
            place
            for place, (_, cells) in enumerate(rows)
            if ("number",) in map(_headings().get, map(_words, cells))
        )
        first = next(numbered, len(rows))
        if first + 1 >= len(rows):
            raise InputError("it has no column headed Number with parts under it. Start from the template.")
        headings = rows[first][1]
        columns = _columns(headings)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    body = rows[first + 1 :]
    numeric = [index for index, key in columns.items() if key and key[-1] not in _TEXTS]
    mark = decimal_mark(
        cells[index] for _, cells in body for index in numeric if "," in "".join(cells[index : index + 1])
    )
    return [_checked(columns, title, own, mark) for title, own in _by_part(columns, body)]


def _by_part(columns: dict[int, Key], rows: list[Row]) -> list[tuple[str, list[Row]]]:
    """A row that leaves out its number or its revision goes on with the part above it."""
    groups: dict[tuple[str, str], tuple[str, list[Row]]] = {}
    above = ("", "")
    for line, cells in rows:
        named = {columns.get(index): cell for index, cell in enumerate(cells)}
        number, revision = named.get(("number",), ""), named.get(("revision",), "")
        own = (number.casefold(), revision.casefold())
        if not all(mine in ("", its) for mine, its in zip(own, above, strict=True)):
            above = own
        groups.setdefault(above, (f"{number} {revision}".strip(), []))[1].append((line, cells))
    return list(groups.values())


def _checked(columns: dict[int, Key], title: str, rows: list[Row], mark: str | None) -> SheetPart:
    lines = tuple(line for line, _ in rows)
    try:
        part = _part(columns, rows, mark)
    except InputError as error:
        return SheetPart(lines, title[:120], problem=in_plain_words(str(error)))
    return SheetPart(lines, part.title, part)
