"""Control charts over dates, lots and events, and a mold's cavities side by side."""

import bisect
from datetime import tzinfo
from itertools import groupby

import numpy as np
from reportlab.graphics.shapes import Drawing, Line

from reports.charts.plot import AMBER, GREEN, GRID, INK, MUTED, RED, Plot, label, padded
from reports.charts.statistics import Size, histogram, limit_edges
from reports.process import Process
from tolerances.quality.control import ControlChart

Spots = list[tuple[float, float]]  # of the points, from the drawing's top left
_MARGIN = 62  # at the right, for the lines' values
_LINE_HEIGHT = 8


def _name_levels(plot: Plot, levels: list[tuple[float, str, object]]) -> None:
    """Name the levels at the right, each moved up as far as it must be to stay legible."""
    lowest = plot.bottom - _LINE_HEIGHT
    for value, text, color in sorted(levels, key=lambda level: level[0]):
        lowest = max(plot.y(value) - 2.5, lowest + _LINE_HEIGHT)
        plot.add(label(plot.right + 3, lowest, text, color=color, size=7))


def _drawing_limits(
    plot: Plot, process: Process, ends: tuple[float, float]
) -> list[tuple[float, str, object]]:
    edges, places = limit_edges(process.characteristic), process.characteristic.places
    for edge in edges.values():
        plot.line(ends, (edge, edge), RED, 1.3)
    return [(edge, f"{name} {edge:.{places}f}", RED) for name, edge in edges.items()]


def _date_axis(plot: Plot, process: Process, zone: tzinfo) -> None:
    times = [point.at.astimezone(zone) for point in process.points]
    form = "%b %d %H:%M" if (times[-1] - times[0]).days < 4 else "%Y-%m-%d"
    for index in sorted(set(np.linspace(0, len(times) - 1, 7).round().astype(int).tolist())):
        x = plot.x(index + 1)
        plot.add(Line(x, plot.bottom, x, plot.bottom - 2, strokeColor=MUTED, strokeWidth=0.6))
        plot.add(label(x, plot.bottom - 10, times[index].strftime(form), "middle", size=7))


def _lots_and_marks(plot: Plot, process: Process, named: bool) -> None:
    start = 0
    for lot, points in groupby(process.points, lambda point: point.lot):
        left = plot.x(start + 0.5)
        if start:
            plot.add(Line(left, plot.bottom, left, plot.top, strokeColor=GRID, strokeWidth=1.2))
        start += len(list(points))
        name = label(left + 2, plot.bottom + 2, lot[:20], size=6.5)
        if named and name.getBounds()[2] < plot.x(start + 0.5):
            plot.add(name)
    times, taken = [point.at for point in process.points], 0.0
    for number, mark in enumerate(process.marks, 1):
        x = plot.x(bisect.bisect_left(times, mark.at) + 0.5)
        plot.add(
            Line(x, plot.bottom, x, plot.top, strokeColor=GREEN, strokeWidth=0.7, strokeDashArray=[1, 1.5])
        )
        name = label(max(x + 1.5, taken), plot.top - 7, str(number), color=GREEN)
        plot.add(name)
        taken = name.getBounds()[2] + 3


def _control_chart(
    process: Process, chart: ControlChart, title: str, zone: tzinfo, size: Size
) -> tuple[Drawing, Spots]:
    each, count = process.characteristic, len(chart.points)
    xs, points = np.arange(1, count + 1), np.array(chart.points) * each.scale
    lower, upper, center = (
        np.array(chart.lower) * each.scale,
        np.array(chart.upper) * each.scale,
        chart.center * each.scale,
    )
    # The drawing limits single values, so it has no place among means or ranges.
    shows_drawing = process.charts is not None and chart is process.charts[0] and count == len(process.values)
    edges = list(limit_edges(each).values()) if shows_drawing else []
    plot = Plot(
        size,
        (0.5, count + 0.5),
        padded(points, lower, upper, edges),
        each.with_unit(f"{title},").rstrip(","),
        "",
        [],
        _MARGIN,
    )
    _lots_and_marks(plot, process, named=process.charts is not None and chart is process.charts[0])
    _date_axis(plot, process, zone)
    levels = _drawing_limits(plot, process, (0.5, count + 0.5)) if edges else []
    for name, edge in (("LCL", lower), ("UCL", upper)):
        plot.line(xs, edge, AMBER, 0.8, strokeDashArray=[4, 2])
        levels.append((edge[-1], f"{name} {edge[-1]:.{each.places}f}", AMBER))
    plot.line((1, count), (center, center), MUTED, 0.6)
    _name_levels(plot, [*levels, (center, f"CL {center:.{each.places}f}", MUTED)])
    plot.line(xs, points)
    plot.dots(xs, points, 1.3)
    if signals := list(chart.signals):
        plot.dots(xs[signals], points[signals], 2.3, RED)
    return plot.drawing, list(zip(plot.x(xs).tolist(), (size[1] - plot.y(points)).tolist(), strict=True))


def control_charts(process: Process, zone: tzinfo, width: float) -> list[tuple[Drawing, Spots]]:
    if process.charts is None:
        return []
    title, single = process.characteristic.full_title, len(process.points) == len(process.values)
    if process.characteristic.has_two_ends:
        title += ", each roll's mean"
    return [
        _control_chart(
            process, process.charts[0], title if single else f"{title}: subgroup mean", zone, (width, 180)
        ),
        _control_chart(
            process, process.charts[1], "Moving range" if single else "Subgroup range", zone, (width, 105)
        ),
    ]


def cavity_chart(process: Process, size: Size) -> Drawing | None:
    """Each cavity's values, with a bar at their mean."""
    each = process.characteristic
    series = {
        cavity: np.array(values) * each.scale for cavity, values in process.cavity_values.items() if values
    }
    if len(series) < 2:
        return None
    ends, marks = (min(series) - 0.6, max(series) + 0.6), list(series)[:: 1 + len(series) // 33]
    y_range = padded(*series.values(), list(limit_edges(each).values()))
    plot = Plot(
        size, ends, y_range, each.with_unit(f"{each.full_title},").rstrip(","), "Cavity", marks, _MARGIN
    )
    _name_levels(plot, _drawing_limits(plot, process, ends))
    for cavity, values in series.items():
        plot.dots(cavity + np.linspace(-0.2, 0.2, len(values) + 2)[1:-1], values, 1.1)
        plot.line((cavity - 0.33, cavity + 0.33), [values.mean()] * 2, INK, 1.3)
    return plot.drawing


def fitted_histogram(process: Process, size: Size) -> Drawing | None:
    """The values, under the distribution that their indices rest on."""
    fitted = None if isinstance(process.capability, str) else process.capability.distribution
    return (
        histogram(process.values, process.characteristic, "Pieces", size, fitted) if process.values else None
    )
