"""Calibrations, whether equipment is fit to use, and the look-back when it was not."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.plant.queries import today, zone_of
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.uploads import Upload, attach
from inspect_svc.store.documents import (
    Calibration,
    CalibrationVoid,
    Equipment,
    LookBackAction,
    LookBackDecision,
    Lot,
)
from inspect_svc.store.indexes import following_look_backs, refresh_lot
from inspect_svc.store.look_backs import LookBack, history_of, look_back
from tolerances.days import Day
from tolerances.errors import InputError
from tolerances.model import Model, Name, Note, Why

WARNING_DAYS = 30
MOST_LOTS_AT_ONCE = 500  # stations wait while they are saved


class CalibrationForm(Model):
    on: Day = Field(title="Calibrated on")
    due: Day = Field(title="Next due")
    by: Name = Field(title="Calibrated by")
    result: Literal["in_tolerance", "out_and_adjusted", "out_of_tolerance"] = Field(title="As found")
    as_found: Note = Field("", title="As-found results")


class LookBackRuling(Model):
    action: LookBackAction = Field(title="Decision")
    reason: Why


class LookBackForm(LookBackRuling):
    lot_id: UUID


class LookBacksForm(LookBackRuling):
    lot_ids: tuple[UUID, ...] = Field(min_length=1, max_length=MOST_LOTS_AT_ONCE)


@dataclass(frozen=True)
class CalibrationState:
    """Whether a piece of equipment may pass gears on one day."""

    fit: bool
    text: str
    due_soon: bool = False
    calibration: Entry[Calibration] | None = None


def calibrate(
    tx: Writer, form: CalibrationForm, equipment_id: UUID, certificate: Upload | None = None
) -> Entry[Calibration]:
    tx.latest(Equipment, equipment_id)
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
    )
    with following_look_backs(tx):
        return tx.append(calibration, equipment_id)


def void_calibration(tx: Writer, form: ReasonForm, calibration_id: UUID) -> Entry[CalibrationVoid]:
    """What was measured under it, and under no other, goes into a look-back."""
    tx.get(Calibration, calibration_id)
    if tx.last(CalibrationVoid, calibration_id):
        raise Conflict("This calibration is already void.")
    with following_look_backs(tx):
        return tx.append(CalibrationVoid(), calibration_id, form.reason)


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


def look_back_of(view: Reader, calibration_id: UUID) -> LookBack:
    calibration = view.get(Calibration, calibration_id)
    if calibration.doc.found_in_tolerance and not view.last(CalibrationVoid, calibration_id):
        raise Conflict("This calibration found the equipment in tolerance, so it has no look-back.")
    return look_back(view, calibration)


def decide_look_backs(tx: Writer, form: LookBacksForm, calibration_id: UUID) -> list[Entry[LookBackDecision]]:
    """An entry for each lot; or none, if any lot is not in the look-back. A later decision replaces an earlier."""
    found, entries = look_back_of(tx, calibration_id), []
    for lot in (tx.get(Lot, lot_id) for lot_id in dict.fromkeys(form.lot_ids)):
        if lot.id not in found.rolls:
            raise Conflict(f"Lot {lot.doc.number} is not in this look-back. Choose from its list.")
        entries.append(
            tx.append(LookBackDecision(lot_id=lot.id, action=form.action), calibration_id, form.reason)
        )
        refresh_lot(tx, lot.id)
    return entries


def decide_look_back(tx: Writer, form: LookBackForm, calibration_id: UUID) -> Entry[LookBackDecision]:
    one = LookBacksForm(lot_ids=(form.lot_id,), action=form.action, reason=form.reason)
    return decide_look_backs(tx, one, calibration_id)[0]
