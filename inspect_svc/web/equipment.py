"""Masters, gauges and blocks, their calibrations, and look-backs."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.access import ENGINEER, READER, allow, view, write
from inspect_svc.store.documents import Equipment, Lot
from inspect_svc.web.forms import form_page, sent, uploaded
from inspect_svc.workflows import calibration
from inspect_svc.workflows.attachments import LARGEST_UPLOAD
from inspect_svc.workflows.equipment import EquipmentForm, form_of, save_equipment
from inspect_svc.workflows.plant import today

pages = Blueprint("equipment", __name__)

_TEETH = (
    "module",
    "diametral_pitch",
    "teeth",
    "pressure_angle",
    "coast_pressure_angle",
    "helix_angle",
    "tooth_thickness",
)
_UNUSED = {
    "master": ("uncertainty", "step"),
    "gauge": _TEETH,
    "blocks": (*_TEETH, "uncertainty", "step", "units"),
}


def _url(equipment_id: UUID) -> str:
    return url_for("equipment.show", equipment_id=equipment_id)


@pages.get("/equipment")
@allow(READER)
def index() -> str:
    found = sorted(
        view().current(Equipment), key=lambda entry: (not entry.doc.active, entry.doc.kind, entry.doc.name)
    )
    return render_template(
        "equipment.html",
        items=[(each, calibration.fitness_on(view(), each, today(view()))) for each in found],
    )


@pages.get("/equipment/<uuid:equipment_id>")
@allow(READER)
def show(equipment_id: UUID) -> str:
    entry = view().latest(Equipment, equipment_id)
    return render_template(
        "equipment_item.html",
        entry=entry,
        values=form_of(entry.doc),
        state=calibration.fitness_on(view(), entry, today(view())),
        history=calibration.history_of(view(), equipment_id)[::-1],
    )


@pages.route("/equipment/new/<any(master, gauge, blocks):kind>", methods=["GET", "POST"])
@pages.route("/equipment/<uuid:equipment_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER)
def edit(kind: str = "", equipment_id: UUID | None = None) -> ResponseReturnValue:
    old = view().latest(Equipment, equipment_id).doc if equipment_id else None
    kind = old.kind if old else kind
    return form_page(
        f"Edit {old.name}" if old else f"New {'set of gauge blocks' if kind == 'blocks' else kind}",
        EquipmentForm,
        lambda form: _url(write(save_equipment, form, equipment_id).subject),
        values=form_of(old) if old else {},
        fixed={"kind": kind},
        skip=_UNUSED[kind],
    )


@pages.route("/equipment/<uuid:equipment_id>/calibrate", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def calibrate(equipment_id: UUID) -> ResponseReturnValue:
    def act(form: calibration.CalibrationForm) -> str:
        entry = write(calibration.calibrate, form, equipment_id, uploaded())
        return (
            _url(equipment_id)
            if entry.doc.found_in_tolerance
            else url_for(".look_back", calibration_id=entry.id)
        )

    title = f"Calibration of {view().latest(Equipment, equipment_id).doc.name}"
    return form_page(
        title, calibration.CalibrationForm, act, values={"on": today(view())}, file="Certificate"
    )


@pages.get("/look-backs/<uuid:calibration_id>")
@allow(READER)
def look_back(calibration_id: UUID) -> str:
    found = calibration.look_back(view(), calibration_id)
    return render_template(
        "look_back.html", found=found, lots=[view().get(Lot, lot) for lot in found.rolls if lot]
    )


@pages.route("/look-backs/<uuid:calibration_id>/decide", methods=["GET", "POST"])
@allow(ENGINEER)
def decide(calibration_id: UUID) -> ResponseReturnValue:
    def act(form: calibration.LookBackForm) -> str:
        write(calibration.decide_look_back, form, calibration_id)
        return url_for(".look_back", calibration_id=calibration_id)

    found = calibration.look_back(view(), calibration_id)
    lots = {lot: view().get(Lot, lot).doc.number for lot in found.rolls if lot}
    title = f"Look-back of {found.equipment.doc.name}"
    return form_page(title, calibration.LookBackForm, act, values=sent(), choices={"lot_id": lots})
