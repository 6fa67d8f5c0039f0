"""The AGMA 390 fine-pitch table. Published cells are from American Gear, Inc.; the rest are recalled."""

from bisect import bisect_right

from tolerances.gear import Gear
from tolerances.standards.standard import Allowance, Standard, Tolerance, require_within
from tolerances.units import Unit, from_mm, to_mm

# In 0.0001 in: tooth-to-tooth to 20 teeth and over 20; total for pitch diameters under 2 in
# (or to 20 teeth), under 4 in, and from 4 in.
_TABLE = {
    5: (37, 27, 52, 61, 72),
    6: (27, 19, 37, 44, 52),
    7: (19, 14, 27, 32, 37),
    8: (14, 10, 19, 23, 27),
    9: (10, 7, 14, 16, 19),
    10: (7, 5, 10, 12, 14),
    11: (5, 4, 7, 9, 10),
    12: (4, 3, 5, 6, 7),
    13: (3, 2, 4, 4, 5),
    14: (1.9, 1.4, 2.7, 3.2, 3.7),
    15: (1.4, 1.0, 1.9, 2.3, 2.7),
    16: (1.0, 0.7, 1.4, 1.6, 1.9),
}
# The finest pitch of each row: to 20 teeth, then the three diameter bands.
_FINEST = {5: (80, 32, 24, 24), 6: (200, 48, 32, 24), 7: (200, 200, 48, 40)}


def _formula(gear: Gear, grade: str, units: Unit) -> Tolerance:
    quality = int(grade[1:])
    diameter = round(from_mm(gear.pitch_diameter, "in"), 7)
    # Up to 20 teeth; then under 2 in, under 4 in, and larger.
    row = 0 if gear.teeth <= 20 else bisect_right((0, 2, 4), diameter)
    require_within("agma-390", "diametral pitches", gear.diametral_pitch, 20, 200)
    if quality in _FINEST:
        where = f"At this size, agma-390 {grade}"
        require_within(where, "diametral pitches", gear.diametral_pitch, 20, _FINEST[quality][row])
    cells = [to_mm(cell / 10_000, "in") for cell in _TABLE[quality]]
    published = quality <= 7 or (quality == 8 and row == 0) or (quality <= 14 and row == 1)
    return Tolerance(
        total_composite=Allowance(cells[max(row, 1) + 1], "published" if published else "unchecked"),
        tooth_to_tooth=Allowance(
            cells[min(row, 1)], "published" if published or quality == 14 else "unchecked"
        ),
    )


STANDARD = Standard(
    key="agma-390",
    title="AGMA 390 fine pitch",
    grades=tuple(f"Q{number}" for number in reversed(_TABLE)),
    spelling=r"q?0?(\d{1,2})[a-e]?",
    spell=lambda match: f"Q{match[1]}",
    formula=_formula,
)
