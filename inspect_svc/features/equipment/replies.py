"""What the API says of equipment."""

from pydantic import Field

from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment
from inspect_svc.web.replies import Listing, Stored


class CalibrationReply(Stored[Calibration]):
    """A calibration of a piece of equipment."""


class CalibrationVoidReply(Stored[CalibrationVoid]):
    """The voiding of a calibration."""


class CalibrationRow(CalibrationReply):
    """A calibration, with its voiding if it has one."""

    void: CalibrationVoidReply | None


class EquipmentReply(Stored[Equipment]):
    """A master, a gauge or a set of blocks."""

    fit: bool = Field(description="Whether it may pass gears today.")
    due_soon: bool
    calibrations: list[CalibrationRow]


class EquipmentList(Listing[EquipmentReply]):
    """A page of equipment."""
