"""Calibrations, whether equipment is fit to use, and the look-back when it was not."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal
from uuid import UUID

import sqlalchemy as sa
from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.store.documents import Calibration, Equipment, LookBackAction, LookBackDecision, Lot
from inspect_svc.store.ledger import Entry, Reader, Writer
from inspect_svc.store.tables import inspections, stamp
from inspect_svc.workflows.attachments import Upload, attach
from inspect_svc.workflows.plant import Day, start_of, today, zone_of
from tolerances.errors import InputError
from tolerances.model import Model, Name, Note, Why

WARNING_DAYS = 30


class CalibrationForm(Model):
    on: Day = Field(title="Calibrated on")
    due: Day = Field(title="Next due")
    by: Name = Field(title="Calibrated by")
    result: Literal["in_tolerance", "out_and_adjusted", "out_of_tolerance"] = Field(title="As found")
    as_found: Note = Field("", title="As-found results")


class LookBackForm(Model):
    lot_id: UUID = Field(title="Lot")
    action: LookBackAction = Field(title="Decision")
    reason: Why


@dataclass(frozen=True)
class Fitness:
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
    return tx.append(calibration, equipment_id)


def history_of(view: Reader, equipment_id: UUID) -> list[Entry[Calibration]]:
    return sorted(view.about(Calibration, equipment_id), key=lambda entry: (entry.doc.on, entry.seq))


def fitness_on(view: Reader, equipment: Entry[Equipment], day: date) -> Fitness:
    history = [entry for entry in history_of(view, equipment.subject) if entry.doc.on <= day]
    if not history:
        return Fitness(False, "has no calibration on record")
    last = history[-1]
    if not last.doc.left_in_tolerance:
        return Fitness(False, f"was found out of tolerance on {last.doc.on}", calibration=last)
    if last.doc.due < day:
        return Fitness(False, f"was due for calibration on {last.doc.due}", calibration=last)
    if not equipment.doc.active:
        return Fitness(False, "is out of use", calibration=last)
    return Fitness(True, f"is due on {last.doc.due}", (last.doc.due - day).days <= WARNING_DAYS, last)


def unfit_sentences(view: Reader, equipment: list[Entry[Equipment]], at: datetime) -> tuple[str, ...]:
    if not equipment:
        return ()
    day = at.astimezone(zone_of(view)).date()
    states = ((entry.doc, fitness_on(view, entry, day)) for entry in equipment)
    return tuple(
        f"{each.kind} {each.name} {state.text}. Have it calibrated, or use another."
        for each, state in states
        if not state.fit
    )


@dataclass(frozen=True)
class LookBack:
    """What equipment touched between its last good check and the one that found it out of tolerance."""

    calibration: Entry[Calibration]
    equipment: Entry[Equipment]
    since: date | None
    rolls: dict[UUID | None, int]  # by lot; None is outside any lot
    decisions: dict[UUID, Entry[LookBackDecision]]

    @property
    def undecided(self) -> list[UUID]:
        return [lot for lot in self.rolls if lot and lot not in self.decisions]


def look_back(view: Reader, calibration_id: UUID, lot_id: UUID | None = None) -> LookBack:
    """Of one lot only, if `lot_id` is given."""
    found, zone = view.get(Calibration, calibration_id), zone_of(view)
    if found.doc.found_in_tolerance:
        raise Conflict("This calibration found the equipment in tolerance, so it has no look-back.")
    equipment, history = view.latest(Equipment, found.subject), history_of(view, found.subject)
    place = [entry.id for entry in history].index(found.id)
    since = max((entry.doc.on for entry in history[:place] if entry.doc.left_in_tolerance), default=None)
    # It stays suspect until a check leaves it good: a floor PC that was offline may have gone on using it.
    good_again = next((entry for entry in history[place:] if entry.doc.left_in_tolerance), None)
    until = good_again and min(good_again.at, start_of(good_again.doc.on, zone, 1))
    query = (
        sa.select(inspections.c.lot_id, sa.func.count())
        .where(
            inspections.c[f"{equipment.doc.kind}_id"] == equipment.subject, inspections.c.verdict != "invalid"
        )
        .where(inspections.c.at >= stamp(start_of(since, zone)) if since else sa.true())
        .where(inspections.c.at <= stamp(until) if until else sa.true())
        .where(inspections.c.lot_id == lot_id if lot_id else sa.true())
        .group_by(inspections.c.lot_id)
        .order_by(sa.func.min(inspections.c.seq))
    )
    decisions = {entry.doc.lot_id: entry for entry in view.about(LookBackDecision, found.id)}
    return LookBack(
        found, equipment, since, {row[0]: row[1] for row in view.connection.execute(query)}, decisions
    )


def look_backs(view: Reader, lot_id: UUID | None = None) -> list[LookBack]:
    """Every one; or those that touch one lot."""
    found = (
        look_back(view, entry.id, lot_id)
        for entry in view.every(Calibration)
        if not entry.doc.found_in_tolerance
    )
    return [each for each in found if each.rolls or not lot_id]


def decide_look_back(tx: Writer, form: LookBackForm, calibration_id: UUID) -> Entry[LookBackDecision]:
    lot = tx.get(Lot, form.lot_id)
    if not look_back(tx, calibration_id, lot.id).rolls:
        raise Conflict(f"Lot {lot.doc.number} is not in this look-back. Choose one from its list.")
    return tx.append(LookBackDecision(lot_id=lot.id, action=form.action), calibration_id, form.reason)
