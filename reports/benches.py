"""A bench check and a check gear, in words and charts."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from reportlab.graphics.shapes import Drawing

from reports.charts.plot import BLUE, MUTED, RED, Plot, label, padded
from tolerances.bench_check.budget import TOLERANCE_RATIO, Budget, finest_grades, ratios
from tolerances.bench_check.check_gear import CheckLimit
from tolerances.bench_check.effects import Effects, Interval
from tolerances.characteristics import ROLLED
from tolerances.feature import Feature
from tolerances.rolling.judging.validity import LEAST_READINGS_PER_TOOTH
from tolerances.standards import STANDARDS
from tolerances.units import Unit, format_length, from_mm

EFFECT_HEADINGS = ("Effect", "Found", "Likely range (95 %)")
BUDGET_HEADINGS = ("Source", "Total error", "Tooth-to-tooth", "Size")
_USUAL_STANDARDS = ("agma-2000", "iso-1328-2020")  # for a part that names none
METHOD = (
    "Each source is a standard uncertainty. They are added as squares, and the root is doubled (k = 2). "
    "The figures hold for this gauge, master and test load, and for gears like this one."
)


def _fine(length: float, units: Unit, named: bool = True) -> str:
    """One place finer than a result, since these are small."""
    return f"{from_mm(length, units):z.{6 if units == 'in' else 4}f}" + (f" {units}" if named else "")


def _row(title: str, found: Interval | None, units: Unit, missing: str = "left out") -> tuple[str, str, str]:
    if found is None:
        return title, "not measured", missing
    return title, _fine(found.value, units), f"{_fine(found.low, units, False)} to {_fine(found.high, units)}"


def _speed_row(effects: Effects) -> tuple[str, str, str]:
    title, found = "Speed at which the ripple starts to shrink", effects.response_time
    if found is None:
        return title, "not measured", "left out"
    slowest, usual, fastest = (
        1 / (LEAST_READINGS_PER_TOOTH * max(each, 1e-9)) for each in (found.high, found.value, found.low)
    )
    if found.low == 0:
        return (
            title,
            f"none seen at {effects.fastest:.1f} teeth a second",
            f"over {min(slowest, effects.fastest):.1f}",
        )
    return title, f"{usual:.1f} teeth a second", f"{slowest:.1f} to {fastest:.1f}"


def effect_rows(effects: Effects, units: Unit) -> list[tuple[str, str, str]]:
    return [
        _row("Noise at rest", effects.noise, units),
        _row("Repeatability of total error", effects.total_repeatability, units),
        _row("Repeatability of tooth-to-tooth error", effects.tooth_repeatability, units),
        _row("Repeatability of size", effects.size_repeatability, units),
        _row("Shift on reversing, to either side", effects.shift, units),
        _speed_row(effects),
        _row(
            "Master's runout",
            effects.master_runout,
            units,
            "it needs an encoder, or even teeth and a steady hand",
        ),
    ]


def budget_rows(budget: Budget, units: Unit) -> list[tuple[str, ...]]:
    rows = [
        (each.name, *(_fine(share, units) if share else "–" for share in each.shares))
        for each in budget.sources
    ]
    return [
        *rows,
        ("Expanded uncertainty (k = 2)", *(_fine(length, units) for _, length in budget.uncertainty)),
    ]


def suits(feature: Feature, budget: Budget) -> bool:
    return all(ratio >= TOLERANCE_RATIO for ratio in ratios(feature, budget.uncertainty).values())


def conclusions(feature: Feature, budget: Budget) -> list[str]:
    """Say in plain words what the bench can judge."""
    grades = finest_grades(feature, budget.uncertainty)
    shown = (
        [feature.standard]
        if feature.standard in grades
        else [key for key in grades if key in _USUAL_STANDARDS]
    )
    lines = [
        f"On gears of this size, the bench can judge {STANDARDS[key].cite(grade)} and every coarser grade."
        if (grade := grades[key])
        else f"The bench is too uncertain for any grade of {STANDARDS[key].title}."
        for key in shown
        if key
    ]
    times = (
        f"{ROLLED[name].short_title.lower()} {ratio:.1f} times"
        for name, ratio in ratios(feature, budget.uncertainty).items()
    )
    lines.append(
        f"A tolerance should be {TOLERANCE_RATIO} times the uncertainty or more. This part's: {', '.join(times)}."
    )
    if budget.response_time:
        lines.append(f"Take at least {LEAST_READINGS_PER_TOOTH * budget.response_time:.2f} s a tooth.")
    return lines


def omissions(budget: Budget) -> list[str]:
    """Say what the budget does not hold."""
    named = {each.name for each in budget.sources}
    wanted = ("Shift on reversing", "Gauge's calibration", "Blocks, master's size and temperature")
    missing = [name.lower() for name in wanted if name not in named]
    missing += (
        ["master's runout"] if budget.effects.master_runout is None and "Master's runout" not in named else []
    )
    return [f"Not in this budget: {'; '.join(missing)}."] if missing else []


def check_gear_chart(
    name: str, points: Sequence[tuple[date, float, bool]], limit: CheckLimit | None, units: Unit
) -> Drawing:
    """Each point has its day, its value, and whether its roll was out."""
    scale, places = from_mm(1, units), np.arange(1, len(points) + 1)
    values = scale * np.array([value for _, value, _ in points])
    edges = [scale * (limit.reference + side * limit.tolerance) for side in (-1, 1)] if limit else []
    title = f"{ROLLED[name].title}, {units}"
    plot = Plot((640, 130), (0.5, len(points) + 0.5), padded(values, edges, share=0.2), title, "", [])
    if limit:
        plot.level(scale * limit.reference, "", MUTED)
        for edge in edges:
            plot.level(edge, format_length(edge / scale, units, named=False))
    plot.line(places, values)
    for place, value, (_, length, is_out) in zip(places.tolist(), values.tolist(), points, strict=True):
        plot.dot(place, value, RED if is_out and not (limit and limit.holds(length)) else BLUE, 2)
    marked = np.unique(np.linspace(1, len(points), 6).round()).astype(int).tolist()
    for day, place in {points[place - 1][0]: place for place in reversed(marked)}.items():
        anchor = "end" if place == len(points) > 1 else "middle"
        plot.add(label(plot.x(place), plot.bottom - 10, str(day), anchor))
    return plot.drawing
