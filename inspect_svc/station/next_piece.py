"""Work out what a station is to roll next."""

from dataclasses import dataclass
from uuid import UUID

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.inspections.roll_setup import (
    Job,
    Setup,
    check_wanted,
    place_in_shot,
    prepare,
    shot_for,
    subject_of,
)
from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import cavities_of_lot, listed_lot, lot_with_number
from inspect_svc.features.lots.search import scanned
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.runs.checks import latest_shot, new_shot
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.queries import listed_run, run_with_number
from inspect_svc.features.runs.shots import checks_of
from inspect_svc.features.studies.models import GaugeStudy
from inspect_svc.features.studies.queries import study_of, study_state, wear_state
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.station.conditions import conditions_of
from tolerances.quality.lots import Tally
from tolerances.quality.runs import Check, RunState
from tolerances.quality.standing import LotState
from tolerances.record import StudyStep


@dataclass(frozen=True)
class Next:
    job: Job  # with its cavity and its place in a study
    setup: Setup
    piece: int | None = None
    of: int | None = None


@dataclass(frozen=True)
class LotNow:
    """This says where the station's lot stands."""

    state: LotState
    done: int
    sample_size: int
    failed: int
    id: UUID


def lot_now(view: Reader, job: Job) -> LotNow | None:
    lot = lot_with_number(view, job.lot) if job.lot else None
    row = lot and listed_lot(view, lot.id)
    return LotNow(row.state, row.done, row.sample_size, row.failed, row.id) if row else None


@dataclass(frozen=True)
class RunNow:
    """This says where the station's run and its check stand."""

    id: UUID
    press: str
    state: RunState
    check: Check | None  # once it has a record


def run_now(view: Reader, job: Job) -> RunNow | None:
    run = run_with_number(view, job.run) if job.run else None
    if run is None:
        return None
    check = next((each for each in checks_of(view, run.id, 20) if each.id == job.shot), None)
    return RunNow(run.id, run.doc.press, listed_run(view, run.id).state, check)


def job_for_check(view: Reader, run: Entry[Run], rechecks: UUID | None = None) -> Job:
    """Make the job for the run's check that is under way, or else for a new check."""
    part = revision_of(view, run.doc.revision_id).part
    shot = latest_shot(view, run, part, rechecks)
    if shot is None or not any(map(shot.sample.next_piece, shot.sample.names)):
        shot = new_shot(view, run, part, rechecks)
    return Job(run=run.doc.number, shot=shot.shot.id, rechecks=rechecks)


def job_for_scan(view: Reader, text: str, keeping: Job) -> Job:
    """Make the job for the lot, the run or the part that `text` names.

    Only the job in hand, scanned again, keeps its conditions.
    """
    found = scanned(view, text)
    if found and (newer := scanned(view, found.doc.number)) and newer.id != found.id:
        raise Conflict(
            "This label is of an earlier lot or run, whose number another has now. Tell an engineer."
        )
    if found and isinstance(found.doc, Lot):
        job = Job(lot=found.doc.number)
    elif found:
        run = view.get(Run, found.id)
        in_hand = run_now(view, keeping) if keeping.run == run.doc.number else None
        unfinished = in_hand and in_hand.check and not in_hand.check.complete
        job = job_for_check(view, run, keeping.rechecks if unfinished else None)
    else:
        job = Job(part=text)
    job = job.model_copy(update={"station": keeping.station, "temperature_unit": keeping.temperature_unit})
    if job.subject.casefold() == keeping.subject.casefold():
        job = job.model_copy(update=conditions_of(keeping))
    try:
        return with_feature(view, job)
    except NotFound:
        raise NotFound(
            "No lot or approved part has this number. Scan it again, or choose from the list."
        ) from None


def sample_of(view: Reader, job: Job) -> Tally | None:
    """Give the tally of the job's check or lot, or None if it has neither."""
    revision, lot, _ = subject_of(view, job)
    shot = shot_for(view, job, revision.part, "") if job.shot else None
    if shot:
        return shot.sample
    return running_tally(view, lot) if lot else None


def with_feature(view: Reader, job: Job) -> Job:
    """Give the job with its feature named. A compound gear begins with the first that is still to roll."""
    revision, _, feature = subject_of(view, job)
    if job.study:
        return job
    names = [each.name for each in revision.part.features]
    sample = sample_of(view, job)
    left = [name for name in names if sample is None or sample.next_piece(name)]
    return job.model_copy(update={"feature": revision.feature(feature or (left or names)[0]).name})


def _next_step(view: Reader, step: StudyStep, setup: Setup) -> StudyStep:
    study = study_of(view, step.id)
    if isinstance(study, GaugeStudy):
        if setup.gauge is None or setup.gauge.subject != study.gauge.id:
            raise Conflict("This study is of another gauge. Roll it at that gauge's station.")
        if coming := study_state(view, step.id).next_step:
            return StudyStep(id=step.id, **dict(coming))
    elif gear := wear_state(view, step.id).next_gear(step.cycles):
        return StudyStep(id=step.id, gear=gear, cycles=step.cycles)
    raise Conflict("Every gear of the study has been rolled.")


def plan_next(view: Reader, job: Job, last_cavity: int | None) -> Next:
    """Choose the next piece and its cavity. Refuse, with the reason, if nothing is to be rolled."""
    setup = prepare(view, job)
    check_wanted(view, job, setup)
    cavities = setup.revision.part.mold.cavities
    if setup.bench:
        return Next(job.model_copy(update={"study": setup.bench.step}), setup)
    if job.study:
        return Next(job.model_copy(update={"study": _next_step(view, job.study, setup)}), setup)
    if setup.shot:
        piece, cavity = place_in_shot(setup.shot, setup.feature.name, job)
        asked = max(piece, setup.shot.sample.wanted(setup.feature.name))
        return Next(job.model_copy(update={"cavity": cavity}), setup, piece, asked)
    if setup.lot is None:
        return Next(job.model_copy(update={"cavity": job.cavity or (last_cavity or 0) % cavities + 1}), setup)
    sample = running_tally(view, setup.lot)
    name = setup.feature.name
    again = sample.counted.get((job.piece or 0, name))
    own = job.cavity
    if again and not own:
        may_change = sample.next_piece(name) is None and not again.ever_failed and len(sample.names) == 1
        own = sample.unsampled[0] if may_change and sample.unsampled else again.cavity
    cavity = own or sample.next_cavity(
        name, cavities_of_lot(setup.lot, setup.revision.part), setup.lot.doc.rotation
    )
    coming = job.piece or sample.piece_for(name, cavity)
    return Next(job.model_copy(update={"cavity": cavity}), setup, coming, sample.plan.sample_size)
