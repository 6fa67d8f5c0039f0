"""All that is on record about one run, put together for its pages."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any
from uuid import UUID

from inspect_svc.features.parts.control_plans import plan_versions
from inspect_svc.features.parts.queries import current_revision, revision_of
from inspect_svc.features.runs.checks import turn_of_run
from inspect_svc.features.runs.hooks import LOTS_OF_RUN, SUSPECT_LOTS
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent
from inspect_svc.features.runs.molds import MoldState, mold_of
from inspect_svc.features.runs.plans import departs_from_plan, plan_of_run
from inspect_svc.features.runs.queries import events_in_force, resin_lot_of, standing_of_run
from inspect_svc.features.runs.shots import checks_of, shot_records, shot_tally
from inspect_svc.ledger.entries import Entry, Reader
from reports.wording import checks_text
from tolerances.part import Part
from tolerances.quality.control_plan import ControlPlan
from tolerances.quality.rotation import Turn
from tolerances.quality.runs import Check, Hold, RunStanding, RunState, state_at
from tolerances.record import PieceRecord

_WORDS = {
    "signed_off": "First shot signed off",
    "adjusted": "Process adjusted",
    "sorted": "Suspect parts sorted",
    "resin": "Resin lot changed",
    "note": "Note",
    "ended": "Run ended",
    "resumed": "Run resumed",
    "retracted": "An entry was taken back",
    "added": "Mold added",
    "blocked": "Cavity blocked",
    "opened": "Cavity opened",
    "repair": "Mold repaired",
    "maintenance": "Mold serviced",
}


@dataclass(frozen=True)
class Happened:
    id: UUID
    at: datetime
    what: str
    who: str
    why: str
    may_retract: bool = False
    retracted: bool = False


@dataclass(frozen=True)
class RunSummary:
    run: Entry[Run]
    part: Part
    mold: MoldState
    resin_lot: str
    standing: RunStanding
    state: RunState
    checks: list[Check]  # oldest first
    lots: list[Entry[Any]]
    suspects: list[tuple[Hold, list[Entry[Any]]]]  # the holds that are not settled
    history: list[Happened]  # the latest first
    superseded_by: Part | None
    plan: ControlPlan  # that it follows, or followed at its end
    departs: bool  # an engineer gave it an interval of its own
    turn: Turn  # what a check that began now would ask for

    @property
    def next_cavities(self) -> tuple[int, ...]:
        """List the cavities of a check that began now, in the order of their pieces."""
        return self.turn.asked

    @property
    def awaits_cold_check(self) -> bool:
        return self.standing.awaits_cold_check

    @property
    def awaiting_cold(self) -> list[Check]:
        """List the latest hot checks that have no whole cold re-check.

        The oldest that can lift a hold comes last, since it is the first to be cold and must stay on offer.
        """
        done = {check.rechecks for check in self.checks if check.complete and not check.provisional}
        hot = [each for each in self.checks if each.provisional and not each.rechecks and each.id not in done]
        answers = self.standing.hold.hot_answers if self.standing.hold else ()
        first = next((each for each in hot if each.id in answers), None)
        return sorted(hot, key=lambda each: each is first)[-3:]


def happened(entry: Entry[Any]) -> Happened:
    doc = entry.doc
    details = (
        (doc.cavity, doc.cavities and f"{doc.cavities} cavities")
        if isinstance(doc, MoldEvent)
        else (doc.resin_lot,)
    )
    what = ": ".join([_WORDS[doc.kind], *(str(each) for each in details if each)])
    return Happened(entry.id, doc.at, what, entry.who, entry.why)


def _history(view: Reader, run: Entry[Run], mold: MoldState, standing: RunStanding) -> list[Happened]:
    in_force = events_in_force(view, run.id)
    end = max(each.doc.at for each in in_force if each.doc.kind == "ended") if standing.ended else view.now
    found = [Happened(run.id, run.doc.at, "Run started", run.who, run.why)]
    for entry in view.about(RunEvent, run.id):
        stands = entry in in_force
        retracted = not stands and entry.doc.kind != "retracted"
        found.append(replace(happened(entry), may_retract=stands, retracted=retracted))
    found += [happened(entry) for entry in mold.events if run.doc.at < entry.doc.at <= end]
    found += [
        Happened(
            each.id,
            each.at,
            f"Control plan changed: {checks_text(plan_of_run(view, run, each.at)) or 'no timed checks'}",
            each.who,
            each.why,
        )
        for each in plan_versions(view, run.doc.part)
        if run.doc.at < each.at <= end
    ]
    found += [
        Happened(run.id, hold.lifted_at, "Hold lifted by a good check", "", "")
        for hold in standing.holds
        if hold.lifted_at
    ]
    return sorted(found, key=lambda each: each.at)[::-1]


def superseded_by(view: Reader, run: Entry[Run]) -> Part | None:
    """Give the part that is now in force, if the run began with another revision. The run keeps its own."""
    current = current_revision(view, run.doc.part)
    return None if current.id == run.doc.revision_id else current.part


def summarize_run(view: Reader, run_id: UUID) -> RunSummary:
    run = view.get(Run, run_id)
    part = revision_of(view, run.doc.revision_id).part
    standing = standing_of_run(view, run)
    mold = mold_of(view, part, run.doc.mold)
    lots = LOTS_OF_RUN(view, run_id)
    suspects = []
    for hold in standing.holds:
        taken_in = SUSPECT_LOTS(view, lots, standing, hold)
        if taken_in or not hold.is_settled:
            suspects.append((hold, taken_in))
    return RunSummary(
        run=run,
        part=part,
        mold=mold,
        resin_lot=resin_lot_of(view, run),
        standing=standing,
        state=state_at(standing.settled_state, standing.due_at, view.now),
        checks=checks_of(view, run_id),
        lots=lots,
        suspects=suspects,
        history=_history(view, run, mold, standing),
        superseded_by=None if standing.ended else superseded_by(view, run),
        plan=plan_of_run(view, run, standing.ended_at),
        departs=departs_from_plan(view, run),
        turn=Turn(()) if standing.ended else turn_of_run(view, run, part, standing),
    )


def counted_in(view: Reader, check: Check) -> list[PieceRecord]:
    """List a check's records that count, as far as this computer has them."""
    records = [entry.doc for entry in shot_records(view, check.id)]
    if not records or records[0].shot is None:
        return []
    counted = {roll.id for roll in shot_tally(view, records[0].shot, records[0].part).counted.values()}
    return [record for record in records if record.id in counted]


def fails_of(view: Reader, check: Check) -> list[PieceRecord]:
    return (
        [record for record in counted_in(view, check) if record.verdict == "fail"] if check.failed_at else []
    )
