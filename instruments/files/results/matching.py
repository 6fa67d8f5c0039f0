"""Which of the drawing's characteristics each series of a file is of."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from instruments.files.results.file_limits import number_in
from instruments.files.results.layouts import Results, Series
from instruments.files.results.roles import WORDS
from instruments.files.units import name_and_unit
from instruments.files.words import with_plain_primes
from tolerances.characteristics import Characteristic
from tolerances.measurement import is_possible
from tolerances.names import print_key

# What testers print. The symbols differ in letter case alone.
_SYMBOLS = {"Fi''": "total_composite", "F''i": "total_composite", "fi''": "tooth_to_tooth", "f''i": "tooth_to_tooth",
            "Fid": "total_composite", "fid": "tooth_to_tooth", "Fr''": "runout", "F''r": "runout"}  # fmt: skip
_ALSO_CALLED = {
    "total_composite": r"tc[ev]|total (radial )?composite( error| deviation| variation)?",
    "tooth_to_tooth": r"tt[ev]|ttc[ev]|t2t|tooth to tooth( radial)?( composite)?( error| deviation| variation)?",
    "testing_radius": r"test(ing)? radius",
}
_UNIT_BEHIND = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$|[ _](mm|in|[µu]m)$")
_MORE = re.compile(
    r"(.+?)[\s_,-]*(?:(#?\d{1,2})|(?<=[\s_,-])(?:(min|max)(?:imum|\.)?|(low|high)(?:est)?|(?:small|larg)est|(mean|avg|average)))",
    re.I,
)


def _only(found: Sequence[Characteristic]) -> Characteristic | None:
    return found[0] if len(found) == 1 else None


def _as_a_tester_says(text: str, characteristics: Sequence[Characteristic]) -> Characteristic | None:
    feature, _, own = text.rpartition(": ")
    words = name_and_unit(own)[0]
    name = _SYMBOLS.get(with_plain_primes(own))
    name = name or next(
        (name for name, pattern in _ALSO_CALLED.items() if re.fullmatch(pattern, words)), None
    )
    rolled = [each for each in characteristics if each.rolled and each.name == name]
    return _only([each for each in rolled if not feature or print_key(each.feature) == print_key(feature)])


@lru_cache(maxsize=8192)
def named(text: str, characteristics: tuple[Characteristic, ...]) -> Characteristic | None:
    """Find a characteristic by its name, with or without a unit behind it, or by its balloon number."""
    text = re.sub(r"^\[\d{1,3}\] ?(?=\D)", "", text)  # a Keyence counts its items so
    spellings = (text, bare := _UNIT_BEHIND.sub("", text), _UNIT_BEHIND.sub("", bare))
    for attribute in ("full_title", "name", "short_title", "balloon"):
        for key in filter(None, map(print_key, spellings)):
            found = [each for each in characteristics if print_key(getattr(each, attribute)) == key]
            # The balloon of the gear data stands for all that is rolled.
            if (one := _only(found)) and not (one.rolled and attribute == "balloon"):
                return one
    return _as_a_tester_says(_UNIT_BEHIND.sub("", bare), characteristics)


def one_of_several(
    text: str, characteristics: tuple[Characteristic, ...]
) -> tuple[Characteristic, str] | None:
    """Find the characteristic of a name such as `Bore 2` or `Bore max`, and say which kind of word follows it."""
    found = _MORE.fullmatch(_UNIT_BEHIND.sub("", text))
    each = named(found[1], characteristics) if found and not found[1][-1].isdecimal() else None
    if found is None or each is None:
        return None
    kind = "number" if found[2] else "limit or value" if found[3] else "mean" if found[5] else "end"
    has_one_value = each.rolled and not each.has_two_ends
    return (
        None if (kind != "number" and has_one_value) or (kind == "mean" and not each.rolled) else (each, kind)
    )


def cells_of(results: Results, series: Series) -> list[str]:
    return [
        cell for index in series.columns for row in series.rows if (cell := results.table.columns[index][row])
    ]


def _are_values_of(results: Results, series: Series, each: Characteristic) -> bool:
    if any(limits.are_of_something_else(each) for limits in series.limits):
        return False
    cells = cells_of(results, series)[:200]
    if each.is_attribute:
        return all(number_in(cell) is None for cell in cells)
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    # The unit is not known yet.
    factors = (1 / each.scale, 1, 25.4, 0.001) if each.kind == "length" else (1,)
    return any(is_possible(each, number * factor) for number in numbers for factor in factors)


def _are_limits(results: Results, ends: list[Series], each: Characteristic, has_others: bool) -> bool:
    """Columns such as `Bore min` and `Bore max` may be the limits. Those are the same on every row."""
    columns = [cells_of(results, series) for series in ends]
    if results.is_long or any(len(set(cells)) > 1 for cells in columns):
        return has_others and each.rolled
    drawn = [round(limit * each.scale, each.places) for limit in (each.low, each.high) if limit is not None]
    return has_others or any(len(cells) != 1 or number_in(cells[0]) in drawn for cells in columns)


def by_names(results: Results, characteristics: tuple[Characteristic, ...]) -> dict[str, Characteristic]:
    """Match the series by their names, and give them by their keys."""
    matched: dict[str, Characteristic] = {}
    more: dict[Characteristic, dict[str, list[Series]]] = {}
    for series in results.series:
        if each := named(series.label, characteristics):
            matched[series.key] = each
        elif (found := one_of_several(series.label, characteristics)) and _are_values_of(
            results, series, found[0]
        ):
            more.setdefault(found[0], {}).setdefault(found[1], []).append(series)
    for each, kinds in more.items():
        has_others = each in matched.values() or "end" in kinds
        if _are_limits(results, kinds.get("limit or value", []), each, has_others):
            kinds.pop("limit or value", None)
        joined = [series for own in kinds.values() for series in own]
        # `Bore 2` alone may well be another bore.
        if has_others or len(joined) > 1 or "number" not in kinds:
            matched |= dict.fromkeys((series.key for series in joined), each)
    return matched


def match(
    results: Results, characteristics: tuple[Characteristic, ...], said: Mapping[str, str]
) -> dict[str, Characteristic]:
    """Match the series, as a person has `said` or else by their names."""
    matched = by_names(results, characteristics)
    left: Series | None = None
    for series in results.series:
        if series.key in said:
            matched.pop(series.key, None)
            if said[series.key] not in WORDS and (each := named(said[series.key], characteristics)):
                matched[series.key] = each
        # A heading that is merged over two columns leaves the second with none.
        elif not series.label and left and left.columns == [series.columns[0] - 1]:
            each = matched.get(left.key)
            matched |= {series.key: each} if each and _are_values_of(results, series, each) else {}
        left = series
    return matched
