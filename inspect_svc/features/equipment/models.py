"""What is stored about equipment. Lengths are mm."""

from datetime import date
from typing import Literal

from pydantic import AwareDatetime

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


class MasterNumbers(Model):
    """What a laboratory measured on a master. It gives the thickness or the test radius, not both."""

    tooth_thickness: float | None = None
    test_radius: float | None = None
    runout: float | None = None

    @property
    def has_size(self) -> bool:
        return bool(self.tooth_thickness or self.test_radius)

    def replaces(self, earlier: "MasterNumbers") -> bool:
        """Tell whether none of the earlier numbers is used once these are."""
        return (self.has_size or not earlier.has_size) and (self.runout is not None or earlier.runout is None)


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
    found: MasterNumbers | None = added(None)
    left: MasterNumbers | None = added(None)  # rolls are judged by these


@stored_as("calibration_void", packed_with=("calibration",), sent_to_floor=2)
class CalibrationVoid(Model):
    """The voiding of a calibration, which is its subject."""


@stored_as("master_correction", packed_with=("equipment",))
class MasterCorrection(Model):
    """A change to the tooth thickness on record for a master, which is its subject. Sizes rested on the old one."""

    since: AwareDatetime  # from when the old one was wrong
    until: AwareDatetime  # when it was last used
