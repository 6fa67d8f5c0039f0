"""Charts of rolls: the trace, its polar form, its orders, and several traces over one another."""

import math
from collections.abc import Sequence

import numpy as np
from reportlab.graphics.shapes import Circle, Drawing, Line, Rect
from reportlab.lib.colors import HexColor

from reports.charts.plot import AMBER, BLUE, GRID, INK, MUTED, SERIES, Plot, label, padded, polyline
from reports.fonts import REGULAR
from tolerances.record import Record
from tolerances.rolling.evaluation import Harmonic
from tolerances.rolling.profile import Profile, thinned
from tolerances.rolling.trace import Array
from tolerances.units import Unit, format_length, from_mm

Size = tuple[float, float]


def _angle_ticks(low: float, high: float) -> list[float]:
    step = next(
        (step for step in (5, 15, 45, 90, 180) if (high - low) / step <= 12), 360 * ((high - low) // 2880 + 1)
    )
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step + 0.02) + 1)]


def _trace_plot(profiles: Sequence[Profile], record: Record, size: Size) -> Plot:
    units, first = record.part.units, profiles[0]
    limit = record.limits.testing_radius if first.is_radius else None
    edges = [each for each in (limit.min, limit.max) if each is not None] if limit else []
    scale = from_mm(1, units)
    x_range = padded(*(profile.positions for profile in profiles), share=0.002)
    plot = Plot(
        size,
        x_range,
        padded(*(profile.values * scale for profile in profiles), np.array(edges) * scale),
        f"Testing radius at 20 °C, {units}" if first.is_radius else f"Displacement, {units}",
        "Angle of the gear, degrees" if first.by_angle else "Reading",
        _angle_ticks(*x_range) if first.by_angle else None,
    )
    for edge, name in zip(edges, ("min", "max"), strict=False):
        plot.level(edge * scale, f"{name} {format_length(edge, units, named=False)}")
    return plot


def trace_chart(record: Record, profile: Profile, size: Size = (515, 170)) -> Drawing:
    plot, worst = _trace_plot([profile], record, size), record.evaluation.tooth_to_tooth
    positions, scale = profile.positions, from_mm(1, record.part.units)
    if profile.by_angle and worst.angle is not None:
        angle = min(positions[0] + (worst.angle - positions[0] + 0.1) % 360, positions[-1])
        half = max(2.0, plot.x(angle + record.judged_feature().gear.pitch_angle / 2) - plot.x(angle))
        x, height = plot.x(angle), plot.top - plot.bottom
        shade = Rect(x - half, plot.bottom, 2 * half, height, fillColor=HexColor("#fbe9c4"), strokeColor=None)
        plot.drawing.contents.insert(0, shade)
        anchor = "end" if x > size[0] / 2 else "start"
        plot.add(label(max(x, 130), plot.top + 3, f"worst tooth: {worst.tooth}", anchor, AMBER))
    xs, ys = thinned(positions, profile.values, round(3 * size[0]))
    plot.line(xs, ys * scale)
    return plot.drawing


def overlay_chart(records: Sequence[Record], profiles: Sequence[Profile], size: Size = (515, 220)) -> Drawing:
    """Traces without a size are centered, so that they can be compared."""
    if not all(profile.is_radius for profile in profiles):
        profiles = [
            Profile(each.positions, each.values - each.values.mean(), each.by_angle, False)
            for each in profiles
        ]
    plot = _trace_plot(profiles, records[0], size)
    for profile, color in zip(profiles, SERIES, strict=False):
        xs, ys = thinned(profile.positions, profile.values, round(3 * size[0]))
        plot.line(xs, ys * from_mm(1, records[0].part.units), color)
    plot.legend([str(number) for number in range(1, len(profiles) + 1)])
    return plot.drawing


def _polar(angles: Array, values: Array, reach: float, caption: str, size: float) -> Drawing:
    """`values` are off the mean; `reach` of them spans from the mean circle to the outer one."""
    drawing = Drawing(size, size + 12, initialFontName=REGULAR)
    x, y, outer = size / 2, size / 2 + 12, size / 2 - 15
    for share, color in ((0.3, GRID), (0.65, MUTED), (1, GRID)):
        drawing.add(Circle(x, y, share * outer, fillColor=None, strokeColor=color, strokeWidth=0.5))
    drawing.add(Line(x - outer, y, x + outer, y, strokeColor=GRID, strokeWidth=0.5))
    drawing.add(Line(x, y - outer, x, y + outer, strokeColor=GRID, strokeWidth=0.5))
    for angle in (0, 90, 180, 270):
        across, up = math.sin(math.radians(angle)), math.cos(math.radians(angle))
        drawing.add(
            label(x + (outer + 8) * across, y + (outer + 6) * up - 2.5, f"{angle}°", "middle", size=6.5)
        )
    radii, turns = outer * (0.65 + 0.35 * values / max(reach, 1e-9)), np.radians(angles)
    drawing.add(polyline(x + radii * np.sin(turns), y + radii * np.cos(turns), BLUE, 0.6))
    drawing.add(label(x, 2, caption, "middle", INK))
    return drawing


def polar_chart(profile: Profile, units: Unit, size: float = 150) -> Drawing:
    once = profile.positions <= profile.positions[0] + 360
    angles, values = thinned(profile.positions[once], profile.values[once] - profile.values[once].mean(), 900)
    reach = float(np.abs(values).max())
    return _polar(angles, values, reach, f"Rings: the mean ± {format_length(reach, units)}", size)


def mean_trace_chart(harmonics: Sequence[Harmonic], reach: float, caption: str, size: float = 120) -> Drawing:
    angles = np.linspace(0, 360, 121)
    waves = [wave.amplitude * np.cos(wave.order * np.radians(angles - wave.angle)) for wave in harmonics]
    return _polar(angles, np.sum(waves, axis=0), reach, caption, size)


def order_chart(harmonics: Sequence[Harmonic], units: Unit, size: Size = (250, 130)) -> Drawing:
    heights = [from_mm(wave.amplitude, units) for wave in harmonics]
    orders = [wave.order for wave in harmonics]
    top = 1.1 * max(*heights, from_mm(0.002, units))
    plot = Plot(
        size, (0.4, max(orders) + 0.6), (0, top), f"Amplitude, {units}", "Order: waves a revolution", orders
    )
    for order, height in zip(orders, heights, strict=True):
        plot.bar(order - 0.3, order + 0.3, height)
    return plot.drawing
