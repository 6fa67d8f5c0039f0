"""ISO 1328-2:1997, also JIS B 1702-2 and GB/T 10095.2. Published at second hand; the rounding is recalled."""

import bisect
import math

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Standard, Tolerance, require_within
from tolerances.units import Unit, round_to, to_mm

_MODULES = (0.2, 0.5, 0.8, 1, 1.5, 2.5, 4, 6, 10)
_DIAMETERS = (5, 20, 50, 125, 280, 560, 1000)


def _band_mean(value: float, edges: tuple[float, ...]) -> float:
    """The geometric mean of the band that holds `value`. A band includes its upper end."""
    upper = min(max(bisect.bisect_left(edges, round(value, 9)), 1), len(edges) - 1)
    return math.sqrt(edges[upper - 1] * edges[upper])


def _rounded(microns: float) -> Allowance:
    return Allowance(to_mm(round_to(microns, 1 if microns > 10 else 0.5), "um"), "published")


def _at(gear: Gear, module: float, diameter: float, grade: str) -> Tolerance:
    require_within("iso-1328-1997", "modules", gear.module, _MODULES[0], _MODULES[-1])
    require_within("iso-1328-1997", "pitch diameters", gear.pitch_diameter, 5, 1000, " mm")
    scale = 2 ** ((int(grade) - 5) / 2)
    return Tolerance(
        total_composite=_rounded((3.2 * module + 1.01 * math.sqrt(diameter) + 6.4) * scale),
        tooth_to_tooth=_rounded((2.96 * module + 0.01 * math.sqrt(diameter) + 0.8) * scale),
    )


def _from_tables(gear: Gear, grade: str, units: Unit) -> Tolerance:
    return _at(gear, _band_mean(gear.module, _MODULES), _band_mean(gear.pitch_diameter, _DIAMETERS), grade)


def _from_actual_sizes(gear: Gear, grade: str, units: Unit) -> Tolerance:
    return _at(gear, gear.module, gear.pitch_diameter, grade)


STANDARD = Standard(
    key="iso-1328-1997",
    title="ISO 1328-2:1997",
    also_called=("JIS B 1702-2", "JIS B 1702-2:1998", "GB/T 10095.2-2008"),
    grades=tuple(str(number) for number in range(4, 13)),
    spelling=r"n?0?(\d{1,2})",
    spell=lambda match: match[1],
    formula=_from_tables,
    actual_size_formula=_from_actual_sizes,
)
