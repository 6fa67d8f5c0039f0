"""Lengths against the calendar."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from reportlab.graphics.shapes import Drawing

from reports.charts.plot import Plot, label, padded
from tolerances.units import Unit, from_mm

_MOST_DATES = 4  # that fit under the chart


def dated_chart(values: Sequence[tuple[date, float]], title: str, units: Unit) -> Drawing:
    days = np.array([day.toordinal() for day, _ in values], dtype=float)
    lengths = np.array([from_mm(length, units) for _, length in values])
    plot = Plot(
        (280, 160),
        padded(days, [days[0] + 1], share=0.15),
        padded(lengths),
        f"{title} as found, {units}",
        "",
        [],
    )
    plot.line(days, lengths)
    plot.dots(days, lengths, 1.8)
    for day in np.unique(np.linspace(days[0], days[-1], _MOST_DATES).round()).tolist():
        plot.add(label(plot.x(day), plot.bottom - 10, str(date.fromordinal(int(day))), "middle"))
    return plot.drawing
