"""What is stored about equipment. Lengths are mm."""

from datetime import date
from typing import Literal

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Model, added
from tolerances.units import Unit

EquipmentKind = Literal["master", "gauge", "blocks"]


@stored_as("equipment", label="name", edited=True, packed_with=("equipment",), sent_to_floor=1)
class Equipment(Model):
    kind: EquipmentKind
    name: str
    serial: str
    units: Unit
    active: bool
    teeth: int | None = None
    module: float | None = None
    pressure_angle: float | None = None
    coast_pressure_angle: float | None = None
    helix_angle: float = 0
    tooth_thickness: float | None = None
    uncertainty: float | None = None
    step: float | None = added(None)


@stored_as("calibration", packed_with=("equipment",), sent_to_floor=1)
class Calibration(Model):
    """A calibration, whose subject is the piece of equipment."""

    on: date
    due: date
    found_in_tolerance: bool
    left_in_tolerance: bool
    as_found: str
    by: str
    certificate: Attachment | None


@stored_as("calibration_void", packed_with=("calibration",), sent_to_floor=2)
class CalibrationVoid(Model):
    """The voiding of a calibration, which is its subject."""
