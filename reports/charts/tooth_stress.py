"""The stress over a tooth, before and after, on one scale."""

import numpy as np
from reportlab.graphics.shapes import Drawing, Polygon, Rect
from reportlab.lib.colors import Color, HexColor, linearlyInterpolatedColor

from reports.charts.plot import BLUE, INK, RED, label, polyline
from reports.fonts import REGULAR
from reports.root_stress import variants
from tolerances.fitness.duty import format_stress
from tolerances.fitness.roots.results import RootStress
from tolerances.units import Unit

_WIDTH, _HEIGHT, _FOOT = 515, 215, 34
_UNSTRESSED, _LEVELS = HexColor("#f4f1e8"), 10


def _color(share: float) -> Color:
    level = min(_LEVELS, round(abs(share) * _LEVELS))
    return linearlyInterpolatedColor(_UNSTRESSED, RED if share > 0 else BLUE, 0, _LEVELS, level)


def stress_picture(found: RootStress, units: Unit) -> Drawing:
    shown, most = variants(found), found.single_pair.gear_mpa
    drawing, room = Drawing(_WIDTH, _HEIGHT, initialFontName=REGULAR), _WIDTH / len(shown)
    # The tooth stands upright, with its loaded side at the left.
    grids = {name: [1j * np.array(p.x) - np.array(p.y) for p in each.patches] for name, each in shown.items()}
    points = np.concatenate([grid.ravel() for both in grids.values() for grid in both])
    scale = min((room - 16) / np.ptp(points.real), (_HEIGHT - _FOOT - 18) / np.ptp(points.imag))
    origin = complex((points.real.min() + points.real.max()) / 2, points.imag.min())
    for place, (name, each) in enumerate(shown.items()):
        middle = (place + 0.5) * room
        placed = [np.round((grid - origin) * scale + complex(middle, _FOOT), 1) for grid in grids[name]]
        for grid, patch in zip(placed, each.patches, strict=True):
            for (row, column), mpa in np.ndenumerate(np.array(patch.mpa)):
                cell = grid[[row, row + 1, row + 1, row], [column, column, column + 1, column + 1]]
                color = _color(mpa / most)
                corners = np.column_stack((cell.real, cell.imag)).ravel().tolist()
                drawing.add(Polygon(corners, fillColor=color, strokeColor=color, strokeWidth=0.3))
        edge = np.append(placed[0][:, 0], placed[1][::-1, 0])
        drawing.add(polyline(edge.real, edge.imag, INK, 0.8))
        title = f"{name}: {format_stress(each.single_pair.gear_mpa, units)}"
        drawing.add(label(middle, _HEIGHT - 9, title, "middle", INK, 9))
    for level in range(-_LEVELS, _LEVELS + 1):
        drawing.add(
            Rect(_WIDTH / 2 - 4 - 8 * level, 15, 8, 8, fillColor=_color(level / _LEVELS), strokeColor=None)
        )
    drawing.add(label(_WIDTH / 2 - 90, 16, f"tension, {format_stress(most, units)}", "end"))
    drawing.add(label(_WIDTH / 2 + 90, 16, "as much compression"))
    drawing.add(
        label(
            _WIDTH / 2,
            3,
            "The gear's tooth, with the whole load at its highest point of single contact",
            "middle",
        )
    )
    return drawing
