"""One characteristic of a part over time, as its page and its PDF show it."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from statistics import fmean, stdev
from uuid import UUID

from reports.studies import index_text, outside_text
from reports.wording import Facts, given, moment
from tolerances.characteristics import Characteristic
from tolerances.quality.capability import Capability
from tolerances.quality.control import RULES, Comparison, ControlChart

CAVITY_HEADINGS = ("Cavity", "Values", "Mean", "σ", "Ppk", "Cpk", "Out of tolerance")
CAVITY_WIDTHS = (35, 35, 70, 70, 105, 105, 95)
MARK_HEADINGS = ("Mark", "When", "What was done")


@dataclass(frozen=True)
class Point:
    id: UUID  # of its record, or of its import
    at: datetime
    lot: str
    cavity: int | None
    imported: bool = False


@dataclass(frozen=True)
class Mark:
    """An event of a mold or a run."""

    id: UUID
    at: datetime
    text: str


@dataclass(frozen=True)
class Process:
    """Lengths are in mm. Where there is no capability, a sentence says why."""

    characteristic: Characteristic
    selection: str  # which pieces, and how many
    molds: list[str]  # that they are known to be of
    outside: int  # of the tolerance
    values: list[float]
    points: list[Point]  # of the chart: a subgroup's is that of its last value
    marks: list[Mark]
    fixed: bool
    limits_set: str  # who last fixed or reset the control limits, and why
    event: Mark | None  # that is compared
    comparison: Comparison | None
    cavity_values: dict[int, list[float]]
    cavity_outside: dict[int, int]
    charts: tuple[ControlChart, ControlChart] | None
    capability: Capability | str
    by_cavity: dict[int, Capability | str]
    simulated: bool


def selection_facts(process: Process) -> Facts:
    mixed = f"Molds {' and '.join(process.molds)} are mixed here. Each is its own process: choose one."
    return given([("Pieces", process.selection), ("Warning", mixed if len(process.molds) > 1 else "")])


def chart_facts(process: Process) -> Facts:
    each, values = process.characteristic, process.values
    drawn = [*selection_facts(process), ("Drawing's limits", each.limit_text)]
    if process.charts is None:
        return drawn
    chart = process.charts[0]
    basis = f"fixed {process.limits_set}" if process.fixed else "from the first points, 25 at most"
    if process.limits_set and not process.fixed:
        basis += f"; reset {process.limits_set}"
    broken = [RULES[rule] for rule in chart.signals.values()]
    return given(
        [
            *drawn,
            ("Center line", each.text(chart.center)),
            ("Control limits", f"{each.range_text([chart.lower[-1], chart.upper[-1]])}, {basis}"),
            ("Mean", f"{each.text(fmean(values))}, of {len(values)} values"),
            ("σ", f"{each.text(stdev(values))} overall; {each.text(chart.sigma)} behind the control limits"),
            (
                "Signals",
                "; ".join(f"{rule}: {broken.count(rule)}" for rule in dict.fromkeys(broken)) or "none",
            ),
        ]
    )


def comparison_facts(process: Process) -> Facts:
    each, found = process.characteristic, process.comparison
    if process.event is None:
        return []
    if found is None:
        return [("Event", process.event.text), ("Shift", "It needs three values on each side.")]
    sides = (
        (title, f"mean {each.text(mean)}, σ {each.text(sigma)}, {count} values")
        for title, count, mean, sigma in zip(
            ("Before", "After"), found.counts, found.means, found.sigmas, strict=True
        )
    )
    verdict = (
        "more than chance explains" if abs(found.shift) > found.doubt else "no more than chance explains"
    )
    shift = f"{'+' if found.shift > 0 else ''}{each.number(found.shift)} ± {each.text(found.doubt)} (95 %): {verdict}"
    return [("Event", process.event.text), *sides, ("Shift", shift)]


def cavity_rows(process: Process) -> list[tuple[str, ...]]:
    each, rows = process.characteristic, list[tuple[str, ...]]()
    for cavity, found in process.by_cavity.items():
        values = process.cavity_values[cavity]
        mean, sigma = (
            each.text(fmean(values)) if values else "–",
            each.text(stdev(values)) if len(values) > 1 else "–",
        )
        if isinstance(found, str):
            indices = (found if each.is_attribute else "–", "–", str(process.cavity_outside[cavity]))
        else:
            indices = (index_text(found, "ppk"), index_text(found, "cpk") or "–", outside_text(found))
        rows.append((str(cavity), str(len(values) or "–"), mean, sigma, *indices))
    return rows


def mark_rows(process: Process, zone: tzinfo) -> list[tuple[str, ...]]:
    return [(str(number), moment(mark.at, zone), mark.text) for number, mark in enumerate(process.marks, 1)]
