"""First-article and PPAP dimensional results, and the capability summary: the rows of their PDFs and workbooks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from reports.cells import verdict_cell
from reports.exports.tables import Cell
from reports.lots import values_of, worst_text
from reports.process import Process
from reports.studies import index_text, outside_text
from reports.wording import Facts, runs_text
from tolerances.characteristics import Characteristic
from tolerances.quality.capability import Capability
from tolerances.record import PieceRecord
from tolerances.rolling.evaluation import one_verdict

RESULT_HEADINGS = ("Balloon", "Characteristic", "Limit", "Equipment", "Cavity", "Found", "Result")
SHEET_HEADINGS = (
    "Balloon", "Characteristic", "Unit", "Nominal", "Min", "Max", "Equipment", "Cavity", "Piece", "Value",
    "Highest value", "Result",
)  # fmt: skip
CAPABILITY_HEADINGS = (
    "Characteristic",
    "Limit",
    "n",
    "Mean",
    "Distribution",
    "Ppk",
    "Cpk",
    "Out of tolerance",
)
CAPABILITY_SHEET_HEADINGS = (
    "Balloon", "Characteristic", "Unit", "Min", "Max", "Cavity", "n", "Mean", "σ overall", "σ within", "Distribution",
    "Pp", "Ppk", "Ppk from", "Ppk to", "Cp", "Cpk", "Remark", "Out of tolerance",
)  # fmt: skip
_MOST_LISTED = 5  # values of one cavity; of more, the range is given


def _by_balloon(characteristic: Characteristic) -> tuple[bool, int, str]:
    number = re.match(r"\d{1,9}", characteristic.balloon)
    return not characteristic.balloon, int(number[0]) if number else 0, characteristic.balloon


def _shown(characteristic: Characteristic, *values: float | None) -> list[Cell]:
    return [None if value is None else round(value * characteristic.scale, 7) for value in values]


def _equipment(records: Sequence[PieceRecord]) -> str:
    names = (getattr(record, kind, None) for record in records for kind in ("gauge", "master"))
    return ", ".join(dict.fromkeys(named.name for named in names if named)) or ("visual" if records else "")


@dataclass(frozen=True)
class FirstArticle:
    item: Facts
    characteristics: Sequence[Characteristic]  # that have limits
    cavities: Sequence[int]  # that are open
    records: Sequence[PieceRecord]  # that count
    instruments: list[tuple[str, ...]]
    blocked: Sequence[int] = ()  # cavities of the mold that gave no piece
    in_doubt: bool = False  # an instrument was found out of tolerance, or lost its calibration

    @property
    def cells(self) -> list[tuple[Characteristic, int | None, list[PieceRecord]]]:
        """Each characteristic in each cavity, measured or not."""
        alone = self.cavities[0] if len(self.cavities) == 1 else None
        found: dict[tuple[str, int | None], list[PieceRecord]] = {}
        for record in self.records:
            found.setdefault((record.feature, record.cavity or alone), []).append(record)
        cavities = dict.fromkeys([*self.cavities, *(cavity for _, cavity in found)])
        return [
            (each, cavity, found.get((each.feature, cavity), []))
            for each in sorted(self.characteristics, key=_by_balloon)
            for cavity in cavities
            if cavity in self.cavities or (each.feature, cavity) in found
        ]

    @property
    def conclusion(self) -> tuple[str, str, str]:
        """The word, its color, and a sentence."""
        cells = self.cells
        failed = sum(any(record.verdict_on(each.name) == "fail" for record in own) for each, _, own in cells)
        if failed:
            return (
                "NONCONFORMING",
                "fail",
                f"{failed} of the {len(cells)} results below are outside their limits.",
            )
        if missing := sum(not own for _, _, own in cells):
            return (
                "NOT COMPLETE",
                "invalid",
                f"{missing} of the {len(cells)} results below were not measured.",
            )
        if self.blocked and not self.in_doubt:
            why = f"Cavity {runs_text(self.blocked)} was blocked, so it is not approved. The rest conform."
            return "NOT COMPLETE", "invalid", why
        if self.in_doubt:
            return (
                "IN DOUBT",
                "invalid",
                "All conformed, but their instruments cannot be trusted. Measure them again.",
            )
        if any(record.provisional for record in self.records):
            return (
                "PROVISIONAL",
                "invalid",
                "All conform, but they were measured before the wait after molding was over.",
            )
        return (
            "CONFORMS",
            "pass",
            "Every characteristic was measured in every cavity, and is within its limits.",
        )

    @property
    def rows(self) -> list[tuple[str, ...]]:
        """Give the rows that go under `RESULT_HEADINGS`."""
        rows: list[tuple[str, ...]] = []
        for each, cavity, own in self.cells:
            values, found = values_of(own, each), worst_text(own, each)
            if 1 < len(values) <= _MOST_LISTED and not each.has_two_ends:
                found = each.with_unit(", ".join(map(each.number, values)))
            elif len(own) > 1 and values:
                found = f"{each.range_text(values)} (n = {len(own)})"
            verdict = one_verdict(record.verdict_on(each.name) for record in own)
            if not own:
                result = "not measured"
            elif verdict == "invalid":
                result = "not proven"
            else:
                result = verdict_cell(verdict)
            rows.append(
                (
                    each.balloon,
                    each.full_title,
                    each.limit_text,
                    _equipment(own),
                    str(cavity or "–"),
                    found,
                    result,
                )
            )
        return rows + [
            ("", "Every characteristic", "", "", str(cavity), "blocked", "not measured")
            for cavity in self.blocked
        ]

    @property
    def sheet_rows(self) -> list[list[Cell]]:
        """Give a row for each piece, to go under `SHEET_HEADINGS`."""
        rows: list[list[Cell]] = []
        for each, cavity, own in self.cells:
            drawn = [
                each.balloon,
                each.full_title,
                each.unit,
                *_shown(each, each.nominal, each.low, each.high),
            ]
            if not own:
                rows.append([*drawn, "", cavity, None, None, None, "not measured"])
            for record in own:
                values = _shown(each, *record.values_of(each.name)) or [
                    worst_text([record], each).removeprefix("1 ")
                ]
                found = [values[0], values[-1] if len(values) > 1 else None]
                rows.append(
                    [*drawn, _equipment([record]), cavity, record.piece, *found, record.verdict_on(each.name)]
                )
        for cavity in self.blocked:
            rows.append(
                [
                    "",
                    "Every characteristic",
                    "",
                    None,
                    None,
                    None,
                    "",
                    cavity,
                    None,
                    "blocked",
                    None,
                    "not measured",
                ]
            )
        return rows


def capability_rows(processes: Sequence[Process]) -> list[tuple[str, ...]]:
    """Give the rows that go under `CAPABILITY_HEADINGS`."""
    rows: list[tuple[str, ...]] = []
    for process in processes:
        each, found = process.characteristic, process.capability
        mean = each.text(fmean(process.values)) if process.values else "–"
        about = (each.full_title, each.limit_text, str(len(process.values) or "–"), mean)
        if isinstance(found, str):
            rows.append((*about, "–", found, "–", str(process.outside)))
        else:
            rows.append(
                (
                    *about,
                    found.distribution,
                    index_text(found, "ppk"),
                    index_text(found, "cpk") or "–",
                    outside_text(found),
                )
            )
    return rows


def capability_sheet_rows(processes: Sequence[Process]) -> list[list[Cell]]:
    """Give the rows under `CAPABILITY_SHEET_HEADINGS`: all cavities together, then each."""
    rows: list[list[Cell]] = []
    for process in processes:
        each = process.characteristic
        groups: list[tuple[Cell, Capability | str, int]] = [
            ("all", process.capability, process.outside),
            *((cavity, own, process.cavity_outside[cavity]) for cavity, own in process.by_cavity.items()),
        ]
        for cavity, found, outside in groups:
            row: list[Cell] = [
                each.balloon,
                each.full_title,
                each.unit,
                *_shown(each, each.low, each.high),
                cavity,
            ]
            if isinstance(found, str):
                rows.append([*row, *[None] * 11, found, outside])
                continue
            indices = (found.pp, found.ppk, *found.intervals["ppk"], found.cp, found.cpk)
            row += [
                found.count,
                *_shown(each, found.mean, found.sigma_overall, found.sigma_within),
                found.distribution,
            ]
            rows.append(
                [*row, *(index and round(index, 3) for index in indices), " ".join(found.notes), outside]
            )
    return rows
