"""Rows of a sheet that are about its pieces and are not pieces: limits above them, statistics below."""

import re

import numpy as np

from instruments.files.numbers import is_number
from instruments.files.table import Table
from instruments.files.words import is_summary, plain

_ALSO_NAMES = {"max", "min", "massimo", "maximo", "n", "r", "s", "x", "sd"}
_USUAL = 0.5  # of a column's cells
_MOST_AT_AN_END = 20  # rows


def without_summaries(table: Table, values: list[int], people: int | None = None) -> Table:
    """`values` are the columns of measurements. `people` holds names, and Max may be one."""
    labels = _label_columns(table, min(values))
    dropped: dict[int, str] = {}
    for column in labels:
        cells = table.columns[column]
        words = {cell for cell in set(cells) if is_summary(cell)}
        if column == people:
            words = {word for word in words if cells.count(word) == 1 or plain(word) not in _ALSO_NAMES}
        if words and sum(cell in words for cell in cells) < len(cells):
            dropped |= {row: cell for row, cell in enumerate(cells) if cell in words}
    if labels and labels[0] != people:
        dropped = _unnumbered_ends(table.columns[labels[0]], dropped) | dropped
    dropped = _bare_statistics(table, values[0], dropped) | dropped
    if not dropped or len(dropped) == len(table.lines):
        return table
    named = ", ".join(f"{table.lines[row]} ({dropped[row][:20]})" for row in sorted(dropped)[:12])
    more = f" and {len(dropped) - 12} more" if len(dropped) > 12 else ""
    return table.without(set(dropped), f"These lines hold no measurement, and were left out: {named}{more}.")


def _label_columns(table: Table, first_value: int) -> list[int]:
    """Those that say what a row is. Notes typed to the left of the table say nothing about their row."""
    filled = [
        sum(map(bool, cells[:500])) >= _USUAL * len(cells[:500]) for cells in table.columns[:first_value]
    ]
    return [index for index in range(first_value) if filled[index] or index == first_value - 1]


def _unnumbered_ends(cells: list[str], known: dict[int, str]) -> dict[int, str]:
    """In any language: where the pieces are numbered, rows at either end that are not."""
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
    """Numbers with no label, under a blank row at the end, that are the mean or the like of those above."""
    cells, lines = table.columns[column], table.lines
    if len(lines) > 100_000:
        return {}
    rows = [row for row in range(len(lines)) if row not in known and is_number(cells[row])]
    gaps = [place for place in range(1, len(rows)) if lines[rows[place]] - lines[rows[place - 1]] > 1]
    if not gaps or gaps[-1] < 5 or len(rows) - gaps[-1] > 8:
        return {}
    try:
        numbers = np.array([cells[row].replace(",", ".") for row in rows], dtype=float)
    except ValueError:
        return {}
    above, below = numbers[: gaps[-1]], rows[gaps[-1] :]
    telling = np.array([above.mean(), above.std(ddof=1), above.std()])
    others = np.array([above.min(), above.max(), np.ptp(above), np.median(above), above.sum(), len(above)])

    def is_one_of(row: int, statistics: np.ndarray) -> bool:
        last_place = 10.0 ** -len(re.sub(r"^[^.,]*.?", "", cells[row]))
        return bool(
            (np.abs(statistics - float(cells[row].replace(",", "."))) <= 0.51 * last_place + 1e-12).any()
        )

    # In a sheet with a blank row after every subgroup, the last piece may be at the mean by chance.
    if len(gaps) == 1 and any(is_one_of(row, telling) for row in below):
        return {
            row: "a statistic"
            for row in below
            if all(is_one_of(each, np.r_[telling, others]) for each in below)
        }
    return {}
