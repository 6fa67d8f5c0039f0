"""A station's live state, and its job."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.inspections.replies import RollResult
from inspect_svc.features.inspections.roll_setup import Job, prepare
from inspect_svc.features.records.new_records import result_document
from inspect_svc.features.runs.queries import run_numbered
from inspect_svc.station.access import benches
from inspect_svc.station.next_piece import job_for_check, with_feature
from inspect_svc.station.replies import LiveLot, LiveProgress, LiveRun, LiveState, LiveTrace, StationTestReply
from inspect_svc.web.access import ENGINEER, OPERATOR, actor, view
from inspect_svc.web.routing import route
from instruments.virtual.samples import Sample
from tolerances.model import Model


class Command(Model):
    """`simulate` rolls such a gear on a virtual bench. Without it, capture is re-armed, as by the pedal."""

    simulate: Sample | None = None
    one_way: bool | None = Field(None, description="The answer, while the phase is asking.")


@route("POST /stations/<uuid:station_id>/test", ENGINEER, tag="stations")
def test_station(station_id: UUID) -> StationTestReply:
    """Test whether the gauge answers."""
    works, message = benches().test(station_id)
    return StationTestReply(works=works, message=message)


@route("GET /stations/<uuid:station_id>/live", OPERATOR, tag="stations")
def get_live_state(station_id: UUID) -> LiveState:
    """Get what the station is doing, the trace so far in mm, and its last verdict."""
    state = benches().of(station_id)[0].state
    progress = state.progress
    roll = state.roll or progress.roll
    trace = None
    if roll and roll.angles is not None:
        trace = LiveTrace(angles=roll.angles.tolist(), values=roll.values.tolist())
    return LiveState(
        phase=state.phase,
        message=state.fault or state.obstacle,
        reading=state.reading,
        gauge_warnings=state.gauge_warnings,
        lot=LiveLot.model_validate(state.lot, from_attributes=True) if state.lot else None,
        run=LiveRun.model_validate(state.run, from_attributes=True) if state.run else None,
        piece=state.next.piece if state.next else None,
        cavity=state.next.job.cavity if state.next else None,
        progress=LiveProgress.model_validate(progress, from_attributes=True),
        trace=trace,
        result=RollResult(id=state.result.id, **result_document(state.result)) if state.result else None,
    )


@route("PUT /stations/<uuid:station_id>/job", OPERATOR, body=Job, tag="stations")
def set_job(job: Job, station_id: UUID) -> LiveState:
    """Tell the station what to roll. It then captures gear after gear, in this token's name."""
    console = benches().of(station_id)[0]
    if job.run and not job.shot:
        job = job.model_copy(
            update={"shot": job_for_check(view(), run_numbered(view(), job.run), job.rechecks).shot}
        )
    job = with_feature(view(), job.model_copy(update={"station": console.station.doc.name}))
    prepare(view(), job)
    console.set_job(job, actor(), take_over=True)
    return get_live_state(station_id)


@route("POST /stations/<uuid:station_id>/next", OPERATOR, body=Command, tag="stations")
def next_gear(command: Command, station_id: UUID) -> LiveState:
    """Move on to the next gear, answer the station's question, or simulate a roll."""
    bench = benches().of(station_id)[1]
    if bench is None:
        raise Conflict("This station has a plain dial. Post its readings to /inspections.")
    if command.simulate:
        bench.simulate(command.simulate)
    elif command.one_way is not None:
        bench.answer(command.one_way)
    elif benches().of(station_id)[0].state.phase == "asking":
        # A program that only moves on to the next gear has vouched for nothing.
        bench.answer(False)
    else:
        bench.arm()
    return get_live_state(station_id)
