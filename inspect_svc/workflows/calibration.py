"""Calibrations, whether equipment is fit to use, and the look-back when it was not."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.store.documents import LookBackAction, LookBackDecision, Lot
from inspect_svc.store.indexes import refresh_lot
from inspect_svc.store.look_backs import LookBack, look_back
from tolerances.model import Model, Why

MOST_LOTS_AT_ONCE = 500  # stations wait while they are saved


class LookBackRuling(Model):
    action: LookBackAction = Field(title="Decision")
    reason: Why


class LookBackForm(LookBackRuling):
    lot_id: UUID


class LookBacksForm(LookBackRuling):
    lot_ids: tuple[UUID, ...] = Field(min_length=1, max_length=MOST_LOTS_AT_ONCE)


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
