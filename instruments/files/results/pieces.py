"""Which gear each row of a sheet of results is of."""

import re
from dataclasses import dataclass
from functools import lru_cache

from instruments.files.numbers import is_lost
from instruments.files.table import Table
from instruments.files.words import plain
from tolerances.errors import InputError
from tolerances.names import number_key


@dataclass(frozen=True, slots=True)
class Origin:
    """What a file says of the gear that a value is of."""

    piece: int | None = None
    serial: str = ""
    cavity: int | None = None
    lot: str = ""
    date: str = ""  # as it is written
    mold: str = ""
    press: str = ""
    supplier: str = ""
    simulated: bool = False


@lru_cache(maxsize=4096)
def whole(cell: str) -> int | None:
    """The number of a piece or a cavity."""
    found = re.fullmatch(
        r"(?:piece|pc|part|sample|cav(?:ity)?|no|[cps])?[ #.]*([0-9]{1,7})(?:\.0+)?", plain(cell)
    )
    return int(found[1]) or None if found else None


def piece_across(heading: str) -> tuple[str, int] | None:
    """Tell whether a heading is that of one piece or one cavity, and give which."""
    name = re.sub(r"\s*[(\[].*", "", plain(heading))
    number = whole(name) if "." not in name.rstrip(".")[-4:] or name[:1].isalpha() else None
    return ("cavity" if name.startswith("c") else "piece", number) if number else None


def _first(roles: list[str], table: Table, role: str) -> list[str] | None:
    own = (cells for each, cells in zip(roles, table.columns, strict=True) if each == role)
    return next((cells for cells in own if not all(map(is_lost, cells))), None)


def _numbers(table: Table, cells: list[str] | None, what: str, may_lack: bool) -> list[int | None]:
    for line, cell in zip(table.lines, cells or (), strict=False):
        if not (whole(cell) or (may_lack and is_lost(cell))):
            raise InputError(
                f"line {line}: {cell[:30]!r} is not a {what}'s number. Correct it, or remove the row."
            )
    return [whole(cell) for cell in cells] if cells else [None] * len(table.lines)


def _require_one_piece_a_serial(
    table: Table, pieces: list[int | None], serials: list[str], lots: list[str]
) -> None:
    seen: dict[tuple[str, str], int | None] = {}
    for line, piece, serial, lot in zip(table.lines, pieces, serials, lots, strict=True):
        if serial and seen.setdefault((lot, number_key(serial)), piece) != piece:
            raise InputError(
                f"line {line}: the serial {serial[:30]} stands under two piece numbers. Give each gear one number; "
                "or, if that is no serial, leave its column out."
            )


def _require_one_table(table: Table, roles: list[str]) -> None:
    """In tables that stand side by side, a row is of several gears."""
    seen: dict[str, list[str]] = {}
    for heading, role, cells in zip(table.headings, roles, table.columns, strict=True):
        if role in ("piece", "serial") and any(cells) and seen.setdefault(plain(heading), cells) != cells:
            raise InputError(
                f"it has two columns {heading[:30]!r} that differ. Put its tables one under the other."
            )


def origins_of(table: Table, roles: list[str], *, is_a_sample: bool) -> list[Origin]:
    """Give each row's origin. The rows of a sample must tell their gears apart for certain."""

    def texts(role: str) -> list[str]:
        cells = _first(roles, table, role)
        return ["" if is_lost(cell) else cell[:120] for cell in cells] if cells else [""] * len(table.lines)

    _require_one_table(table, roles)
    numbered, serials, lots = _first(roles, table, "piece"), texts("serial"), texts("lot")
    if (
        numbered
        and not any(serials)
        and not all(map(whole, numbered))
        and not (is_a_sample and any(map(whole, numbered)))
    ):
        numbered, serials = None, texts("piece")
    pieces = (
        _numbers(table, numbered, "piece", may_lack=not is_a_sample)
        if is_a_sample or not numbered
        else list(map(whole, numbered))
    )
    if is_a_sample and numbered:
        _require_one_piece_a_serial(table, pieces, serials, lots)
    elif is_a_sample and any(serials) and not all(serials):
        raise InputError(
            f"line {table.lines[serials.index('')]} does not say which gear it is of. Fill in its serial."
        )
    dates = [f"{day} {time}".strip() for day, time in zip(texts("date"), texts("time"), strict=True)]
    cavities = _numbers(table, _first(roles, table, "cavity"), "cavity", may_lack=True)
    simulated = [plain(cell) in ("simulated", "yes", "true") for cell in texts("simulated")]
    columns = (pieces, serials, cavities, lots, dates, *map(texts, ("mold", "press", "supplier")), simulated)
    return [Origin(*cells) for cells in zip(*columns, strict=True)]
