"""Charts of many gears: histograms, control charts, a plan's curve, studies and trends."""

from collections.abc import Mapping, Sequence

import numpy as np
from reportlab.graphics.shapes import Drawing
from scipy.special import ndtr

from reports.charts.plot import INK, RED, SERIES, Plot, label, padded, ticks
from tolerances.characteristics import Characteristic
from tolerances.quality.capability import Distribution, fitted_quantiles
from tolerances.quality.sampling import Plan

Size = tuple[float, float]


def limit_edges(characteristic: Characteristic) -> dict[str, float]:
    edges = {"min": characteristic.low, "max": characteristic.high}
    return {name: edge * characteristic.scale for name, edge in edges.items() if edge is not None}


def histogram(
    values: Sequence[float],
    characteristic: Characteristic,
    title: str,
    size: Size = (250, 130),
    fitted: Distribution | None = None,
) -> Drawing:
    data, edges, units = (
        np.array(values) * characteristic.scale,
        limit_edges(characteristic),
        characteristic.unit,
    )
    x_range = padded(data, list(edges.values()))
    counts, bounds = np.histogram(data, 26, x_range)
    top = max(5, 1.15 * counts.max())
    plot = Plot(size, x_range, (0, top), title, units)
    for count, start, stop in zip(counts.tolist(), bounds, bounds[1:], strict=False):
        if count:
            plot.bar(start, stop - 0.1 * (stop - start), count)
    if fitted:
        chances = ndtr(np.linspace(-3.3, 3.3, 80))
        xs = fitted_quantiles(values, fitted, chances) * characteristic.scale
        heights = len(data) * (bounds[1] - bounds[0]) * np.diff(chances) / np.maximum(np.diff(xs), 1e-12)
        xs = (xs[1:] + xs[:-1]) / 2
        shown = (x_range[0] <= xs) & (xs <= x_range[1])
        if shown.sum() > 1:
            plot.line(xs[shown], np.minimum(heights[shown], top), INK, 1)
    for name, edge in edges.items():
        plot.upright(edge, name)
    return plot.drawing


def operating_curve(plan: Plan, size: Size = (250, 150)) -> Drawing:
    shares = np.linspace(0, min(1.0, (plan.reject + 4 * plan.reject**0.5) / plan.sample_size), 61)
    plot = Plot(
        size, (0, 100 * shares[-1]), (0, 104), "Chance of acceptance, %", "Nonconforming from the process, %"
    )
    plot.line(100 * shares, [100 * plan.chance_of_acceptance(share) for share in shares], width=1.2)
    if plan.aql and float(plan.aql) < 100 * shares[-1]:
        chance = 100 * plan.chance_of_acceptance(float(plan.aql) / 100)
        plot.dot(float(plan.aql), chance, RED, 2.2)
        plot.add(
            label(plot.x(float(plan.aql)) + 5, plot.y(chance) - 2, f"{chance:.0f} % at the AQL", color=RED)
        )
    return plot.drawing


def series_chart(
    series: Mapping[str, tuple[Sequence[float], Sequence[float]]],
    title: str,
    x_title: str,
    size: Size = (515, 150),
    *,
    joined: bool = True,
    whole_x: bool = False,
) -> Drawing:
    """Each named series of points in its own color."""
    x_range = padded(*(xs for xs, _ in series.values()), share=0.03)
    marks = [mark for mark in ticks(*x_range, 12) if mark == round(mark)] if whole_x else None
    plot = Plot(size, x_range, padded(*(ys for _, ys in series.values())), title, x_title, marks)
    for index, (xs, ys) in enumerate(series.values()):
        color = SERIES[index % len(SERIES)]
        if joined and len(xs) > 1:
            plot.line(xs, ys, color, 1)
        for x, y in zip(xs, ys, strict=True):
            plot.dot(x, y, color, 1.8)
    if len(series) > 1:
        plot.legend(list(series))
    return plot.drawing
