"""Start a run, and record what is done on it and to its mold."""

import secrets
from typing import Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.parts.actions import require_leave_to_depart
from inspect_svc.features.parts.control_plans import plan_in_force
from inspect_svc.features.parts.queries import current_revision
from inspect_svc.features.plant.queries import today
from inspect_svc.features.runs.hooks import IS_A_LOTS_NUMBER
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent, RunPurpose
from inspect_svc.features.runs.molds import MoldState, mold_id, mold_of
from inspect_svc.features.runs.queries import (
    active_runs,
    events_in_force,
    is_trial,
    run_with_number,
    standing_of_run,
)
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import ENGINEER_ROLES, Entry, Writer
from inspect_svc.ledger.submissions import id_of_request
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name, Note
from tolerances.names import as_printed, print_key
from tolerances.quality.control_plan import CheckHours
from tolerances.quality.runs import MoldEventKind, RunStanding
from tolerances.record import Cavity

Done = Literal[
    "signed_off", "adjusted", "blocked", "opened", "repair", "sorted", "resin", "note", "ended", "resumed"
]


class RunForm(Model):
    part: Name
    press: Name
    mold: Name = Field(description="A new name adds a mold.")
    resin_lot: Line = ""
    number: Line = Field("", title="Run number", description="Left empty, one is made.")
    check_hours: CheckHours | None = Field(
        None, title="Hours between checks", description="If not the control plan's."
    )
    trial: bool = Field(False, title="A mold trial")
    reason: Note = Field("", description="Needed to depart from the control plan.")


class TrialForm(ReasonForm):
    trial: bool = Field(title="A mold trial")


class RunEventForm(Model):
    kind: Done = Field(title="What was done")
    cavity: Cavity | None = Field(None, description="That was blocked or opened.")
    resin_lot: Line = Field("", description="The new one.")
    reason: Note = Field("", title="Details")


def _free_the_press(tx: Writer, form: RunForm) -> None:
    """One mold on one press has one run at a time, so that no fail is put to the wrong one."""
    same = (print_key(form.press), mold_id(form.part, form.mold))
    for run in (each.run for each in active_runs(tx)):
        doc = run.doc
        if (print_key(doc.press), mold_id(doc.part, doc.mold)) != same:
            continue
        if form.trial or not is_trial(tx, run.id):
            raise Conflict(f"Run {doc.number} is already going with this press and mold. Use it, or end it.")
        tx.append(RunEvent(at=tx.now, part=doc.part, kind="ended"), run.id, "Production began.")


def _number(tx: Writer, form: RunForm) -> str:
    """Give the run its number, which a scan must tell from every other run, lot and part."""
    number = as_printed(form.number)
    if not number:
        return f"R{today(tx):%y%m%d}-{secrets.token_hex(3).upper()}"
    if (
        run_with_number(tx, number)
        or IS_A_LOTS_NUMBER(tx, number)
        or print_key(number) == print_key(form.part)
    ):
        raise Conflict(f"{number} is already the number of a run, a lot or the part. Give this run another.")
    return number


def start_run(tx: Writer, form: RunForm) -> Entry[Run]:
    revision = current_revision(tx, form.part)
    part = revision.part
    _free_the_press(tx, form)
    number = _number(tx, form)
    planned = plan_in_force(tx, part).check_hours
    if planned and form.check_hours not in (None, planned):
        require_leave_to_depart(tx, form.reason)
    if not mold_of(tx, part, form.mold).events:
        record_mold_event(tx, MoldEventForm(part=part.number, mold=form.mold, kind="added"))
    run = Run(
        number=number,
        at=tx.now,
        revision_id=revision.id,
        part=part.number,
        press=as_printed(form.press),
        mold=mold_of(tx, part, form.mold).name,
        resin_lot=form.resin_lot,
        check_hours=form.check_hours or planned,
    )
    entry = tx.append(run, None, form.reason)
    if form.trial:
        tx.append(RunPurpose(trial=True), entry.id)
    return entry


def mark_trial(tx: Writer, form: TrialForm, run_id: UUID) -> Entry[Run]:
    """Say that a run is a mold trial, or is none. Only statistics heed it: its fails still hold its lots."""
    run = tx.get(Run, run_id)
    if is_trial(tx, run_id) == form.trial:
        raise Conflict(f"This run is already {'a' if form.trial else 'no'} mold trial.")
    tx.append(RunPurpose(trial=form.trial), run_id, form.reason)
    return run


def _require_possible(standing: RunStanding, form: RunEventForm) -> None:
    if form.kind == "resumed" and not standing.ended:
        raise Conflict("This run has not ended.")
    if standing.ended and form.kind not in ("resumed", "sorted", "note"):
        raise Conflict("This run has ended. Choose another.")
    if form.kind == "signed_off" and not standing.may_sign_off:
        if standing.signed_off:
            raise Conflict("The first shot is already signed off.")
        raise Conflict("A first shot is signed off once a piece from each open cavity is good.")
    if form.kind == "sorted" and standing.signed_off and not standing.holds:
        raise Conflict("No check of this run has failed, so nothing is suspect.")
    if form.kind == "resin" and not form.resin_lot:
        raise InputError("Give the new resin lot.")
    if form.kind in ("adjusted", "sorted", "note") and not form.reason:
        raise InputError("Under Details, say in a few words what was done.")


def record_run_event(tx: Writer, form: RunEventForm, run_id: UUID) -> Entry[Run]:
    run = tx.get(Run, run_id)
    doc, event_id = run.doc, id_of_request()
    if tx.has(event_id):
        return run
    _require_possible(standing_of_run(tx, run), form)
    if form.kind in ("blocked", "opened", "repair"):
        of_mold = MoldEventForm(
            part=doc.part, mold=doc.mold, kind=form.kind, cavity=form.cavity, reason=form.reason
        )
        record_mold_event(tx, of_mold)
    else:
        resin_lot = form.resin_lot if form.kind == "resin" else ""
        tx.append(
            RunEvent(at=tx.now, part=doc.part, kind=form.kind, resin_lot=resin_lot),
            run_id,
            form.reason,
            event_id,
        )
    return run


def retract_run_event(tx: Writer, form: ReasonForm, event_id: UUID) -> Entry[Run]:
    """Take back an event of a run. The event stays in the history, and counts for nothing."""
    event = tx.get(RunEvent, event_id)
    if event not in events_in_force(tx, event.subject):
        raise Conflict("This entry is already taken back.")
    retraction = RunEvent(at=tx.now, part=event.doc.part, kind="retracted", retracts=event_id)
    tx.append(retraction, event.subject, form.reason)
    return tx.get(Run, event.subject)


class MoldEventForm(Model):
    part: Name
    mold: Name
    kind: MoldEventKind = Field(title="What was done")
    cavity: Cavity | None = None
    cavities: Cavity | None = Field(None, title="Number of cavities", description="If not as the part says.")
    reason: Note = Field("", title="Details")


def _require_possible_for_mold(mold: MoldState, form: MoldEventForm) -> None:
    cavities = form.cavities or mold.cavities
    if form.kind == "added" and mold.events and cavities == mold.cavities:
        raise Conflict(f"Mold {mold.name} is already on record.")
    if form.kind != "added" and not mold.events:
        raise NotFound(f"{form.part} has no mold {form.mold}. Check the name, or add it.")
    if form.cavity and form.cavity > cavities:
        raise InputError(f"The mold has {cavities} cavities. Choose one of them.")
    if form.kind in ("blocked", "opened"):
        if form.cavity is None:
            raise InputError("Say which cavity.")
        if (form.cavity in mold.blocked) == (form.kind == "blocked"):
            raise Conflict("That cavity is so already. Check its number.")
        if form.kind == "blocked" and mold.open_cavities == (form.cavity,):
            raise Conflict("That is the last open cavity. End the run instead.")
    if form.kind in ("repair", "maintenance") and not form.reason:
        raise InputError("Under Details, say in a few words what was done.")


def record_mold_event(tx: Writer, form: MoldEventForm) -> Entry[MoldEvent]:
    event_id = id_of_request()
    if earlier := tx.find(MoldEvent, event_id):
        return earlier
    part = current_revision(tx, form.part).part
    mold = mold_of(tx, part, as_printed(form.mold))
    if not mold.name:
        raise InputError("The mold's name has nothing that prints. Retype it.")
    _require_possible_for_mold(mold, form)
    if form.cavities not in (None, mold.cavities) and tx.actor.role not in ENGINEER_ROLES:
        raise Conflict("Only an engineer may change a mold's number of cavities. To stop one, block it.")
    event = MoldEvent(
        at=tx.now,
        part=part.number,
        mold=mold.name,
        kind=form.kind,
        cavity=form.cavity,
        cavities=form.cavities,
    )
    return tx.append(event, mold.id, form.reason, event_id)
