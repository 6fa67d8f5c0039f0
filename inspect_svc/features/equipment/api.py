"""Equipment and calibrations."""

from uuid import UUID

from inspect_svc.features.equipment import actions
from inspect_svc.features.equipment.actions import EquipmentForm, save_equipment
from inspect_svc.features.equipment.history import DESCRIPTIVE
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment
from inspect_svc.features.equipment.queries import calibration_state, history_of
from inspect_svc.features.equipment.replies import (
    CalibrationReply,
    CalibrationRow,
    CalibrationVoidReply,
    EquipmentList,
    EquipmentReply,
)
from inspect_svc.features.plant.queries import today
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import FileData, route


class PostedCalibration(actions.CalibrationForm):
    certificate: FileData | None = None


def _calibration(entry: Entry[Calibration]) -> CalibrationRow:
    void = view().last(CalibrationVoid, entry.id)
    return CalibrationRow(**stored(entry), void=CalibrationVoidReply(**stored(void)) if void else None)


def _shown(entry: Entry[Equipment]) -> EquipmentReply:
    state = calibration_state(view(), entry, today(view()))
    calibrations = [_calibration(each) for each in history_of(view(), entry.subject, with_voided=True)]
    return EquipmentReply(
        **stored(entry, versioned=True), fit=state.fit, due_soon=state.due_soon, calibrations=calibrations
    )


@route("GET /equipment", READER, query=Paging)
def list_equipment(paging: Paging) -> EquipmentList:
    """List the masters, gauges and blocks."""
    return EquipmentList.paged(view().current(Equipment), paging, _shown)


@route("POST /equipment", ENGINEER, body=EquipmentForm)
def add_equipment(form: EquipmentForm) -> EquipmentReply:
    """Add a piece of equipment."""
    return _shown(write(save_equipment, form))


@route("GET /equipment/<uuid:equipment_id>", READER)
def get_equipment(equipment_id: UUID) -> EquipmentReply:
    """Get a piece of equipment, with its calibrations."""
    return _shown(view().latest(Equipment, equipment_id))


@route("PUT /equipment/<uuid:equipment_id>", ENGINEER, body=EquipmentForm)
def change_equipment(form: EquipmentForm, equipment_id: UUID) -> EquipmentReply:
    """Change a piece of equipment. A change to anything but its name, serial, units or use needs a `reason`."""
    return _shown(write(save_equipment, form, equipment_id, excused=DESCRIPTIVE))


@route(
    "POST /equipment/<uuid:equipment_id>/calibrations",
    ENGINEER,
    body=PostedCalibration,
    largest=LARGEST_UPLOAD,
)
def calibrate(form: PostedCalibration, equipment_id: UUID) -> CalibrationReply:
    """Record a calibration."""
    certificate = form.certificate.upload() if form.certificate else None
    return CalibrationReply(**stored(write(actions.calibrate, form, equipment_id, certificate)))


@route("POST /calibrations/<uuid:calibration_id>/void", ENGINEER, body=ReasonForm)
def void_calibration(form: ReasonForm, calibration_id: UUID) -> CalibrationVoidReply:
    """Void a calibration. Rolls that no other covers go into a look-back, under this calibration's id."""
    return CalibrationVoidReply(**stored(write(actions.void_calibration, form, calibration_id)))
