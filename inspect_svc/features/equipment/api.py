"""Equipment and calibrations."""

from typing import Any
from uuid import UUID

from inspect_svc.features.equipment import actions
from inspect_svc.features.equipment.actions import EquipmentForm, save_equipment
from inspect_svc.features.equipment.models import CalibrationVoid, Equipment
from inspect_svc.features.equipment.queries import calibration_state, history_of
from inspect_svc.features.plant.queries import today
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.routing import FileData, Listing, paged, route, stored


class PostedCalibration(actions.CalibrationForm):
    certificate: FileData | None = None


def _shown(entry: Entry[Equipment]) -> dict[str, Any]:
    state = calibration_state(view(), entry, today(view()))
    calibrations = []
    for each in history_of(view(), entry.subject, with_voided=True):
        void = view().last(CalibrationVoid, each.id)
        calibrations.append(stored(each, void=stored(void) if void else None))
    return stored(entry, versioned=True, fit=state.fit, due_soon=state.due_soon, calibrations=calibrations)


@route("GET /equipment", READER, query=Paging, gives=Listing)
def list_equipment(paging: Paging) -> Any:
    return paged(view().current(Equipment), paging, _shown)


@route("POST /equipment", ENGINEER, body=EquipmentForm)
def add_equipment(form: EquipmentForm) -> Any:
    return _shown(write(save_equipment, form))


@route("GET /equipment/<uuid:equipment_id>", READER)
def get_equipment(equipment_id: UUID) -> Any:
    return _shown(view().latest(Equipment, equipment_id))


@route("PUT /equipment/<uuid:equipment_id>", ENGINEER, body=EquipmentForm)
def change_equipment(form: EquipmentForm, equipment_id: UUID) -> Any:
    return _shown(write(save_equipment, form, equipment_id))


@route(
    "POST /equipment/<uuid:equipment_id>/calibrations",
    ENGINEER,
    body=PostedCalibration,
    largest=LARGEST_UPLOAD,
)
def calibrate(form: PostedCalibration, equipment_id: UUID) -> Any:
    return stored(
        write(actions.calibrate, form, equipment_id, form.certificate.upload() if form.certificate else None)
    )


@route("POST /calibrations/<uuid:calibration_id>/void", ENGINEER, body=ReasonForm)
def void_calibration(form: ReasonForm, calibration_id: UUID) -> Any:
    """Rolls that no other calibration covers go into a look-back, under this calibration's id."""
    return stored(write(actions.void_calibration, form, calibration_id))
