"""Account for all that a file of results holds besides the values that were read."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from instruments.files.results.file_limits import number_in
from instruments.files.results.layouts import Results, Series
from instruments.files.results.series_values import SheetValue
from instruments.files.results.unread import (
    AN_END,
    Unread,
    is_deviation,
    require_no_values_among,
    unread_titles,
)
from instruments.files.results.verdicts import bad_words
from instruments.files.words import BAD, plain
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError

Found = Mapping[str, list[SheetValue]]  # by the key of their series


def _unread(
    results: Results, rows: list[int], index: int, place: str, label: str, suspects: Sequence[Characteristic]
) -> Unread:
    cells, lines = results.table.columns[index], results.table.lines
    return Unread({lines[row]: cells[row] for row in rows if cells[row]}, place, label, suspects)


def _unread_series(
    results: Results, found: Found, drawn: Sequence[Characteristic], left_out: Collection[str]
) -> Iterator[Unread]:
    beside: list[Characteristic] = []  # the one that it stands beside is the likeliest
    for series in results.series:
        if values := found.get(series.key):
            beside = [values[0].characteristic]
            for index, role in enumerate(results.roles) if results.is_long else ():
                if not role:
                    yield _unread(
                        results,
                        series.rows,
                        index,
                        f"column {index + 1}",
                        results.table.headings[index],
                        beside,
                    )
        elif series.key not in found and series.key not in left_out:
            # Limits of its own may show that it is something else.
            suspects = [
                each
                for each in dict.fromkeys([*beside, *drawn])
                if not _has_other_limits(series, each, found)
            ]
            for index in series.columns:
                yield _unread(results, series.rows, index, series.place, series.label, suspects)


def _has_other_limits(series: Series, each: Characteristic, found: Found) -> bool:
    factors = {1.0, *(values[0].factor for values in found.values() if values)}
    own = [limits.times(factor) for limits in series.limits for factor in factors]
    return bool(own) and all(limits.are_of_something_else(each) for limits in own)


def _unread_summaries(results: Results, found: Found) -> Iterator[Unread]:
    """A row such as Max that fails, where no piece does, tells of a value that the sheet does not list."""
    ends = [(label, row) for label, row in results.summaries if AN_END.search(plain(label))]
    for series in results.series if ends else ():
        values = found.get(series.key)
        if values and not any(each.is_bad for each in values):
            for label, (line, cells) in ends:
                if not re.search("limit|tol|spec", plain(label)):
                    yield Unread(
                        {line: cells[series.columns[0]]},
                        "a row",
                        label,
                        [values[0].characteristic],
                        is_summary=True,
                    )


def _is_outside_own_limits(results: Results, row: int) -> bool:
    numbers = (
        (number_in(results.table.columns[index][row]), limits)
        for series in results.series
        for limits in series.limits
        if not results.is_long or row in series.rows
        for index in series.columns
    )
    return any(number is not None and limits.excludes(number) for number, limits in numbers)


def _require_verdicts_explained(results: Results, found: Found, failed: set[int]) -> None:
    """A file that calls a piece bad, where all that was read of it passes, knows something more."""
    read = {each.row for values in found.values() for each in values}
    for key, role, cells in zip(results.keys, results.roles, results.table.columns, strict=True):
        bad = bad_words(key, cells) if role == "verdict" else set()
        for row in sorted(read) if role in ("verdict", "exceed") else ():
            cell, line = cells[row], results.table.lines[row]
            says_bad = plain(cell) in bad or (
                role == "exceed" and (re.fullmatch(BAD, plain(cell)) or number_in(cell))
            )
            if says_bad and line not in failed and not _is_outside_own_limits(results, row):
                raise InputError(
                    f"line {line} has {cell[:30]} under {key!r}, and no value that was read there fails. Add the "
                    "value that does; or, if the column is about something else, leave it out."
                )


def _deviation_columns(results: Results, series: Series, each: Characteristic) -> Iterator[int]:
    for index, (heading, role) in enumerate(zip(results.table.headings, results.roles, strict=True)):
        is_its_own = not role and is_deviation(heading) and plain(heading).startswith(plain(each.name))
        if role == "deviation" or (is_its_own and index not in series.columns):
            yield index


def _require_deviations_agree(results: Results, series: Series, values: list[SheetValue]) -> None:
    each, factor, lines = values[0].characteristic, values[0].factor, results.table.lines
    read = {value.row for value in values}
    passing = read - {value.row for value in values if value.is_bad}
    drawn = [limit * each.scale for limit in (each.low, each.high) if limit is not None]
    nominals = [limits.nominal * factor for limits in series.limits if limits.nominal is not None]
    # With no nominal, a deviation is from somewhere within the limits.
    nominals = nominals or ([each.nominal * each.scale] if each.nominal is not None else drawn)
    for index in _deviation_columns(results, series, each):
        for row in series.rows:
            cell = results.table.columns[index][row]
            if (deviation := number_in(cell)) is None:
                continue
            slack = 10.0 ** -len(re.sub(r"^[^.,]*.?|\D.*", "", cell)) * factor
            would_be = [nominal + deviation * factor + way * slack for nominal in nominals for way in (-1, 1)]
            over = each.high is not None and min(would_be) > each.high * each.scale
            under = each.low is not None and max(would_be) < each.low * each.scale
            if row not in read or (row in passing and (over or under)):
                problem = "that its value does not bear out" if row in read else "and no value"
                raise InputError(
                    f"line {lines[row]} gives {each.title} a deviation of {cell[:20]}, {problem}. Correct the value."
                )


def require_accounted_for(
    results: Results,
    found: Found,
    drawn: Sequence[Characteristic],
    left_out: Collection[str],
    *,
    judging: bool,
) -> list[str]:
    """Refuse a file if anything that was not read may be a measurement of the drawing. Say what was left out."""
    values = [each for own in found.values() for each in own]
    factors: dict[Characteristic, set[float]] = {}
    for own in filter(None, found.values()):
        factors.setdefault(own[0].characteristic, set()).update(each.factor for each in own)
    failed = {each.line for each in values if each.is_bad} if judging else set(results.table.lines)
    # A word such as NG beside a value that fails is only the sheet's own verdict.
    unread = [each.without_words_on(failed) for each in _unread_series(results, found, drawn, left_out)]
    if judging:
        unread += [*_unread_summaries(results, found), *unread_titles(results.titles, drawn)]
    require_no_values_among(unread, factors)
    if judging:
        _require_verdicts_explained(results, found, failed)
        for series in results.series:
            if (read := found.get(series.key)) and not read[0].characteristic.is_attribute:
                _require_deviations_agree(results, series, read)
    others = [each.label for each in results.series if each.key not in found and each.key not in left_out]
    lists = {
        "Rows about the pieces were left out": [label for label, _ in results.summaries],
        "Not on the drawing, and left out": others,
        "Left out, as a correction says": [
            key for key in left_out if key in (*results.keys, *(each.key for each in results.series))
        ],
    }
    return [
        f"{words}: {', '.join(each[:40] for each in shown[:20])}{' and more' if len(shown) > 20 else ''}."
        for words, names in lists.items()
        if (shown := list(filter(None, names)))
    ]
