"""Ask the ledger where a station's work stands, and what is next."""

from dataclasses import replace

from inspect_svc.features.inspections.roll_setup import subject_of
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.ledger.entries import Reader
from inspect_svc.station.next_piece import lot_now, plan_next, run_now
from inspect_svc.station.pieces import pieces_now
from inspect_svc.station.states import LookedAhead, State
from tolerances.errors import InputError


def outlook(view: Reader, state: State, last_cavity: int | None) -> LookedAhead:
    job = state.wanted
    due = tuple(each.run.doc.press for each in active_runs(view) if each.state == "due")
    found = LookedAhead(state.job, state.redo, due, last=state.last)
    if not job.subject:
        return found
    try:
        # Step by step, so that the screen still shows the lot when its next piece is refused.
        found = replace(found, pieces=pieces_now(view, state.recent))
        found = replace(found, lot=lot_now(view, job), run=run_now(view, job))
        found = replace(found, has_further=bool(subject_of(view, job)[0].part.further))
        return replace(found, next=plan_next(view, job, last_cavity))
    except InputError as error:
        return replace(found, obstacle=str(error))
