"""A gear's outline and its cavity's, for the toolroom."""

import io
import math
from typing import Any

import numpy as np

from reports.root_stress import IF_NOT_CLEAR
from tolerances.errors import InputError
from tolerances.fitness.molding import cavity_size
from tolerances.fitness.roots.results import RootStress
from tolerances.units import Unit, from_mm


def outlines_of(found: RootStress, units: Unit, shrinkage: float | None) -> dict[str, list[Any]]:
    """Whole and counterclockwise, about the gear's center. Without a shrinkage there is no cavity."""
    best = found.best
    if not (best.clears_mate and best.clears_master):
        other = "master" if best.clears_mate else "mate"
        raise InputError(
            f"This outline does not clear the {other}, so it is not for the toolroom. {IF_NOT_CLEAR}"
        )
    turns = np.exp(1j * np.arange(found.teeth) * math.tau / found.teeth)
    gear = np.outer(turns, np.array(best.outline[0]) + 1j * np.array(best.outline[1])).ravel()
    scales = {"GEAR": 1.0} | ({} if shrinkage is None else {"CAVITY": cavity_size(1, shrinkage)})
    points = np.column_stack((gear.real, gear.imag)) * from_mm(1, units)
    return {name: np.round(points * scale, 7).tolist() for name, scale in scales.items()}


def outline_dxf(outlines: dict[str, list[Any]], units: Unit) -> bytes:
    """A closed polyline on a layer of each name."""
    from ezdxf.filemanagement import new

    document, text = new("R2000", units=1 if units == "in" else 4), io.StringIO()
    for color, (name, points) in enumerate(outlines.items(), 1):
        document.layers.add(name, color=color)
        document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": name})
    document.write(text)
    return document.encode(text.getvalue())


def outline_csv(outlines: dict[str, list[Any]], units: Unit) -> bytes:
    rows = (f"{name.lower()},{x:z.6f},{y:z.6f}" for name, points in outlines.items() for x, y in points)
    return "\r\n".join((f"outline,x_{units},y_{units}", *rows, "")).encode()
