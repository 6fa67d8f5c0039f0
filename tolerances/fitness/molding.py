"""Mold calculators, from McKinlay and Pierson, Plastics Gearing, chapters 4 and 5. Lengths are mm."""

import math

from tolerances.feature import Feature
from tolerances.kinds import Worm
from tolerances.model import Length, Model
from tolerances.units import to_mm


class MoldFigures(Model):
    pitch_diameter: Length | None = None
    addendum: Length
    dedendum: Length
    whole_depth: Length
    tooth_thickness: Length
    tip_diameter: Length | None = None
    root_diameter: Length | None = None
    cavity_tip_diameter: Length | None = None
    cavity_pitch_diameter: Length | None = None
    cavity_root_diameter: Length | None = None
    uncorrected_pressure_angle: float | None = None
    tip_diameter_band: Length | None = None


def cavity_size(size: float, shrinkage: float) -> float:
    """The cavity's size for a molded `size`, in the same unit.

    >>> round(cavity_size(1.200, 0.025), 3)
    1.23
    """
    return size * (1 + shrinkage)


def uncorrected_pressure_angle(hob_angle: float, shrinkage: float) -> float:
    """Degrees, of a gear from an oversize cavity that was cut with the standard hob."""
    return math.degrees(math.acos(math.cos(math.radians(hob_angle)) / (1 + shrinkage)))


def tip_diameter_band(thickness_band: float, pressure_angle: float) -> float:
    """The least outside-diameter tolerance that a tooth-thickness tolerance needs.

    >>> round(tip_diameter_band(0.001, 20), 4)
    0.0027
    """
    return thickness_band / math.tan(math.radians(pressure_angle))


def mold_figures(feature: Feature, shrinkage: float | None = None) -> MoldFigures:
    """Standard tooth proportions, and what the shrinkage and the thickness band mean for the mold."""
    gear, shrinkage = feature.gear, feature.shrinkage if shrinkage is None else shrinkage
    side = gear.side
    dedendum = 1.25 * gear.module if gear.diametral_pitch < 20 else 1.2 * gear.module + to_mm(0.002, "in")
    sizes = {}
    # A rack has no diameters, and those of a bevel or a throated gear change across its face.
    if gear.is_cylindrical or isinstance(gear, Worm):
        sizes = {
            "tip_diameter": gear.tip_diameter or gear.pitch_diameter + 2 * side * gear.module,
            "pitch_diameter": gear.pitch_diameter,
            "root_diameter": gear.pitch_diameter - 2 * side * dedendum,
        }
    if shrinkage is not None:
        sizes |= {f"cavity_{name}": cavity_size(size, shrinkage) for name, size in sizes.items()}
        sizes["uncorrected_pressure_angle"] = uncorrected_pressure_angle(gear.pressure_angle, shrinkage)
    if feature.thickness:
        sizes["tip_diameter_band"] = tip_diameter_band(
            feature.thickness[1] - feature.thickness[0], gear.pressure_angle
        )
    return MoldFigures(
        addendum=gear.module,
        dedendum=dedendum,
        whole_depth=gear.module + dedendum,
        tooth_thickness=math.pi * gear.module / 2,
        **sizes,
    )
