"""DIN 3961 and 3963 (1978). The formulas are as a public calculator has them; the cells are from a scan."""

import bisect
import math

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Certainty, Standard, Tolerance, require_within
from tolerances.units import Unit, round_to, to_mm

_MODULES = (1, 2, 3.55, 6, 10, 16, 25, 40)
_DIAMETERS = (1, 10, 50, 125, 280, 560, 1000)
_SERIES = (10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90)
_ROUNDED = [step * power / 10 for power in (1, 10, 100, 1000) for step in _SERIES]
# µm for modules 1 to 2: a row for each band of diameters, from quality 7 on.
_FIRST_PUBLISHED = 7
_TOTALS = (
    (18, 25, 36, 50, 71, 100),
    (22, 32, 45, 63, 90, 125),
    (28, 40, 56, 80, 110, 160),
    (32, 45, 63, 90, 125, 180),
    (36, 50, 71, 100, 140),
)
_TOOTH_TO_TOOTH = ((6, 9), (9, 12), (12, 16), (14, 20))


def _band(value: float, edges: tuple[float, ...]) -> tuple[int, float]:
    """Its place and its geometric mean. A band includes its upper end."""
    upper = max(bisect.bisect_left(edges, round(value, 9)), 1)
    return upper - 1, math.sqrt(edges[upper - 1] * edges[upper])


def _formula(gear: Gear, grade: str, units: Unit) -> Tolerance:
    require_within("din-3963", "modules", gear.module, _MODULES[0], _MODULES[-1])
    require_within("din-3963", "pitch diameters", gear.pitch_diameter, _DIAMETERS[0], _DIAMETERS[-1], " mm")
    (module_band, module), (row, diameter) = (
        _band(gear.module, _MODULES),
        _band(gear.pitch_diameter, _DIAMETERS),
    )
    column, scale = int(grade) - _FIRST_PUBLISHED, 1.4 ** (int(grade) - 5)
    total = (2 + 2.57 * math.sqrt(module) + (3.12 + 0.432 * math.log10(module)) * diameter**0.25) * scale
    tooth = (1.8 * math.sqrt(module) + 1.6 * diameter**0.25 - 1) * scale

    def allowance(computed: float, cells: tuple[tuple[int, ...], ...]) -> Allowance:
        if module_band == 0 and row < len(cells) and 0 <= column < len(cells[row]):
            return Allowance(to_mm(cells[row][column], "um"), "published")
        certainty: Certainty = "cross-checked" if module_band == 0 else "unchecked"
        return Allowance(to_mm(computed, "um"), certainty)

    return Tolerance(
        total_composite=allowance(min(_ROUNDED, key=lambda step: abs(step - total)), _TOTALS),
        tooth_to_tooth=allowance(round_to(tooth, 1 if tooth > 10 else 0.5), _TOOTH_TO_TOOTH),
    )


STANDARD = Standard(
    key="din-3963",
    title="DIN 3963",
    grades=tuple(str(number) for number in range(1, 13)),
    spelling=r"q?0?(\d{1,2})",
    spell=lambda match: match[1],
    formula=_formula,
)
