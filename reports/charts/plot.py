"""Axes and marks that every chart shares, and a chart as SVG."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from reportlab.graphics.shapes import Circle, Drawing, Group, Line, Path, PolyLine, Rect, String
from reportlab.lib.colors import HexColor

from reports.fonts import REGULAR, in_one_font

INK, MUTED, GRID = HexColor("#1b2530"), HexColor("#5a6672"), HexColor("#e2e6ea")
BLUE, RED, GREEN, AMBER = HexColor("#1a5fa8"), HexColor("#b3261e"), HexColor("#16703a"), HexColor("#8a5a00")
SERIES = [BLUE, *map(HexColor, ("#d1720a", "#16703a", "#8a3ea8", "#0e8a94", "#6b4a2b", "#c2407e", "#555555"))]


def label(
    x: float, y: float, text: str, anchor: str = "start", color: Any = MUTED, size: float = 7.5
) -> String:
    shown, font = in_one_font(text)
    return String(x, y, shown, fontName=font, fontSize=size, fillColor=color, textAnchor=anchor)


def ticks(low: float, high: float, count: int) -> list[float]:
    rough = (high - low) / count
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def padded(*groups: ArrayLike, share: float = 0.08) -> tuple[float, float]:
    """A range that holds all the values, with room to spare."""
    values = np.concatenate([np.ravel(np.asarray(group, dtype=float)) for group in groups])
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    room = share * (high - low) or max(1e-3, abs(high) * 1e-3)
    return low - room, high + room


def _tick_texts(values: Sequence[float]) -> list[str]:
    step = values[1] - values[0] if len(values) > 1 else 1
    return [f"{value:z,.{max(0, -math.floor(math.log10(step) + 1e-6))}f}" for value in values]


class Plot:
    """A drawing with axes. `title` names the vertical axis and its unit."""

    def __init__(
        self,
        size: tuple[float, float],
        x_range: tuple[float, float],
        y_range: tuple[float, float],
        title: str,
        x_title: str,
        x_ticks: Sequence[float] | None = None,
        margin: float = 10,  # at the right
    ) -> None:
        in_one_font("")
        self.drawing = Drawing(*size, initialFontName=REGULAR)
        self.left, self.right, self.bottom, self.top = 38.0, size[0] - margin, 24.0, size[1] - 14
        self._x_range, self._y_range = x_range, y_range
        self.add(label(0, size[1] - 8, title, color=INK, size=8))
        self.add(label((self.left + self.right) / 2, 2, x_title, "middle"))
        levels = ticks(*y_range, max(2, round(size[1] / 28)))
        for level, text in zip(levels, _tick_texts(levels), strict=True):
            y = self.y(level)
            self.add(Line(self.left, y, self.right, y, strokeColor=GRID, strokeWidth=0.5))
            self.add(label(self.left - 3, y - 2.5, text, "end"))
        marks = ticks(*x_range, max(2, round(size[0] / 55))) if x_ticks is None else x_ticks
        for mark, text in zip(marks, _tick_texts(marks), strict=True):
            self.add(label(self.x(mark), self.bottom - 10, text, "middle"))
        self.add(Line(self.left, self.bottom, self.right, self.bottom, strokeColor=MUTED, strokeWidth=0.6))

    def add(self, shape: Any) -> None:
        self.drawing.add(shape)

    def x(self, value: Any) -> Any:
        low, high = self._x_range
        return self.left + (value - low) / (high - low) * (self.right - self.left)

    def y(self, value: Any) -> Any:
        low, high = self._y_range
        return self.bottom + (value - low) / (high - low) * (self.top - self.bottom)

    def line(self, xs: ArrayLike, ys: ArrayLike, color: Any = BLUE, width: float = 0.7, **style: Any) -> None:
        self.add(polyline(self.x(np.asarray(xs)), self.y(np.asarray(ys)), color, width, **style))

    def dot(self, x: float, y: float, color: Any = BLUE, radius: float = 1.5) -> None:
        self.add(Circle(self.x(x), self.y(y), radius, fillColor=color, strokeColor=None))

    def dots(self, xs: ArrayLike, ys: ArrayLike, radius: float, color: Any = BLUE) -> None:
        """One path of round-ended specks, which draws far faster than a circle each."""
        path = Path(strokeColor=color, strokeWidth=2 * radius, strokeLineCap=1, fillColor=None)
        for x, y in zip(self.x(np.asarray(xs)).tolist(), self.y(np.asarray(ys)).tolist(), strict=True):
            path.moveTo(x, y)
            path.lineTo(x + 0.01, y)
        self.add(path)

    def bar(self, start: float, stop: float, height: float, color: Any = BLUE) -> None:
        width = max(0.8, self.x(stop) - self.x(start))
        self.add(
            Rect(
                self.x(start),
                self.bottom,
                width,
                self.y(height) - self.bottom,
                fillColor=color,
                strokeColor=None,
            )
        )

    def level(self, value: float, text: str, color: Any = RED) -> None:
        self.line(self._x_range, (value, value), color, 0.8, strokeDashArray=[4, 2])
        self.add(label(self.right, self.y(value) + 2.5, text, "end", color))

    def upright(self, value: float, text: str, color: Any = RED) -> None:
        self.line((value, value), self._y_range, color, 0.8, strokeDashArray=[4, 2])
        self.add(label(self.x(value) - 2, self.top - 7, text, "end", color))

    def legend(self, names: Sequence[str]) -> None:
        x = self.right
        for name, color in reversed(list(zip(names, SERIES, strict=False))):
            text = label(x, self.top + 6, f"■ {name[:14]}", "end", color)
            self.add(text)
            x = text.getBounds()[0] - 6


def polyline(xs: ArrayLike, ys: ArrayLike, color: Any, width: float, **style: Any) -> Group:
    line = PolyLine([], strokeColor=color, strokeWidth=width, strokeLineJoin=1, **style)
    # Set past ReportLab's check of each number, which would cost more than drawing it.
    line.__dict__["points"] = np.round(np.column_stack((xs, ys)), 2).ravel().tolist()
    return Group(line)


def svg(drawing: Drawing) -> str:
    from reportlab.graphics import renderSVG

    text: str = renderSVG.drawToString(drawing)
    return re.sub(
        r'(style="[^"]*font-family: )SourceSansPro\w*', r"\1Segoe UI, Helvetica, Arial, sans-serif", text
    )
