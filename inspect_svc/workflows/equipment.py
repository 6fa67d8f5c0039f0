"""Masters, gauges and gauge blocks."""

import math
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.names import require_free_name
from inspect_svc.store.documents import Equipment, EquipmentKind
from tolerances.drawing import DiametralPitch, HelixAngle, Module, PressureAngle, Size, Starts
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.model import Line, Model, Name
from tolerances.units import MM_PER_INCH, Unit, format_length, from_mm, to_mm

# Half of a drawing's last place in inches. It moves the testing radius by under 2 µm.
_THICKNESS_SLACK = 0.0013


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


def form_of(equipment: Equipment) -> dict[str, object]:
    values = dict(equipment)
    for name in ("tooth_thickness", "uncertainty", "step"):
        values[name] = values[name] and round(from_mm(values[name], equipment.units), 7)
    if equipment.units == "in" and equipment.module:
        values |= {"module": None, "diametral_pitch": round(MM_PER_INCH / equipment.module, 6)}
    return values


def save_equipment(tx: Writer, form: EquipmentForm, equipment_id: UUID | None = None) -> Entry[Equipment]:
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
    return tx.append(Equipment(**fields), equipment_id)


def equipment_in_use(view: Reader, kind: EquipmentKind) -> list[Entry[Equipment]]:
    found = [entry for entry in view.current(Equipment) if entry.doc.kind == kind and entry.doc.active]
    return sorted(found, key=lambda entry: entry.doc.name.casefold())


def equipment_named(view: Reader, kind: EquipmentKind, name: str) -> Entry[Equipment]:
    entry = view.named(Equipment, name)
    if entry is None or entry.doc.kind != kind:
        raise NotFound(f"There is no {kind} named {name}. Check the name, or add it under Equipment.")
    return entry


def master_mismatch(master: Equipment, feature: Feature) -> str | None:
    """What keeps this master from being the one that the part's limits were worked out for."""
    gear, wanted = feature.gear, feature.master
    for what, its, ours in (
        ("pitch", master.module, gear.module),
        ("pressure angle", master.pressure_angle, gear.pressure_angle),
        (
            "coast pressure angle",
            master.coast_pressure_angle or master.pressure_angle,
            gear.coast_pressure_angle or gear.pressure_angle,
        ),
        ("helix angle", abs(master.helix_angle), gear.master_helix),
    ):
        if not math.isclose(its or 0, ours, rel_tol=5e-4):
            return f"its {what} is not the gear's, so it cannot mesh"
    if master.teeth != wanted.teeth:
        return f"it has {master.teeth} teeth, and the part calls for {wanted.teeth}"
    if abs((master.tooth_thickness or 0) - wanted.tooth_thickness) > _THICKNESS_SLACK:
        return f"the part calls for teeth {format_length(wanted.tooth_thickness, feature.units)} thick"
    return None


def masters_for(view: Reader, feature: Feature) -> list[Entry[Equipment]]:
    return [
        entry for entry in equipment_in_use(view, "master") if master_mismatch(entry.doc, feature) is None
    ]
