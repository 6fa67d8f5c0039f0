"""Charts of rolls: the trace, its polar form, and several traces over one another."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from reportlab.graphics.shapes import Circle, Drawing, Line, Rect
from reportlab.lib.colors import HexColor

from reports.charts.plot import (
    AMBER,
    BLUE,
    GREEN,
    GRID,
    INK,
    MUTED,
    RED,
    SERIES,
    Plot,
    label,
    padded,
    polyline,
)
from reports.fonts import REGULAR
from tolerances.profile import Band, Profile, thinned, total_band, worst_tooth_band
from tolerances.record import Record
from tolerances.rolling.evaluation import Deviation, Harmonic
from tolerances.rolling.trace import Array
from tolerances.units import Unit, format_length, from_mm

Size = tuple[float, float]

_TOTAL_FILL, _TOOTH_FILL = HexColor("#edf6ef"), HexColor("#fbe9c4")


def _angle_ticks(low: float, high: float) -> list[float]:
    step = next(
        (step for step in (5, 15, 45, 90, 180) if (high - low) / step <= 12), 360 * ((high - low) // 2880 + 1)
    )
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step + 0.02) + 1)]


def _trace_plot(profiles: Sequence[Profile], record: Record, size: Size, bands: Sequence[Band]) -> Plot:
    units, first = record.part.units, profiles[0]
    limit = record.limits.testing_radius if first.is_radius else None
    edges = [each for each in (limit.min, limit.max) if each is not None] if limit else []
    scale = from_mm(1, units)
    x_range = padded(*(profile.positions for profile in profiles), share=0.002)
    plot = Plot(
        size,
        x_range,
        padded(
            *(profile.values * scale for profile in profiles),
            np.array([*edges, *(band.top for band in bands)]) * scale,
        ),
        f"Radius at 20 °C, {units}" if first.is_radius else f"Displacement, {units}",
        "Angle of the gear, degrees" if first.by_angle else "Reading",
        _angle_ticks(*x_range) if first.by_angle else None,
    )
    for edge, name in zip(edges, ("min", "max"), strict=False):
        plot.level(edge * scale, f"radius {name} {format_length(edge, units, named=False)}")
    return plot


def _draw_band(plot: Plot, band: Band, units: Unit, fill: Any, edge: Any) -> None:
    """Shaded as tall as the limit, behind the trace. What sticks out at the top is over it."""
    left, bottom = plot.x(band.start), plot.y(from_mm(band.low, units))
    width, height = max(3.0, plot.x(band.stop) - left), plot.y(from_mm(band.top, units)) - bottom
    plot.add(Rect(left, bottom, width, height, fillColor=fill, strokeColor=edge, strokeWidth=0.6))


def _against(name: str, judged: Deviation, units: Unit) -> str:
    limit = f" (max {format_length(judged.max, units, named=False)})" if judged.max else ""
    return f"{name} {format_length(judged.value or 0, units, named=False)}{limit}"


def trace_chart(record: Record, profile: Profile, size: Size = (515, 170)) -> Drawing:
    """The trace, with the total error against its band and the worst tooth against its limit."""
    feature, units = record.judged_feature(), record.part.units
    total, worst = record.evaluation.total_composite, record.evaluation.tooth_to_tooth
    whole = total_band(feature, profile) if total.value is not None else None
    tooth = worst_tooth_band(feature, profile, worst)
    plot = _trace_plot([profile], record, size, [band for band in (whole, tooth) if band])
    positions, scale, right = profile.positions, from_mm(1, units), plot.right
    for band, judged, name, fill, color in (
        (whole, total, "total", _TOTAL_FILL, GREEN),
        (tooth, worst, f"worst tooth: {worst.tooth},", _TOOTH_FILL, AMBER),
    ):
        if band:
            color = RED if judged.verdict == "fail" else color
            _draw_band(plot, band, units, fill, color)
            caption = label(right, plot.top + 6, _against(name, judged, units), "end", color, 7)
            plot.add(caption)
            # Browsers draw it in a wider font.
            right -= 1.25 * (right - caption.getBounds()[0]) + 8
    xs, ys = thinned(positions, profile.values, round(3 * size[0]))
    plot.line(xs, ys * scale)
    return plot.drawing


def overlay_chart(
    records: Sequence[Record], profiles: Sequence[Profile], names: Sequence[str], size: Size = (515, 220)
) -> Drawing:
    """Traces of one name share a color. Those without a size are centered, so that they can be compared."""
    if not all(profile.is_radius for profile in profiles):
        profiles = [
            Profile(each.positions, each.values - each.values.mean(), each.by_angle, False)
            for each in profiles
        ]
    units, feature = records[0].part.units, records[0].judged_feature()
    widest = max((total_band(feature, each) for each in profiles), key=lambda band: band.high - band.low)
    plot = _trace_plot(profiles, records[0], size, [widest])
    if widest.limit:
        _draw_band(plot, widest, units, _TOTAL_FILL, RED if widest.high > widest.top else GREEN)
        plot.add(
            label(plot.left + 3, plot.y(from_mm(widest.top, units)) + 2.5, "total limit, on the widest trace")
        )
    legend = sorted(set(names), key=lambda name: (len(name), name))
    for profile, name in zip(profiles, names, strict=True):
        xs, ys = thinned(profile.positions, profile.values, round(3 * size[0]))
        plot.line(xs, ys * from_mm(1, units), SERIES[legend.index(name) % len(SERIES)], 0.5)
    if len(legend) <= len(SERIES):
        plot.legend(legend)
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
