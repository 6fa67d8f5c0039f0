"""Rows of a sheet that are about its pieces and are not pieces: limits above them, statistics below."""

import re
from collections import Counter

import numpy as np

from instruments.files.numbers import is_number
from instruments.files.table import Table
from instruments.files.words import is_summary, plain

_ALSO_NAMES = re.compile("(?!avg|ave|std|sum).{1,3}|massimo|maximo")  # of people, shifts or sides
_USUAL = 0.5  # of a column's cells
_MOST_AT_AN_END = 20  # rows


def without_summaries(
    table: Table, values: list[int], people: int | None = None, trials: int | None = None
) -> Table:
    """`values` are the columns of measurements. A study also has those of its `people` and its `trials`."""
    labels = _label_columns(table, min(values))
    dropped = _labeled_on_the_right(table, labels, max(values))
    for column in labels:
        others = [table.columns[other] for other in labels if other != column]
        dropped |= _by_word(table.columns[column], others)
    if trials is not None and _is_numbered(cells := table.columns[trials]):
        dropped |= {row: cell for row, cell in enumerate(cells) if cell and not re.search(r"\d", cell)}
    if labels and labels[0] != people:
        dropped = _unnumbered_ends(table.columns[labels[0]], dropped) | dropped
    dropped = _bare_statistics(table, values[0], dropped) | dropped
    if not dropped or len(dropped) == len(table.lines):
        return table
    named = ", ".join(f"{table.lines[row]} ({dropped[row][:20]})" for row in sorted(dropped)[:12])
    more = f" and {len(dropped) - 12} more" if len(dropped) > 12 else ""
    return table.without(set(dropped), f"These lines hold no measurement, and were left out: {named}{more}.")


def _is_numbered(cells: list[str]) -> bool:
    return sum(bool(re.search(r"\d", cell)) for cell in cells[:500]) >= _USUAL * len(cells[:500])


def _by_word(cells: list[str], other_labels: list[list[str]]) -> dict[int, str]:
    """Among words, a short one may be a name: shift N, side R, or Max."""
    words = {cell for cell in set(cells) if is_summary(cell)}
    found = {row: cell for row, cell in enumerate(cells) if cell in words} if words else {}
    if len(found) == len(cells):
        return {}
    if not found or _is_numbered(cells):
        return found
    sure = {row for row, cell in found.items() if not _ALSO_NAMES.fullmatch(plain(cell))}
    counts = Counter(found.values())

    def is_no_name(row: int, word: str) -> bool:
        if any(re.search(r"\d", other[row]) for other in other_labels):
            return False
        beside = not sure.isdisjoint(range(row - 3, row + 4))
        return (beside and counts[word] <= len(sure)) or (counts[word] == 1 and len(word) > 1)

    return {row: cell for row, cell in found.items() if row in sure or is_no_name(row, cell)}


def _labeled_on_the_right(table: Table, labels: list[int], last_value: int) -> dict[int, str]:
    """Rows at either end such as "10.0004, Average". With a number after it, the word is about that number."""
    found = {}
    rows = range(len(table.lines))
    for end in (rows[:_MOST_AT_AN_END], rows[: -_MOST_AT_AN_END - 1 : -1]):
        for row in end:
            right = [cells[row] for cells in table.columns[last_value + 1 :]]
            right = list(filter(None, right + table.notes.get(table.lines[row], [])))
            if len(right) != 1 or len(right[0]) < 2 or not is_summary(right[0]):
                break
            if any(table.columns[label][row] for label in labels):
                break
            found[row] = right[0]
    usual = {cell for cell, count in Counter(found.values()).items() if count > 1}
    return {row: cell for row, cell in found.items() if cell not in usual}


def _label_columns(table: Table, first_value: int) -> list[int]:
    """Those that say what a row is. Notes typed to the left of the table say nothing about their row."""
    filled = [
        sum(map(bool, cells[:500])) >= _USUAL * len(cells[:500]) for cells in table.columns[:first_value]
    ]
    return [index for index in range(first_value) if filled[index] or index == first_value - 1]


def _unnumbered_ends(cells: list[str], known: dict[int, str]) -> dict[int, str]:
    """Find the rows at either end that have no number, where pieces do. This works in any language."""
    rest = [row for row in range(len(cells)) if row not in known]
    ends = (rest[:_MOST_AT_AN_END], rest[: -_MOST_AT_AN_END - 1 : -1])
    found = {}
    for end in ends:
        for row in end:
            if re.search(r"\d", cells[row]):
                break
            found[row] = cells[row] or "no label"
    inner = [row for row in rest[:2000] if row not in found]
    numbered = all(re.search(r"\d", cells[row]) for row in inner)
    return found if numbered and len(inner) > len(found) else {}


def _bare_statistics(table: Table, column: int, known: dict[int, str]) -> dict[int, str]:
    """Numbers with no label at the end that are the mean or the like of those above."""
    cells, lines = table.columns[column], table.lines
    if len(lines) > 100_000:
        return {}
    rows = [row for row in range(len(lines)) if row not in known and is_number(cells[row])]
    gaps = [place for place in range(1, len(rows)) if lines[rows[place]] - lines[rows[place - 1]] > 1]
    if len(gaps) > 1 or len(rows) < 6:
        return {}  # with a blank row after every subgroup, the last piece may be at the mean by chance
    try:
        numbers = np.array([cells[row].replace(",", ".") for row in rows], dtype=float)
    except ValueError:
        return {}
    if not np.isfinite(numbers).all():
        return {}
    # With no blank row to set them off, it takes both the mean and the standard deviation.
    for start in gaps or range(len(rows) - 6, len(rows) - 1):
        below = rows[start:]
        if start >= 5 and len(below) <= 8:
            kinds = [_statistic(cells[row], numbers[:start]) for row in below]
            if all(kinds) and len({"mean", "deviation"} & set(kinds)) >= (1 if gaps else 2):
                return dict.fromkeys(below, "a statistic")
    return {}


def _statistic(cell: str, numbers: np.ndarray) -> str:
    """Which one the cell is, to its last place; or nothing."""
    kinds = {
        "mean": [numbers.mean()],
        "deviation": [numbers.std(ddof=1), numbers.std()],
        "other": [
            numbers.min(),
            numbers.max(),
            np.ptp(numbers),
            np.median(numbers),
            numbers.sum(),
            len(numbers),
        ],
    }
    value, last_place = float(cell.replace(",", ".")), 10.0 ** -len(re.sub(r"^[^.,]*.?", "", cell))
    near = (
        kind
        for kind, each in kinds.items()
        if np.abs(np.array(each) - value).min() <= 0.51 * last_place + 1e-12
    )
    return next(near, "")
