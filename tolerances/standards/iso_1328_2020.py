"""ISO 1328-2:2020, the same as ANSI/AGMA ISO 1328-2-A21. Recalled and unchecked."""

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Standard, Tolerance, require_within
from tolerances.units import Unit, round_to, to_mm


def unrounded(gear: Gear, tolerance_class: int) -> tuple[float, float]:
    """Tooth-to-tooth and total tolerance in µm."""
    teeth = min(gear.teeth, 200)
    tooth_share = 2 ** (-5 * (1 - 1.12 ** ((1 - teeth) / 1.12)) / 4)
    total = (0.08 * teeth * gear.transverse_module + 64) * 2 ** ((tolerance_class - 44) / 4)
    tooth = total * tooth_share
    if gear.sector_teeth is not None and 3 * gear.sector_teeth <= 2 * gear.teeth:
        weight = 1.5 * (gear.sector_teeth - 1) / gear.teeth
        total *= (1 - weight) * tooth_share + weight
    return tooth, total


def _formula(gear: Gear, grade: str, units: Unit) -> Tolerance:
    require_within("iso-1328-2020", "pitch diameters", gear.pitch_diameter, 0, 600, " mm")
    tooth, total = (
        Allowance(to_mm(round_to(microns, 1), "um"), "unchecked")
        for microns in unrounded(gear, int(grade[1:]))
    )
    return Tolerance(total_composite=total, tooth_to_tooth=tooth)


STANDARD = Standard(
    key="iso-1328-2020",
    title="ISO 1328-2:2020",
    also_called=("GB/T 10095.2-2023",),
    grades=tuple(f"R{number}" for number in range(30, 51)),
    spelling=r"r?(\d\d)",
    spell=lambda match: f"R{match[1]}",
    formula=_formula,
)
