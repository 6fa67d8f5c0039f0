"""The best grade that a roll achieves in each standard."""

from collections.abc import Mapping
from functools import lru_cache

from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.gear import Gear
from tolerances.standards import STANDARDS
from tolerances.units import HAIR, Unit


@lru_cache(maxsize=1024)
def _ladder(key: str, gear: Gear, units: Unit, actual_sizes: bool) -> tuple[tuple[str, float, float], ...]:
    """Each grade that covers this gear, tightest first, with its total and tooth-to-tooth tolerance."""
    rungs = []
    for grade in STANDARDS[key].grades:
        try:
            tolerance = STANDARDS[key].tolerance(gear, grade, units, actual_sizes=actual_sizes)
        except InputError:
            continue
        rungs.append((grade, tolerance.total_composite.value, tolerance.tooth_to_tooth.value))
    return tuple(rungs)


def best_grades(
    feature: Feature, total: float, tooth_to_tooth: Mapping[bool, float], slack: float = 0.0
) -> dict[str, str | None]:
    """Give each standard's tightest grade that is met with `slack` mm to spare, or None.

    `tooth_to_tooth` holds the error as read raw (False) and with eccentricity removed (True).
    Standards that do not cover the gear are left out.
    """
    best: dict[str, str | None] = {}
    if not feature.gear.is_cylindrical:
        return best
    for key, standard in STANDARDS.items():
        ladder = _ladder(key, feature.gear, feature.units, feature.actual_sizes and key == feature.standard)
        tooth = tooth_to_tooth[standard.removes_eccentricity]
        if ladder:
            met = (grade for grade, most, swing in ladder if min(most - total, swing - tooth) >= slack - HAIR)
            best[key] = next(met, None)
    return best
