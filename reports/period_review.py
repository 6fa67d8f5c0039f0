"""The review of a period, as its page, its PDF and its workbook show it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, tzinfo

from reports.cells import Toned
from reports.exports.tables import Cell
from reports.studies import index_text, outside_text
from reports.wording import moment
from tolerances.days import hours_between
from tolerances.quality.capability import Capability

SHEET_HEADINGS = (
    "Section", "Name", "Detail", "Pieces", "Passed", "Yield, %", "Ppk", "Ppk from", "Ppk to", "Target",
    "Out of tolerance", "Due", "Hours late", "Remark",
)  # fmt: skip
_FEW = 30  # pieces, of which an index is no verdict


@dataclass(frozen=True)
class Yield:
    """How some pieces did the first time."""

    name: str
    pieces: int
    passed: int
    causes: list[tuple[str, int]]  # the commonest first

    @property
    def percent(self) -> float:
        """Rounded down, so that 100 means that none failed."""
        return 1000 * self.passed // self.pieces / 10

    @property
    def defects(self) -> str:
        return "; ".join(f"{cause}: {count}" for cause, count in self.causes[:3])


@dataclass(frozen=True)
class MoldIndex:
    """The characteristic with the lowest Ppk, of one mold or supplier. Lengths are mm."""

    part: str
    source: str
    characteristic: str
    capability: Capability | None
    target: float | None
    failed: int  # pieces of the whole period, on anything. The index is of the latest alone

    @property
    def verdict(self) -> str:
        found = self.capability
        if self.failed:
            return Toned(f"{self.failed:,} failed", "fail")
        if found is None or found.ppk is None or found.count < _FEW:
            return "too few pieces"
        if self.target is None:
            return "no target"
        return Toned("met", "pass") if round(found.ppk, 2) >= self.target else Toned("below target", "fail")


@dataclass(frozen=True)
class LateCheck:
    run: str
    press: str
    due: datetime
    until: datetime  # when a check began or the run ended; or else now


@dataclass(frozen=True)
class OpenAction:
    source: str
    problem: str
    owner: str
    due: date | None
    overdue: bool


@dataclass(frozen=True)
class Table:
    title: str
    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]
    widths: tuple[float, ...]


@dataclass(frozen=True)
class PeriodReview:
    selection: str
    total: Yield | None
    yields: dict[str, list[Yield]]  # by part, press, mold, shift and supplier; the worst first
    indices: list[MoldIndex]
    late_checks: list[LateCheck]
    actions: list[OpenAction]  # as they stand now
    simulated: bool
    doubts: tuple[str, ...]

    @property
    def summary(self) -> list[tuple[str, str]]:
        total = self.total
        passed = (
            f"{total.percent:g} %: {total.passed:,} of {total.pieces:,} pieces"
            if total
            else "No piece was inspected."
        )
        return [
            ("Pieces", self.selection),
            ("First-pass yield", passed),
            ("Commonest defects", total.defects if total and total.defects else "none"),
        ]

    def tables(self, zone: tzinfo) -> Iterator[Table]:
        for name, yields in self.yields.items():
            if rows := [
                (each.name, f"{each.pieces:,}", f"{each.percent:g} %", each.defects) for each in yields
            ]:
                yield Table(
                    f"By {name}",
                    (name.capitalize(), "Pieces", "Yield", "Commonest defects"),
                    list(rows),
                    (140, 50, 50, 275),
                )
        yield Table(
            "Lowest Ppk of each part, from its latest pieces",
            ("Part", "Mold or supplier", "Characteristic", "Ppk", "Out of tolerance", "Target", ""),
            [
                (
                    each.part,
                    each.source,
                    each.characteristic,
                    *(
                        (index_text(each.capability, "ppk"), outside_text(each.capability))
                        if each.capability
                        else ("–", "–")
                    ),
                    f"{each.target:g}" if each.target else "–",
                    each.verdict,
                )
                for each in self.indices
            ],
            (65, 70, 100, 95, 70, 32, 83),
        )
        yield Table(
            "Late checks",
            ("Run", "Press", "Due", "Late by"),
            [
                (each.run, each.press, moment(each.due, zone), f"{hours_between(each.due, each.until):.1f} h")
                for each in self.late_checks
            ],
            (140, 140, 150, 85),
        )
        yield Table(
            "Actions that are open now",
            ("From", "What", "Owner", "Due"),
            [
                (
                    each.source,
                    each.problem,
                    each.owner,
                    Toned(f"{each.due}, overdue", "fail") if each.overdue else str(each.due or ""),
                )
                for each in self.actions
            ],
            (110, 230, 80, 95),
        )

    def sheet_rows(self, zone: tzinfo) -> list[list[Cell]]:
        """Give the rows under `SHEET_HEADINGS`."""
        rows: list[dict[str, Cell]] = [
            {
                "Section": f"By {name}",
                "Name": each.name,
                "Pieces": each.pieces,
                "Passed": each.passed,
                "Yield, %": each.percent,
                "Remark": each.defects,
            }
            for name, yields in self.yields.items()
            for each in yields
        ]
        for index in self.indices:
            row: dict[str, Cell] = {
                "Section": "Ppk",
                "Name": f"{index.part}, {index.source}".strip(", "),
                "Detail": index.characteristic,
            }
            if found := index.capability:
                figures = (round(each or 0, 3) for each in (found.ppk, *found.intervals["ppk"]))
                row |= dict(zip(("Ppk", "Ppk from", "Ppk to"), figures, strict=True))
                row |= {"Pieces": found.count, "Out of tolerance": found.outside}
            rows.append(row | {"Target": index.target, "Remark": str(index.verdict)})
        rows += (
            {
                "Section": "Late check",
                "Name": each.run,
                "Detail": each.press,
                "Due": each.due.astimezone(zone).replace(microsecond=0),
                "Hours late": round(hours_between(each.due, each.until), 2),
            }
            for each in self.late_checks
        )
        rows += (
            {
                "Section": "Open action",
                "Name": each.source,
                "Detail": each.owner,
                "Due": str(each.due or ""),
                "Remark": each.problem,
            }
            for each in self.actions
        )
        return [[row.get(heading) for heading in SHEET_HEADINGS] for row in rows]
