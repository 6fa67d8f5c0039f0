"""ANSI/AGMA 2000-A88. The formulas are recalled; docs/standards.md says which were cross-checked."""

import math

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Certainty, Standard, Tolerance, require_within
from tolerances.units import Unit, from_mm, round_to, to_mm


def unrounded(gear: Gear, quality: int) -> tuple[float, float, float]:
    """Tooth-to-tooth, total and runout tolerance, in 0.0001 in."""
    pitch = gear.diametral_pitch
    teeth = gear.teeth / math.cos(math.radians(gear.helix_angle))
    diameter = teeth / pitch
    if teeth <= 20:
        tooth = 54.7 * pitch**-0.48 * diameter**-0.24
    elif teeth <= 32:
        tooth = 38.2 * pitch**-0.36 * diameter**-0.13
    else:
        tooth = 25 * pitch**-0.24
    k = 1.16 ** (10 - (5.0337 * math.log10(pitch) - 0.5153))
    e = 0.24 * pitch**-0.15
    total = 14.5 * diameter**e * k if teeth > 20.2 else 15 * (20.2 / pitch) ** e * k - 0.075 * (20 - teeth)
    runout = 58 * diameter**0.238 * pitch**-0.484
    scale = 1.4 ** (8 - quality)
    return tooth * scale, total * scale, runout * scale


def _two_figures(tenths: float, units: Unit) -> float:
    value = from_mm(to_mm(tenths / 10_000, "in"), units)
    return to_mm(round_to(value, float(f"1e{math.floor(math.log10(value)) - 1}")), units)


def _formula(gear: Gear, grade: str, units: Unit) -> Tolerance:
    require_within("agma-2000", "diametral pitches", gear.diametral_pitch, 2, 200)
    tooth, total, runout = (_two_figures(value, units) for value in unrounded(gear, int(grade[1:])))
    known: Certainty = "cross-checked" if gear.diametral_pitch <= 120 else "unchecked"
    return Tolerance(
        total_composite=Allowance(total, known if gear.teeth >= 40 else "unchecked"),
        tooth_to_tooth=Allowance(tooth, "unchecked"),
        runout=Allowance(runout, known),
    )


STANDARD = Standard(
    key="agma-2000",
    title="AGMA 2000-A88",
    grades=tuple(f"Q{number}" for number in range(15, 2, -1)),
    # A last letter is the tooth-thickness code, which does not bear on composite error.
    spelling=r"q?0?(\d{1,2})[a-e]?",
    spell=lambda match: f"Q{match[1]}",
    formula=_formula,
)
