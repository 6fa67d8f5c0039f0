"""JGMA 116-02, fine scale. Published at second hand, in the gearcalc project's transcription."""

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Standard, Tolerance, require_within
from tolerances.units import Unit, to_mm

# Upper end of the module band -> upper end of the diameter band in mm -> (tooth-to-tooth, total) in µm
# for grades 0 to 6. Grade 1 at module 1.6 and 25 mm is out of order in the source, and is kept so.
_TABLE: dict[float, dict[float, tuple[tuple[float, float], ...]]] = {
    0.6: {
        3: ((5, 13), (6.3, 20), (8, 26), (11, 38), (18, 53), (25, 80), (34, 112)),
        6: ((5.3, 16), (6.7, 20), (8.5, 30), (12, 42), (19, 60), (26, 80), (38, 112)),
        12: ((5.6, 16), (7.1, 22), (9, 32), (13, 45), (20, 63), (30, 90), (40, 125)),
        25: ((6.3, 18), (8, 25), (10, 36), (14, 50), (22, 71), (32, 100), (45, 140)),
        50: ((6.7, 19), (8.5, 28), (11, 38), (15, 53), (24, 80), (34, 100), (48, 140)),
        100: ((7.1, 20), (9, 28), (11, 40), (16, 56), (25, 80), (36, 112), (50, 160)),
        200: ((7.5, 22), (9.5, 30), (12, 42), (17, 60), (26, 80), (38, 125), (53, 160)),
        400: ((8, 24), (10, 32), (13, 45), (18, 63), (28, 90), (42, 125), (56, 180)),
    },
    1: {
        6: ((5.6, 16), (7.1, 22), (9, 32), (12, 45), (20, 63), (28, 90), (40, 125)),
        12: ((6, 18), (7.5, 25), (9.5, 34), (14, 48), (22, 67), (30, 100), (42, 140)),
        25: ((6.7, 18), (8.5, 28), (10, 38), (15, 53), (24, 71), (34, 100), (48, 140)),
        50: ((7.1, 19), (9, 28), (11, 40), (16, 56), (25, 80), (36, 112), (50, 160)),
        100: ((7.5, 20), (9.5, 30), (12, 42), (16, 60), (26, 80), (38, 112), (53, 160)),
        200: ((8, 22), (10, 30), (12, 45), (18, 63), (28, 90), (40, 125), (56, 180)),
        400: ((8.5, 24), (11, 34), (13, 48), (19, 67), (30, 90), (42, 140), (60, 180)),
    },
    1.6: {
        12: ((6.3, 18), (8, 25), (10, 36), (14, 53), (22, 71), (32, 100), (45, 140)),
        25: ((7.1, 20), (9, 26), (11, 40), (16, 56), (25, 80), (36, 112), (50, 160)),
        50: ((7.5, 21), (9, 30), (12, 40), (16, 60), (26, 80), (36, 112), (53, 160)),
        100: ((7.5, 22), (9.5, 32), (12, 42), (17, 60), (26, 90), (38, 125), (53, 180)),
        200: ((8, 22), (10, 32), (13, 45), (18, 63), (28, 90), (40, 125), (56, 180)),
        400: ((8.5, 24), (11, 34), (14, 48), (19, 67), (30, 100), (42, 140), (60, 200)),
    },
}


def _formula(gear: Gear, grade: str, units: Unit) -> Tolerance:
    require_within("jgma-116", "modules", gear.module, 0.2, max(_TABLE))
    bands = next(bands for module, bands in _TABLE.items() if round(gear.module, 9) <= module)
    diameter = gear.pitch_diameter
    require_within("At this module, jgma-116", "pitch diameters", diameter, min(bands) / 2, max(bands), " mm")
    cells = next(cells for upper, cells in bands.items() if diameter <= upper)
    tooth, total = (Allowance(to_mm(cell, "um"), "published") for cell in cells[int(grade)])
    return Tolerance(total_composite=total, tooth_to_tooth=tooth)


STANDARD = Standard(
    key="jgma-116",
    title="JGMA 116-02",
    grades=tuple(str(number) for number in range(7)),
    spelling=r"(\d)",
    spell=lambda match: match[1],
    formula=_formula,
)
