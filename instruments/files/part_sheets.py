"""Many parts from one spreadsheet: a row a part, and a further row for each more feature or characteristic."""

import difflib
import re
from dataclasses import dataclass
from functools import cache
from itertools import islice, zip_longest
from typing import Any, get_args

from pydantic import BaseModel

from instruments.files.cells import UNSAVED_FORMULA, Row
from instruments.files.numbers import decimal_mark, is_number
from instruments.files.part_units import Key, factor_for, is_length, number_and_unit
from instruments.files.rows import read_cells
from instruments.files.source import check_size
from instruments.files.table import is_row_of_units
from instruments.files.units import unit_named
from instruments.files.words import plain
from tolerances.errors import InputError
from tolerances.part import FeatureData, Part, in_plain_words, parse_part

MOST_ROWS = 5000
LARGEST_PART_SHEET = 5_000_000  # bytes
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
_ALSO_HEADED: dict[Key, str] = {
    ("number",): "part, part number, part no, part nr, p n, pn, item number, item no",
    ("name",): "description, part name, part description",
    ("revision",): "rev, rev level, revision level",
    ("units",): "unit",
    ("drawing",): "drawing no, drawing number, dwg, dwg no",
    ("customer_part",): "customer part no, customer part number, customer p n",
    ("gear", "teeth"): "number of teeth, no of teeth, z",
    ("gear", "module"): "normal module",
    ("gear", "diametral_pitch"): "dp",
    ("gear", "pressure_angle"): "pa",
    ("mold", "cavities"): "number of cavities, no of cavities",
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")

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
    return " ".join(re.findall(r"[a-z0-9]+", plain(text)))


@cache
def _headings() -> dict[str, Key]:
    """A key by its whole name, and without its table where that is plain. The first table that has a name keeps it."""
    keys = _keys(Part)
    found = {_words(" ".join(key)): key for key in keys}
    found |= {name: key for key, names in _ALSO_HEADED.items() for name in names.split(", ")}
    found |= {table: (table, "name") for table in ("material", "feature", "characteristic")}
    found |= {
        name: ("characteristic", name.replace(" ", "_"))
        for name in ("equipment", "balloon", "defects", "sample size")
    }
    for key in keys:
        if key[0] in ("gear", "quality", "material", "mold", "control"):
            found.setdefault(_words(" ".join(key[1:])), key)
    return found


def _key_and_unit(heading: str) -> tuple[Key | None, str]:
    found = _BRACKETED.fullmatch(heading) or re.fullmatch(r"(.*?)[ _,]*(\bmm|\bin|[µu]m|°|\bdeg)", heading)
    if (_words(heading) in _headings() and "°" not in heading) or not found:
        return _headings().get(_words(heading)), ""
    return _headings().get(_words(found[1])), found[2]


@dataclass(frozen=True)
class _Column:
    key: Key
    unit: str = ""


def _columns(headings: list[str], units: list[str]) -> dict[int, _Column]:
    """A column that is not understood may hold a limit, so none is passed over."""
    columns: dict[int, _Column] = {}
    for index, (heading, under) in enumerate(zip_longest(headings, units, fillvalue="")):
        if not heading:
            continue
        if _words(heading) in ("note", "notes", "comment", "comments", "remarks"):
            columns[index] = _Column(_NOTES)
            continue
        key, unit = _key_and_unit(heading)
        if key is None:
            close = difflib.get_close_matches(_words(heading), _headings(), n=1)
            remedy = f"Did you mean {close[0]!r}?" if close else "Remove it, or head it Notes."
            raise InputError(f"the column {heading[:60]!r} is not known. {remedy}")
        if any(key == other.key for other in columns.values()):
            raise InputError(f"two columns give {' '.join(key)}. Keep one.")
        columns[index] = _Column(key, unit or under.strip("()[]-"))
    return columns


def _cells_by_key(columns: dict[int, _Column], cells: list[str]) -> dict[Key, str]:
    return {columns[index].key: cell for index, cell in enumerate(cells) if cell and index in columns}


def _units_of(columns: dict[int, _Column], rows: list[Row]) -> str:
    """Give a part's unit: from its column, or else from its master's tooth thickness, which every part has."""
    for _, cells in rows:
        if units := _cells_by_key(columns, cells).get(("units",)):
            return units
    for index, column in columns.items():
        if column.key == ("master", "tooth_thickness") and index < len(rows[0][1]):
            unit = unit_named(number_and_unit(rows[0][1][index])[1] or column.unit)
            return unit.name if unit and unit.name in ("mm", "in") else ""
    return ""


def _value(column: _Column, cell: str, mark: str | None, units: str, kind: str) -> str:
    """`mark` is the decimal mark that the sheet proves."""
    name = column.key[-1]
    if name == "kind":
        return _words(cell).replace(" ", "-")
    number, unit = number_and_unit(cell)
    if name in _TEXTS or not is_number(number):
        return cell
    number = plain(number)
    if "," in number and mark != ",":
        raise InputError(
            f"{cell} may have a decimal comma or a thousands separator. Write it with a point, or none."
        )
    number = number.replace(",", ".")
    # A heading such as `characteristic max (mm)` is not about a weight under it.
    of_heading = column.unit if column.key[0] != "characteristic" or is_length(column.key, kind) else ""
    factor = factor_for(column.key, written, units, kind) if (written := unit or of_heading) else 1.0
    try:
        return number if factor == 1 else f"{float(number) * factor:.10g}"
    except ValueError:
        return cell


def _row_keys(columns: dict[int, _Column], cells: list[str], mark: str | None, units: str) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    kind = _words(_cells_by_key(columns, cells).get(("characteristic", "kind"), ""))
    for index, cell in enumerate(cells):
        if cell == UNSAVED_FORMULA:
            raise InputError("a formula has no saved value. Open the workbook in Excel and save it.")
        if cell and index not in columns:
            raise InputError(f"{cell[:30]!r} stands under no heading. Check its column, and the separators.")
        if cell and columns[index].key != _NOTES:
            *tables, name = columns[index].key
            table = keys
            for each in tables:
                table = table.setdefault(each, {})
            table[name] = _value(columns[index], cell, mark, units, kind)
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


def _part(columns: dict[int, _Column], rows: list[Row], mark: str | None) -> Part:
    units = _units_of(columns, rows)
    keys: dict[str, Any] = {}
    features: dict[str, dict[str, Any]] = {}
    further = []
    for _, cells in rows:
        row = _row_keys(columns, cells, mark, units)
        row |= {name: keys[name] for name in ("number", "revision") if name in keys}
        if characteristic := row.pop("characteristic", None):
            further.append(characteristic)
        if feature := row.pop("feature", None):
            own = {name: row.pop(name) for name in _OF_A_FEATURE if name in row}
            _merge(features.setdefault(feature["name"], feature), own)
        _merge(keys, row)
    if "number" not in keys:
        raise InputError("it has no part number. Fill it in.")
    return parse_part(
        ({"units": units} if units else {})
        | keys
        | {"feature": list(features.values()), "characteristic": further}
    )


def parse_part_sheet(data: bytes, name: str, sheet: str | None = None) -> list[SheetPart]:
    """Each part of the sheet, sound or not. `name` is for messages."""
    try:
        check_size(len(data), LARGEST_PART_SHEET)
        rows = list(islice(read_cells(data, sheet, ["number"]).rows, MOST_ROWS + 2))
        if len(rows) > MOST_ROWS + 1:
            raise InputError(f"it has more than {MOST_ROWS:,} rows. Split it.")
        numbered = [
            place
            for place, (_, cells) in enumerate(rows[:40])
            if any(_key_and_unit(cell)[0] == ("number",) for cell in cells)
        ]
        # A title may say `Part No.` too, but is shorter.
        first = max(numbered, key=lambda place: sum(map(bool, rows[place][1])), default=len(rows))
        if first + 1 >= len(rows):
            raise InputError("it has no column headed Number with parts under it. Start from the template.")
        has_units = is_row_of_units(rows[first + 1][1])
        columns = _columns(rows[first][1], rows[first + 1][1] if has_units else [])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    body = rows[first + 1 + has_units :]
    numeric = [index for index, each in columns.items() if each.key and each.key[-1] not in _TEXTS]
    mark = decimal_mark(
        number_and_unit(cells[index])[0]
        for _, cells in body
        for index in numeric
        if "," in "".join(cells[index : index + 1])
    )
    return [_checked(columns, title, own, mark) for title, own in _by_part(columns, body)]


def _by_part(columns: dict[int, _Column], rows: list[Row]) -> list[tuple[str, list[Row]]]:
    """A row without a number goes on with the part above, if it only adds a characteristic or a feature to it."""
    groups: dict[object, tuple[str, list[Row]]] = {}
    above: tuple[str, ...] = ("", "")
    for line, cells in rows:
        named = _cells_by_key(columns, cells)
        number, revision = named.get(("number",), ""), named.get(("revision",), "")
        own = (number.casefold(), revision.casefold())
        tables = {key[0] for key in named if key} - {"revision"}
        adds = {"characteristic", *(("feature", *_OF_A_FEATURE) if "feature" in tables else ())}
        if not number and not (tables <= adds and own[1] in ("", above[1])):
            above = ("", f"line {line}")
        elif not all(mine in ("", its) for mine, its in zip(own, above, strict=True)):
            above = own
        groups.setdefault(above, (f"{number} {revision}".strip(), []))[1].append((line, cells))
    return list(groups.values())


def _checked(columns: dict[int, _Column], title: str, rows: list[Row], mark: str | None) -> SheetPart:
    lines = tuple(line for line, _ in rows)
    try:
        part = _part(columns, rows, mark)
    except InputError as error:
        return SheetPart(lines, title[:120], problem=in_plain_words(str(error)))
    return SheetPart(lines, part.title, part)
