"""What was changed about a piece of equipment, by whom and why."""

import math
from dataclasses import dataclass
from itertools import pairwise
from uuid import UUID

from inspect_svc.features.equipment.models import Equipment
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.units import MM_PER_INCH, from_mm

_LABELS = {
    "name": "Name",
    "serial": "Serial",
    "units": "Units",
    "active": "In use",
    "teeth": "Teeth",
    "module": "Pitch",
    "pressure_angle": "Pressure angle",
    "coast_pressure_angle": "Coast pressure angle",
    "helix_angle": "Helix angle",
    "tooth_thickness": "Tooth thickness",
    "uncertainty": "Uncertainty",
    "step": "Step",
}
# No verdict rests on these.
DESCRIPTIVE = frozenset({"name", "serial", "units", "active"})
# The form shows inches to seven places, so a length that nobody touched comes back up to 1.3 nm off.
_ROUNDING = 2e-6


@dataclass(frozen=True)
class Change:
    field: str
    label: str
    was: str
    now: str


def _text(equipment: Equipment, field: str) -> str:
    value = getattr(equipment, field)
    if value in (None, ""):
        return "none"
    if field == "active":
        return "yes" if value else "no"
    if field == "module":
        return f"{MM_PER_INCH / value:.7g} DP" if equipment.units == "in" else f"module {value:.7g}"
    if field.endswith("angle"):
        return f"{value:.7g}°"
    if isinstance(value, float):
        return f"{from_mm(value, equipment.units):.7f}".rstrip("0").rstrip(".") + f" {equipment.units}"
    return str(value)


def _same(was: object, now: object) -> bool:
    if isinstance(was, float) and isinstance(now, float):
        return math.isclose(was, now, abs_tol=_ROUNDING)
    return was == now


def changes_between(old: Equipment, new: Equipment) -> list[Change]:
    return [
        Change(field, label, _text(old, field), _text(new, field))
        for field, label in _LABELS.items()
        if not _same(getattr(old, field), getattr(new, field))
    ]


def edits_of(view: Reader, equipment_id: UUID) -> list[tuple[Entry[Equipment], list[Change] | None]]:
    """List the versions with what each changed, newest first. The one that added the equipment has None."""
    versions = view.about(Equipment, equipment_id)
    later = [(new, changes_between(old.doc, new.doc)) for old, new in pairwise(versions)]
    return [*later[::-1], (versions[0], None)]
