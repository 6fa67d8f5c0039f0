"""What a bench check or a check gear asks of the roll that is about to be made, and of the one just made."""

from dataclasses import dataclass
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.benches.checks import check_state
from inspect_svc.features.benches.models import BenchCheck, CheckGear, CheckOut
from inspect_svc.features.benches.queries import last_good, was_rolled_before
from inspect_svc.features.records.actions import append_inspection
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.bench_check.check_gear import CheckLimit, broken
from tolerances.bench_check.steps import Snag
from tolerances.characteristics import ROLLED
from tolerances.record import Record, StudyStep
from tolerances.units import Unit, format_length


@dataclass(frozen=True)
class BenchWork:
    step: StudyStep
    master_id: UUID | None  # if it must be one
    judges_size: bool
    steps: int = 1
    snag: Snag | None = None
    over: str = ""  # why it takes no more rolls


def bench_plan(view: Reader, study_id: UUID) -> BenchCheck | CheckGear | None:
    found: Entry[BenchCheck | CheckGear] | None = view.find(BenchCheck, study_id) or view.last(
        CheckGear, study_id
    )
    return found.doc if found else None


def bench_work(view: Reader, study: StudyStep | None, station: Entry[Station] | None) -> BenchWork | None:
    """Say which roll comes next, if `study` is a bench check or a check gear."""
    plan = bench_plan(view, study.id) if study else None
    if study is None or plan is None:
        return None
    own = plan.station_id if isinstance(plan, CheckGear) else plan.station.id
    if station is None or station.subject != own:
        raise Conflict("This check is of another bench. Roll it at its own station.")
    if isinstance(plan, CheckGear):
        step = StudyStep(id=study.id, gear=plan.name, kind="check_gear")
        return BenchWork(step, None, plan.size, over="" if plan.active else "This check gear is out of use.")
    if station.doc.gauge_id != plan.gauge.id:
        raise Conflict("The station has another gauge now. Have an engineer start a new bench check.")
    state = check_state(view, study.id)
    step = state.coming or StudyStep(id=study.id, gear="usual", trial=len(plan.ways) + 1, kind="bench_check")
    over = "" if state.is_open else "The bench check needs no more rolls. Tell an engineer."
    return BenchWork(step, plan.master.id, False, len(plan.ways), state.snag, over)


def file_bench_roll(tx: Writer, record: Record, step: StudyStep, packed: bytes | None) -> Entry[Record]:
    """Save a roll of a bench check or a check gear. One that is out of its limits starts a look-back."""
    # What a floor PC has measured is always kept.
    if record.origin != "gauge" and was_rolled_before(tx, record):
        raise Conflict("These very readings are on record already. Roll the gear again.")
    gear = tx.last(CheckGear, step.id)
    outside = broken(gear.doc.limits, record) if gear and gear.doc.limits else None
    step = step.model_copy(update={"within": None if outside is None else not outside})
    entry = append_inspection(tx, record.model_copy(update={"study": step}), packed)
    # The server judges it again, and is the one to keep look-backs.
    if outside and gear and record.station and record.gauge and not tx.replica:
        out = CheckOut(
            check_gear=gear.named,
            station=record.station,
            record_id=record.id,
            record_seq=entry.seq,
            at=record.at,
            found=_found(outside, record.part.units),
            last_good=last_good(tx, gear, entry.seq),
        )
        tx.append(out, record.gauge.id)
    return entry


def _found(outside: list[tuple[CheckLimit, float]], units: Unit) -> str:
    return " ".join(
        f"{ROLLED[limit.name].title} was {format_length(value, units)}, against "
        f"{format_length(limit.reference, units, named=False)} ± {format_length(limit.tolerance, units)}."
        for limit, value in outside
    )
