"""Masters, gauges and blocks, and their calibrations."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.equipment import actions
from inspect_svc.features.equipment.actions import EquipmentForm, form_of, save_equipment
from inspect_svc.features.equipment.history import edits_of
from inspect_svc.features.equipment.masters import numbers_at, wear_of
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment, MasterCorrection
from inspect_svc.features.equipment.queries import calibration_state, history_of
from inspect_svc.features.plant.queries import today
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page, uploaded
from reports.charts.dated import dated_chart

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
        items=[(each, calibration_state(view(), each, today(view()))) for each in found],
    )


@pages.get("/equipment/<uuid:equipment_id>")
@allow(READER)
def show(equipment_id: UUID) -> str:
    entry = view().latest(Equipment, equipment_id)
    wear = wear_of(entry.doc, history_of(view(), equipment_id))
    return render_template(
        "equipment_item.html",
        wear=wear,
        numbers_now=numbers_at(view(), entry, view().now),
        wear_charts=[
            dated_chart(values, title, entry.doc.units)
            for title, values in (("Tooth thickness", wear.thickness), ("Runout", wear.runout))
            if len(values) > 1
        ],
        corrections=view().about(MasterCorrection, equipment_id),
        entry=entry,
        values=form_of(entry.doc),
        state=calibration_state(view(), entry, today(view())),
        edits=edits_of(view(), equipment_id),
        history=[
            (each, view().last(CalibrationVoid, each.id))
            for each in history_of(view(), equipment_id, with_voided=True)[::-1]
        ],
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
        skip=_UNUSED[kind] if old else (*_UNUSED[kind], "reason"),
    )


@pages.route("/equipment/<uuid:equipment_id>/calibrate", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def calibrate(equipment_id: UUID) -> ResponseReturnValue:
    def act(form: actions.CalibrationForm) -> str:
        entry = write(actions.calibrate, form, equipment_id, uploaded())
        return (
            _url(equipment_id)
            if entry.doc.found_in_tolerance
            else url_for("look_backs.look_back", calibration_id=entry.id)
        )

    equipment = view().latest(Equipment, equipment_id).doc
    is_master = equipment.kind == "master"
    return form_page(
        f"Calibration of {equipment.name}",
        actions.CalibrationForm,
        act,
        values={"on": today(view())},
        skip=() if is_master else actions.NUMBER_FIELDS,
        intro=f"The numbers are optional, and in {equipment.units}. Rolls are judged by those that it was left with."
        if is_master
        else "",
        file="Certificate",
    )


@pages.route("/calibrations/<uuid:calibration_id>/void", methods=["GET", "POST"])
@allow(ENGINEER)
def void_calibration(calibration_id: UUID) -> ResponseReturnValue:
    entry = view().get(Calibration, calibration_id)

    def act(form: ReasonForm) -> str:
        write(actions.void_calibration, form, calibration_id)
        return _url(entry.subject)

    return form_page(
        f"Void the calibration of {view().latest(Equipment, entry.subject).doc.name} on {entry.doc.on}",
        ReasonForm,
        act,
        intro="It is kept and marked void. Lots that were measured under it go into a look-back, until you "
        "record the right calibration or decide them.",
        button="Void it",
    )
