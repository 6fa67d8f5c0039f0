"""AGMA 236.04, as published by American Gear, Inc. One tolerance a class, whatever the size."""

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Standard, Tolerance
from tolerances.units import Unit, to_mm

# Inches: tooth-to-tooth, total.
_TABLE = {
    "Precision 3": (0.0002, 0.00025),
    "Precision 2": (0.0003, 0.0005),
    "Precision 1": (0.0004, 0.001),
    "Commercial 4": (0.0007, 0.0015),
    "Commercial 3": (0.001, 0.002),
    "Commercial 2": (0.0015, 0.004),
    "Commercial 1": (0.002, 0.006),
}


def _formula(gear: Gear, grade: str, units: Unit) -> Tolerance:
    tooth, total = (Allowance(to_mm(cell, "in"), "published") for cell in _TABLE[grade])
    return Tolerance(total_composite=total, tooth_to_tooth=tooth)


STANDARD = Standard(
    key="agma-236",
    title="AGMA 236.04",
    grades=tuple(_TABLE),
    spelling=r"(commercial|comm?\.?|c|precision|prec\.?|p)(?:class)?(\d)[a-e]?",
    spell=lambda match: f"{'Commercial' if match[1][0] == 'c' else 'Precision'} {match[2]}",
    formula=_formula,
)
