"""What a station is to roll next."""

from dataclasses import dataclass

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.store.documents import GaugeStudy, Lot
from inspect_svc.store.indexes import lot_tally
from inspect_svc.store.ledger import Reader
from inspect_svc.workflows.fitness import wear_state
from inspect_svc.workflows.jobs import Job, Setup, check_wanted, prepare, study_of, subject_of
from inspect_svc.workflows.studies import study_state
from tolerances.record import StudyStep


@dataclass(frozen=True)
class Next:
    job: Job  # with its cavity and its place in a study
    setup: Setup
    piece: int | None = None
    of: int | None = None


def job_for_scan(view: Reader, text: str, keeping: Job) -> Job:
    """The lot or the part that `text` names. The room's conditions carry over."""
    conditions = keeping.model_dump(include={"station", "part_temperature", "room_temperature", "humidity"})
    job = Job(**conditions, **{"lot" if view.labeled(Lot, text) else "part": text})
    try:
        return with_feature(view, job)
    except NotFound:
        raise NotFound(
            "No lot or approved part has this number. Scan it again, or choose from the list."
        ) from None


def with_feature(view: Reader, job: Job) -> Job:
    """A compound gear's job begins with the first feature that is still to roll."""
    revision, lot, feature = subject_of(view, job)
    names = [each.name for each in revision.part.features]
    left = [name for name in names if lot is None or lot_tally(view, lot).next_piece(name)]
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
    """Refuses, with the reason, if nothing is to be rolled."""
    setup = prepare(view, job)
    check_wanted(view, job, setup)
    cavities = setup.revision.part.mold.cavities
    if job.study:
        return Next(job.model_copy(update={"study": _next_step(view, job.study, setup)}), setup)
    if setup.lot is None:
        return Next(job.model_copy(update={"cavity": job.cavity or (last_cavity or 0) % cavities + 1}), setup)
    sample, name = lot_tally(view, setup.lot), setup.feature.name
    again = sample.counted.get((job.piece or 0, name))
    cavity = job.cavity or (again.cavity if again else None) or sample.next_cavity(name, cavities)
    piece = job.piece or sample.next_piece(name)
    return Next(job.model_copy(update={"cavity": cavity}), setup, piece, sample.plan.sample_size)
