"""Find equipment, and whether it is fit to use."""

from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from uuid import UUID

from inspect_svc.errors import NotFound
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment, EquipmentKind
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.ledger.entries import Entry, Reader

WARNING_DAYS = 30


def _in_order(calibrations: list[Entry[Calibration]]) -> list[Entry[Calibration]]:
    return sorted(calibrations, key=lambda entry: (entry.doc.on, entry.seq))


def history_of(view: Reader, equipment_id: UUID, *, with_voided: bool = False) -> list[Entry[Calibration]]:
    """List the equipment's calibrations by their days."""
    voided = set() if with_voided else {void.subject for void in view.every(CalibrationVoid)}
    return _in_order([entry for entry in view.about(Calibration, equipment_id) if entry.id not in voided])


def equipment_in_use(view: Reader, kind: EquipmentKind) -> list[Entry[Equipment]]:
    found = [entry for entry in view.current(Equipment) if entry.doc.kind == kind and entry.doc.active]
    return sorted(found, key=lambda entry: entry.doc.name.casefold())


def equipment_named(view: Reader, kind: EquipmentKind, name: str) -> Entry[Equipment]:
    entry = view.named(Equipment, name)
    if entry is None or entry.doc.kind != kind:
        raise NotFound(f"There is no {kind} named {name}. Check the name, or add it under Equipment.")
    return entry


@dataclass(frozen=True)
class CalibrationState:
    """Whether a piece of equipment may pass gears on one day."""

    fit: bool
    text: str
    due_soon: bool = False
    calibration: Entry[Calibration] | None = None


def calibration_state(view: Reader, equipment: Entry[Equipment], day: date) -> CalibrationState:
    history = [entry for entry in history_of(view, equipment.subject) if entry.doc.on <= day]
    if not history:
        return CalibrationState(False, "has no calibration on record")
    last = history[-1]
    if not last.doc.left_in_tolerance:
        return CalibrationState(False, f"was found out of tolerance on {last.doc.on}", calibration=last)
    if last.doc.due < day:
        return CalibrationState(False, f"was due for calibration on {last.doc.due}", calibration=last)
    if not equipment.doc.active:
        return CalibrationState(False, "is out of use", calibration=last)
    return CalibrationState(
        True, f"is due on {last.doc.due}", (last.doc.due - day).days <= WARNING_DAYS, last
    )


def calibration_at(
    history: list[Entry[Calibration]], at: datetime, zone: tzinfo
) -> Entry[Calibration] | None:
    """Give the calibration that was in force at a moment. One that was entered later that day came after it."""
    day = at.astimezone(zone).date()
    history = [entry for entry in history if entry.doc.on <= day]
    before = [entry for entry in history if entry.doc.on < day or entry.at <= at]
    return next(reversed(before or history), None)


def unfit_sentences(view: Reader, equipment: list[Entry[Equipment]], at: datetime) -> tuple[str, ...]:
    if not equipment:
        return ()
    day = at.astimezone(zone_of(view)).date()
    states = ((entry.doc, calibration_state(view, entry, day)) for entry in equipment)
    return tuple(
        f"{each.kind} {each.name} {state.text}. Have it calibrated, or use another."
        for each, state in states
        if not state.fit
    )
