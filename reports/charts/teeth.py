"""Charts of a roll's analysis: its spectrum, each tooth's error, and one tooth close up."""

from collections.abc import Sequence

import numpy as np
from reportlab.graphics.shapes import Drawing

from reports.charts.plot import AMBER, BLUE, GREEN, MUTED, RED, SERIES, Plot, label, padded
from reports.charts.traces import Size
from tolerances.profile import Profile, thinned
from tolerances.record import Record
from tolerances.rolling.analysis import Analysis
from tolerances.units import format_length, from_mm

_LEAST_SCALE = 0.002  # mm, so that noise does not look like a finding
_FEW_READINGS = 200  # that are drawn as dots too


def spectrum_chart(record: Record, analysis: Analysis, size: Size = (515, 130)) -> Drawing:
    """Each order's amplitude. The teeth's orders are green, and a wave that they do not explain is amber."""
    units, teeth = record.part.units, record.judged_feature().gear.teeth
    heights = {each.order: from_mm(each.amplitude, units) for each in analysis.spectrum}
    waves = {each.order for each in record.evaluation.findings if each.kind == "wave"}
    top = 1.15 * max(*heights.values(), from_mm(_LEAST_SCALE, units))
    plot = Plot(size, (0, 1.02 * len(heights)), (0, top), f"Amplitude, {units}", "Order: waves a revolution")
    for order, height in heights.items():
        color = GREEN if order % teeth == 0 else AMBER if order in waves else BLUE
        plot.bar(order - 0.35, order + 0.35, height, color)
        if color is not BLUE:
            name = str(order) if order in waves else f"{order // teeth} z".removeprefix("1 ")
            plot.add(label(plot.x(order), plot.y(height) + 3, name, "middle", color))
    return plot.drawing


def teeth_chart(record: Record, analysis: Analysis, size: Size = (515, 130)) -> Drawing:
    """The range within each tooth's own pitch. The limit is drawn only where it is one of such raw ranges."""
    units, limits = record.part.units, record.limits
    limit = limits.tooth_to_tooth.max if limits.tooth_to_tooth and not limits.removes_eccentricity else None
    top = 1.15 * max(limit or _LEAST_SCALE, *(each.tooth_to_tooth for each in analysis.teeth))
    span = (analysis.teeth[0].tooth - 0.6, analysis.teeth[-1].tooth + 0.6)
    plot = Plot(size, span, (0, from_mm(top, units)), f"Range within its pitch, {units}", "Tooth")
    for each in analysis.teeth:
        color = RED if limit and each.tooth_to_tooth > limit else BLUE
        plot.bar(each.tooth - 0.35, each.tooth + 0.35, from_mm(each.tooth_to_tooth, units), color)
    if limit:
        plot.level(from_mm(limit, units), f"max {format_length(limit, units, named=False)}")
    return plot.drawing


def tooth_chart(record: Record, tooth: int, passes: Sequence[Profile], size: Size = (515, 170)) -> Drawing:
    """One tooth between its neighbors, with a line for each turn."""
    units, pitch = record.part.units, record.judged_feature().gear.pitch_angle
    scale = from_mm(1, units)
    plot = Plot(
        size,
        padded(*(each.positions for each in passes), np.array([-pitch, pitch]), share=0.01),
        padded(*(each.values * scale for each in passes)),
        f"Radius at 20 °C, {units}" if passes[0].is_radius else f"Displacement, {units}",
        f"Degrees from the middle of tooth {tooth}",
    )
    plot.upright(-pitch / 2, "", MUTED)
    plot.upright(pitch / 2, f"tooth {tooth}", MUTED)
    for each, color in zip(passes, SERIES, strict=False):
        xs, ys = thinned(each.positions, each.values, round(3 * size[0]))
        plot.line(xs, ys * scale, color)
    if len(passes) > 1:
        plot.legend([f"turn {number}" for number in range(1, len(passes) + 1)])
    elif len(passes[0].values) <= _FEW_READINGS:
        plot.dots(passes[0].positions, passes[0].values * scale, 1)
    return plot.drawing
