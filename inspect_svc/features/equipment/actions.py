"""Save equipment, and record or void its calibrations."""

from collections.abc import Collection
from datetime import datetime
from itertools import takewhile
from typing import Annotated, Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.equipment.history import changes_between
from inspect_svc.features.equipment.masters import OTHER_THICKNESS, SAME_THICKNESS, numbers_at, thickness_of
from inspect_svc.features.equipment.models import (
    Calibration,
    CalibrationVoid,
    Equipment,
    EquipmentKind,
    MasterCorrection,
    MasterNumbers,
)
from inspect_svc.features.equipment.queries import history_of
from inspect_svc.features.plant.queries import start_of, today, zone_of
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.names import require_free_name
from inspect_svc.ledger.uploads import Upload, attach
from tolerances.days import Day
from tolerances.drawing import DiametralPitch, HelixAngle, Module, PressureAngle, Size, Starts
from tolerances.errors import InputError
from tolerances.feature import MOST_MASTER_ERROR
from tolerances.model import Line, Model, Name, Note
from tolerances.units import MM_PER_INCH, Unit, format_length, from_mm, to_mm


class EquipmentForm(Model):
    kind: EquipmentKind
    name: Name = Field(description="What is marked on it.")
    serial: Line = ""
    units: Unit = "mm"
    teeth: Starts | None = Field(None, description="Of a master worm: its starts.")
    module: Module | None = None
    diametral_pitch: DiametralPitch | None = Field(None, description="Give this or the module.")
    pressure_angle: PressureAngle | None = Field(None, title="Pressure angle, °")
    coast_pressure_angle: PressureAngle | None = Field(None, title="Coast pressure angle, °")
    helix_angle: HelixAngle = Field(
        0, title="Helix angle, °", description="Of a master worm: its lead angle."
    )
    tooth_thickness: Size | None = Field(None, description="Normal circular, from its certificate.")
    uncertainty: Size | None = Field(None, description="Expanded (k = 2), for guarded acceptance.")
    step: Size | None = Field(None, description="Of a gauge: the least change that it shows.")
    active: bool = Field(True, title="In use")
    reason: Note = Field("", description="Why it is changed. Its history shows this.")


def form_of(equipment: Equipment) -> dict[str, object]:
    values = dict(equipment)
    for name in ("tooth_thickness", "uncertainty", "step"):
        values[name] = values[name] and round(from_mm(values[name], equipment.units), 7)
    if equipment.units == "in" and equipment.module:
        values |= {"module": None, "diametral_pitch": round(MM_PER_INCH / equipment.module, 6)}
    return values


def save_equipment(
    tx: Writer, form: EquipmentForm, equipment_id: UUID | None = None, *, excused: Collection[str] = ()
) -> Entry[Equipment]:
    """Add equipment, or change it. A change needs a reason, unless it is only to fields that are `excused`."""
    require_free_name(tx, Equipment, form.name, equipment_id)
    if equipment_id and tx.latest(Equipment, equipment_id).doc.kind != form.kind:
        raise Conflict("Equipment cannot change its kind. Add it anew.")
    fields = {name: getattr(form, name) for name in ("kind", "name", "serial", "units", "active")}
    if form.kind == "master":
        module = form.module or (form.diametral_pitch and MM_PER_INCH / form.diametral_pitch)
        if form.module and form.diametral_pitch:
            raise InputError("Give the module or the diametral pitch, not both.")
        if not (form.teeth and module and form.pressure_angle and form.tooth_thickness):
            raise InputError("A master needs its teeth, pitch, pressure angle and tooth thickness. Add them.")
        fields |= {
            name: getattr(form, name)
            for name in ("teeth", "pressure_angle", "coast_pressure_angle", "helix_angle")
        }
        fields |= {"module": module, "tooth_thickness": to_mm(form.tooth_thickness, form.units)}
    elif form.kind == "gauge" and form.uncertainty:
        fields["uncertainty"] = to_mm(form.uncertainty, form.units)
        if fields["uncertainty"] > 1:
            raise InputError("An uncertainty over 1 mm is no gauge's. Check its decimal point and unit.")
    if form.kind == "gauge" and form.step:
        fields["step"] = round(to_mm(form.step, form.units), 9)
        if fields["step"] > 0.1:
            raise InputError("A step over 0.1 mm is no gauge's. Check its decimal point and unit.")
    equipment = Equipment(**fields)
    changes = changes_between(tx.latest(Equipment, equipment_id).doc, equipment) if equipment_id else []
    # The append comes first, so that a stale edit is refused as stale, and not asked for another's reason.
    entry = tx.append(equipment, equipment_id, form.reason)
    if not form.reason and (labels := [each.label for each in changes if each.field not in excused]):
        raise InputError(
            f"A change to equipment needs a reason, and this changes {', '.join(labels)}. Give one."
        )
    if since := _other_thickness_since(tx.about(Equipment, entry.subject)):
        # From its first calibrated size on, the thickness in its own record was not used.
        sized = (
            each.at for each in history_of(tx, entry.subject) if each.doc.left and each.doc.left.has_size
        )
        tx.append(MasterCorrection(since=since, until=min([tx.now, *sized])), entry.subject, form.reason)
    return entry


def _other_thickness_since(versions: list[Entry[Equipment]]) -> datetime | None:
    """Give the time from which a master had the thickness that its latest version replaces, if it replaces one."""
    now = versions[-1].doc.tooth_thickness or 0
    others = takewhile(
        lambda each: abs((each.doc.tooth_thickness or 0) - now) > SAME_THICKNESS, reversed(versions[:-1])
    )
    return min((each.at for each in others), default=None)


Runout = Annotated[float, Field(ge=0, le=10_000)]
_IN_ITS_UNIT, _IF_CHANGED = (
    "Normal circular. All of these are in the master's unit.",
    "Only if it was changed.",
)


class CalibrationForm(Model):
    on: Day = Field(title="Calibrated on")
    due: Day = Field(title="Next due")
    by: Name = Field(title="Calibrated by")
    result: Literal["in_tolerance", "out_and_adjusted", "out_of_tolerance"] = Field(title="As found")
    as_found: Note = Field("", title="As-found results")
    found_tooth_thickness: Size | None = Field(
        None, title="Tooth thickness as found", description=_IN_ITS_UNIT
    )
    found_test_radius: Size | None = Field(None, title="Or test radius as found")
    found_runout: Runout | None = Field(None, title="Runout as found")
    left_tooth_thickness: Size | None = Field(None, title="Tooth thickness as left", description=_IF_CHANGED)
    left_test_radius: Size | None = Field(None, title="Or test radius as left")
    left_runout: Runout | None = Field(None, title="Runout as left", description=_IF_CHANGED)


NUMBER_FIELDS = tuple(f"{when}_{name}" for when in ("found", "left") for name in MasterNumbers.model_fields)


def _numbers(equipment: Equipment, form: CalibrationForm, when: str) -> MasterNumbers | None:
    typed = {name: getattr(form, f"{when}_{name}") for name in MasterNumbers.model_fields}
    lengths = {name: to_mm(value, equipment.units) for name, value in typed.items() if value is not None}
    if not lengths:
        return None
    if equipment.kind != "master":
        raise InputError(
            "Only a master's calibration takes a thickness, a test radius or a runout. Leave them out."
        )
    numbers, module = MasterNumbers(**lengths), equipment.module or 0
    if numbers.tooth_thickness and numbers.test_radius:
        raise InputError(f"Give the tooth thickness as {when} or the test radius, not both.")
    usual = equipment.tooth_thickness or 0
    if abs((thickness_of(equipment, numbers) or usual) - usual) > OTHER_THICKNESS * module:
        raise InputError(
            f"The size as {when} is far from this master's, whose teeth are {format_length(usual, equipment.units)} "
            "thick. Check its decimal point and unit, and that a test radius is no diameter."
        )
    if (numbers.runout or 0) > MOST_MASTER_ERROR * module:
        raise InputError(f"The runout as {when} is far too large. Give it in {equipment.units}.")
    return numbers


def _as_left(found: MasterNumbers | None, left: MasterNumbers | None) -> MasterNumbers | None:
    """What is not given as left is as it was found."""
    if found is None or left is None:
        return left or found
    runout = found.runout if left.runout is None else left.runout
    return (left if left.has_size else found).model_copy(update={"runout": runout})


def calibrate(
    tx: Writer, form: CalibrationForm, equipment_id: UUID, certificate: Upload | None = None
) -> Entry[Calibration]:
    equipment = tx.latest(Equipment, equipment_id).doc
    found = _numbers(equipment, form, "found")
    if form.on > today(tx) or form.due < form.on:
        raise InputError(
            "A calibration is dated today or earlier, and falls due after that. Check both dates."
        )
    calibration = Calibration(
        on=form.on,
        due=form.due,
        by=form.by,
        as_found=form.as_found,
        found_in_tolerance=form.result == "in_tolerance",
        left_in_tolerance=form.result != "out_of_tolerance",
        certificate=attach(tx, certificate),
        found=found,
        left=_as_left(found, _numbers(equipment, form, "left")),
    )
    before = _thickness_now(tx, equipment_id)
    entry = tx.append(calibration, equipment_id)
    if form.on < today(tx) and abs(_thickness_now(tx, equipment_id) - before) > SAME_THICKNESS:
        late = MasterCorrection(since=start_of(form.on, zone_of(tx), 1), until=tx.now)
        tx.append(
            late, equipment_id, f"Its calibration of {form.on} was entered late, and gave another size."
        )
    return entry


def _thickness_now(view: Reader, equipment_id: UUID) -> float:
    entry = view.latest(Equipment, equipment_id)
    return thickness_of(entry.doc, numbers_at(view, entry, view.now)) or 0.0


def void_calibration(tx: Writer, form: ReasonForm, calibration_id: UUID) -> Entry[CalibrationVoid]:
    """Void a calibration. What was measured under it, and under no other, goes into a look-back."""
    tx.get(Calibration, calibration_id)
    if tx.last(CalibrationVoid, calibration_id):
        raise Conflict("This calibration is already void.")
    return tx.append(CalibrationVoid(), calibration_id, form.reason)
