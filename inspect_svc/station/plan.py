"""What a station is to roll next."""

from dataclasses import dataclass
from uuid import UUID

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.station.conditions import conditions_of
from inspect_svc.store.counting import lot_tally
from inspect_svc.store.documents import GaugeStudy
from inspect_svc.store.ledger import Reader
from inspect_svc.store.lots import listed_lot, lot_with_number
from inspect_svc.workflows.fitness import wear_state
from inspect_svc.workflows.jobs import Job, Setup, check_wanted, prepare, study_of, subject_of
from inspect_svc.workflows.studies import study_state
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
    """Where the station's lot stands."""

    state: LotState
    done: int
    sample_size: int
    failed: int
    id: UUID


def lot_now(view: Reader, job: Job) -> LotNow | None:
    lot = lot_with_number(view, job.lot) if job.lot else None
    row = lot and listed_lot(view, lot.id)
    return LotNow(row.state, row.done, row.sample_size, row.failed, row.id) if row else None


def job_for_scan(view: Reader, text: str, keeping: Job) -> Job:
    """The lot or the part that `text` names. Only the job in hand, scanned again, keeps its conditions."""
    lot = lot_with_number(view, text)
    job = Job(lot=lot.doc.number) if lot else Job(part=text)
    job = job.model_copy(update={"station": keeping.station, "temperature_unit": keeping.temperature_unit})
    if (job.lot, job.part.casefold()) == (keeping.lot, keeping.part.casefold()):
        job = job.model_copy(update=conditions_of(keeping))
    try:
        return with_feature(view, job)
    except NotFound:
        raise NotFound(
            "No lot or approved part has this number. Scan it again, or choose from the list."
        ) from None


def with_feature(view: Reader, job: Job) -> Job:
    """A compound gear's job begins with the first feature that is still to roll."""
    revision, lot, feature = subject_of(view, job)
    if job.study:
        return job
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
    cavity = (
        job.cavity
        or (again.cavity if again else None)
        or sample.next_cavity(name, cavities, setup.lot.doc.rotation)
    )
    piece = job.piece or sample.next_piece(name)
    return Next(job.model_copy(update={"cavity": cavity}), setup, piece, sample.plan.sample_size)
