"""ANSI/AGMA 2015-2-A06, recalled and unchecked."""

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Standard, Tolerance, require_within
from tolerances.units import Unit, round_to, to_mm


def _rounded(microns: float) -> Allowance:
    step = 0.1
    if microns > 10:
        step = 1
    elif microns >= 5:
        step = 0.5
    return Allowance(to_mm(round_to(microns, step), "um"), "unchecked")


def _formula(gear: Gear, grade: str, units: Unit) -> Tolerance:
    require_within("agma-2015", "modules", gear.module, 0.2, 5)
    require_within("agma-2015", "pitch diameters", gear.pitch_diameter, 2, 1000, " mm")
    total = (0.025 * gear.pitch_diameter + 0.3 * gear.module + 19) * 2 ** ((int(grade[1:]) - 5) / 2)
    return Tolerance(total_composite=_rounded(total), tooth_to_tooth=_rounded(0.185 * total))


STANDARD = Standard(
    key="agma-2015",
    title="AGMA 2015-2-A06",
    grades=tuple(f"C{number}" for number in range(4, 13)),
    spelling=r"c?0?(\d{1,2})",
    spell=lambda match: f"C{match[1]}",
    formula=_formula,
    removes_eccentricity=True,
)
