"""What is to be rolled, and all that the records say about it."""

from dataclasses import dataclass, replace
from typing import Annotated, Any
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.benches.work import BenchWork, bench_plan, bench_work
from inspect_svc.features.equipment.masters import master_conditions, master_on_the_bench
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import (
    equipment_named,
    unfit_sentences,
)
from inspect_svc.features.inspections.bench_conditions import bench_conditions
from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import (
    cavities_of_lot,
    decision_in_force,
    is_canceled,
    lot_numbered,
)
from inspect_svc.features.nonconformances.queries import lot_returned_from
from inspect_svc.features.parts.queries import PartRevision, current_revision, revision_of
from inspect_svc.features.runs.checks import ShotInHand, latest_shot, named_shot, new_shot
from inspect_svc.features.runs.molds import mold_of, molds_of
from inspect_svc.features.runs.queries import run_numbered
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.queries import station_named, turning_of, valid_setting
from inspect_svc.features.studies.models import GaugeStudy
from inspect_svc.features.studies.queries import study_of
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.days import hours_between
from tolerances.drawing import Newtons, Size
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.model import Line, Note
from tolerances.part import Part
from tolerances.record import BenchSetting, Cavity, Named, Piece, Record, StudyStep
from tolerances.rolling.conditions import Conditions, Turning
from tolerances.temperature import Scale, in_celsius
from tolerances.units import to_mm

_HOT = 55  # °C
Degrees = Annotated[float, Field(ge=-500, le=500)]


class Job(Turning):
    """Name a part, a lot, a run or a study; the rest is optional. Lengths are in the part's unit."""

    part: Line = Field("", description="The part number. Its latest approved revision is used.")
    lot: Line = Field("", description="The lot number.")
    run: Line = Field("", description="The run's number. The piece joins its check, or starts the next.")
    shot: UUID | None = Field(
        None, description="Of a run: the check that it belongs to. Make one up to start one."
    )
    rechecks: UUID | None = Field(
        None, description="Of a run: the hot check whose pieces, now cold, these are."
    )
    study: StudyStep | None = None
    returned: UUID | None = Field(
        None,
        title="Returned from lot",
        description="For a gear that came back: its lot's nonconformance report.",
    )
    feature: Line = Field("", description="Of a compound gear.")
    piece: Piece | None = Field(None, description="Of the lot's sample. Leave it out for the next one.")
    cavity: Cavity | None = None
    serial: Line = Field("", description="Ties together the features of one compound gear.")
    station: Line = Field("", description="Gives the gauge and the bench setting.")
    master: Line = Field("", description="Needed only if several suit the part.")
    gauge: Line = ""
    zero: Size | None = Field(None, description="The center distance at which the gauge reads zero.")
    invert: bool = Field(False, title="Readings fall as center distance grows")
    judge_size: bool = Field(True, title="Judge size")
    part_temperature: Degrees | None = Field(None, description="If not 20 °C (68 °F).")
    room_temperature: Degrees | None = Field(None, description="If not 20 °C (68 °F).")
    temperature_unit: Scale = Field("C", title="Temperatures in")
    hot_part: bool = Field(False, title="The part really is over 55 °C")
    humidity: Annotated[float, Field(ge=0, le=100)] | None = Field(None, title="Humidity, %")
    hours_since_molding: Annotated[float, Field(ge=0, le=1e6)] | None = Field(
        None, description="A lot gives its own."
    )
    test_load: Newtons | None = Field(None, title="Test load, N", description="If not the bench setting's.")
    take_out_master: bool = Field(False, title="Take the master's runout out, or call the roll invalid")
    marked_start: bool = Field(False, title="The roll starts at the marked tooth")
    replaces: UUID | None = Field(None, description="The record that this one corrects.")
    reason: Note = Field("", description="Needed to replace a fail or correct a record.")

    @property
    def subject(self) -> str:
        """Say what it is about; empty if nothing."""
        if self.study:
            return f"study {self.study.id}"
        if self.returned:
            return f"returned {self.returned}"
        if self.run:
            return f"run {self.shot}"
        return self.lot or self.part


def require_meant(job: Job) -> None:
    """Refuse a likely slip in a job that a person typed.

    A room's temperature in °F, taken for °C, passes an oversize gear.
    """
    if job.temperature_unit == "C" and (job.part_temperature or 0) > _HOT and not job.hot_part:
        raise InputError(
            "That part is too hot to hold. If the number is °F, say so; else tick that it is so hot."
        )


@dataclass(frozen=True)
class Setup:
    revision: PartRevision
    feature: Feature
    conditions: Conditions
    lot: Entry[Lot] | None
    station: Entry[Station] | None
    master: Entry[Equipment] | None
    gauge: Entry[Equipment] | None
    setting: BenchSetting | None
    shot: ShotInHand | None = None
    returned: Named | None = None
    bench: BenchWork | None = None


def subject_of(view: Reader, job: Job) -> tuple[PartRevision, Entry[Lot] | None, str]:
    """Give the revision, the lot and the feature's name that a job is about."""
    if job.returned:
        doc = lot_returned_from(view, job.returned).doc
        if (
            job.lot
            or job.run
            or job.study
            or job.replaces
            or job.part.casefold() not in ("", doc.part.casefold())
        ):
            raise InputError(
                f"A returned gear belongs to its report on lot {doc.number} alone. Leave out the rest."
            )
        return revision_of(view, doc.revision_id), None, job.feature
    if job.run:
        run = run_numbered(view, job.run)
        if job.lot or job.study or job.replaces or job.part.casefold() not in ("", run.doc.part.casefold()):
            raise InputError(
                f"A piece of a check belongs to its run of {run.doc.part} alone. Leave out the rest."
            )
        revision = revision_of(view, run.doc.revision_id)
        if view.disowned and not revision.approval:
            raise Conflict("The server no longer has this run's revision. Tell an engineer.")
        return revision, None, job.feature
    if job.shot or job.rechecks:
        raise InputError("A shot belongs to a run. Name the run.")
    if job.study:
        study = bench_plan(view, job.study.id) or study_of(view, job.study.id)
        if job.lot or (isinstance(study, GaugeStudy) and not study.steps):
            raise InputError("This study takes no such roll. Leave out the lot, or choose a guided study.")
        return revision_of(view, study.revision_id), None, study.feature
    if job.lot:
        lot = lot_numbered(view, job.lot)
        if job.part and job.part.casefold() != lot.doc.part.casefold():
            raise InputError(f"Lot {lot.doc.number} is of part {lot.doc.part}. Leave out the part.")
        return revision_of(view, lot.doc.revision_id), lot, job.feature
    if not job.part:
        raise InputError("Name the part, the lot or the run.")
    return current_revision(view, job.part), None, job.feature


def returned_of(view: Reader, job: Job) -> Named | None:
    return (
        Named(id=job.returned, name=lot_returned_from(view, job.returned).doc.number)
        if job.returned
        else None
    )


def _turning(job: Job, station: Entry[Station] | None) -> dict[str, Any]:
    """Say how the gear is turned.

    A job's own way of turning replaces its station's, but the gauge stays as slow as it is.
    """
    usual = turning_of(station.doc).stated if station else {}
    if job.has_angles or job.index_pulse:
        usual = {name: usual[name] for name in ("one_way", "response_time") if name in usual}
    slowest = max(usual.get("response_time", 0), job.response_time or 0)
    return usual | job.stated | {"response_time": slowest or None}


def shot_for(view: Reader, job: Job, part: Part, name: str) -> ShotInHand | None:
    """Find the check of a run that the job's piece belongs to.

    A piece that its check has already starts the next check, unless a reason says that it is the same piece.
    """
    if not job.run:
        return None
    run = run_numbered(view, job.run)
    if job.shot:
        return named_shot(view, run, part, job.shot, job.rechecks)
    latest = latest_shot(view, run, part, job.rechecks)
    again = bool(job.reason and (job.cavity or job.piece))
    if latest and (again or not latest.has(name, job.cavity, job.piece)):
        return latest
    return new_shot(view, run, part, job.rechecks)


def place_in_shot(shot: ShotInHand, name: str, job: Job) -> tuple[int, int]:
    """Give the piece and its cavity."""
    cavity = shot.cavity_for(name, job.cavity, job.piece)
    counted = shot.sample.counted.get((shot.piece_of(cavity), name))
    if counted and counted.verdict == "fail" and not job.reason:
        raise InputError("This piece failed. Give the reason for inspecting it again.")
    return shot.piece_of(cavity), cavity


def hours_since_molding(
    view: Reader, job: Job, lot: Entry[Lot] | None, shot: ShotInHand | None
) -> float | None:
    if molded_at := (lot and lot.doc.molded_at) or (shot and shot.molded_at):
        return max(0.0, round(hours_between(molded_at, view.now), 4))
    return job.hours_since_molding


def require_cavity(view: Reader, job: Job, part: Part, lot: Entry[Lot] | None) -> None:
    """Refuse a cavity that the piece cannot have come from. A run's check knows its own cavities."""
    most = max(part.mold.cavities, *cavities_of_lot(lot, part))
    if job.run or (job.cavity or 1) <= most:
        return
    # A mold may have more cavities than its part says. A piece whose mold is not named may be from any.
    molds = [mold_of(view, part, lot.doc.mold)] if lot and lot.doc.mold else molds_of(view, part)
    most = max([most, *(mold.cavities for mold in molds)])
    if (job.cavity or 1) <= most:
        return
    if most == 1:
        raise InputError(
            "The mold has one cavity. Leave the cavity out, or have an engineer record how many the mold has."
        )
    raise InputError(f"The mold has {most} cavities. Choose one of them.")


def prepare(view: Reader, job: Job) -> Setup:
    revision, lot, feature_name = subject_of(view, job)
    if job.study and feature_name in (each.name for each in revision.part.further):
        raise Conflict("This study is not of a roll. Press Measure.")
    feature = revision.feature(feature_name)
    part = revision.part
    station = station_named(view, job.station) if job.station else None
    bench = bench_work(view, job.study, station)
    if bench and bench.master_id:
        master: Entry[Equipment] | None = view.latest(Equipment, bench.master_id)
    else:
        master = master_on_the_bench(view, job.master, feature)
    gauge = equipment_named(view, "gauge", job.gauge) if job.gauge else None
    if station:
        if job.zero or job.invert or (gauge and gauge.subject != station.doc.gauge_id):
            raise InputError(
                "A station has its own gauge and bench setting. Leave out gauge, zero and invert."
            )
        gauge = view.latest(Equipment, station.doc.gauge_id)
    shot = shot_for(view, job, part, feature.name)
    if master is None and (lot or shot or station):
        raise InputError("No master on record suits this part. Have an engineer add it under Equipment.")
    if (lot or shot) and gauge is None:
        raise InputError("A lot's or a run's record must name its gauge. Choose the gauge or the station.")
    if (lot or shot) and not job.judge_size and feature.limits.testing_radius:
        raise InputError("A lot or a run is judged on its size too. Turn size back on.")
    require_cavity(view, job, part, lot)
    if job.zero and to_mm(job.zero, feature.units) > 10_000:
        raise InputError("The zero is far too large. Check its decimal point and unit.")
    setting = valid_setting(view, station, part.number, feature.name) if station else None
    blocks = view.last(Equipment, setting.blocks.id) if setting and setting.blocks else None
    conditions = Conditions(
        zero=setting.zero if setting else job.zero and to_mm(job.zero, feature.units),
        invert=setting.invert if setting else job.invert,
        hours_since_molding=hours_since_molding(view, job, lot, shot),
        uncertainty=gauge.doc.uncertainty if gauge else None,
        unfit_equipment=unfit_sentences(view, [each for each in (master, gauge, blocks) if each], view.now),
        **_turning(job, station),
        **master_conditions(view, master, feature, view.now),
        test_load=job.test_load or (setting and setting.test_load),
        part_temperature=in_celsius(job.part_temperature, job.temperature_unit, "part"),
        room_temperature=in_celsius(job.room_temperature, job.temperature_unit, "room"),
        **job.model_dump(include={"judge_size", "humidity", "marked_start", "take_out_master"}),
    )
    conditions = conditions.model_copy(
        update=bench_conditions(view, feature, conditions, bench, station, gauge, master)
    )
    returned = returned_of(view, job)
    return Setup(revision, feature, conditions, lot, station, master, gauge, setting, shot, returned, bench)


def check_wanted(view: Reader, job: Job, setup: Setup) -> None:
    """Refuse a roll that could not count. One that is already made is kept and flagged instead."""
    if job.replaces:
        earlier = view.get(Record, job.replaces).doc
        if setup.lot or earlier.lot:
            raise InputError(
                "A lot's roll is replaced by rolling its piece again. Name the lot and the piece."
            )
        if not job.reason or earlier.part.number != setup.revision.part.number:
            raise InputError("A correction is of the same part, and needs a reason. Check both.")
    if setup.bench and setup.bench.over:
        raise Conflict(setup.bench.over)
    if setup.shot:
        place_in_shot(setup.shot, setup.feature.name, job)
    if setup.lot is None:
        return
    require_wanted_in_lot(view, setup.lot, setup.feature.name, job)


def require_open(view: Reader, lot: Entry[Lot]) -> None:
    if is_canceled(view, lot.id):
        raise Conflict("This lot was canceled. Choose another.")
    if decision_in_force(view, lot.id):
        raise Conflict("This lot has been decided. Choose another.")
    if lot.seq in view.disowned:
        raise Conflict("The server no longer has this lot. Tell an engineer.")


def require_wanted_in_lot(view: Reader, lot: Entry[Lot], name: str, job: Job) -> None:
    """Refuse a piece that the lot cannot take. `name` is the feature to roll, or the characteristic to measure."""
    require_open(view, lot)
    sample = running_tally(view, lot)
    if job.piece is None and sample.next_piece(name) is None:
        if name in sample.further:
            raise Conflict("This characteristic is done. To measure a piece again, name the piece.")
        if any(map(sample.next_piece, sample.features)):
            raise Conflict("This feature is done. Scan the lot again for the next one.")
        if sample.unmeasured:
            raise Conflict("The rolls are done. Press Measure for the rest of the drawing.")
        if sample.unsampled and len(sample.names) > 1:
            raise Conflict(
                "An open cavity has given no piece. Have an engineer void one piece's records, and take a new one."
            )
        if sample.unsampled:
            raise Conflict(
                "An open cavity has given no piece. Redo a piece, from the cavity that the screen names."
            )
        raise Conflict("The sample is complete.")
    if job.piece and job.piece > sample.plan.sample_size:
        raise InputError("The sample has no such piece. Check its number.")
    counted = sample.counted.get((job.piece or 0, name))
    # Floor PCs number their pieces apart, so this number may be on another gear there.
    if counted and view.replica and not view.has(counted.id):
        raise InputError("This piece was rolled at another station. Check its number.")
    if job.piece and not sample.may_be_from(job.piece, name, job.cavity):
        raise InputError("This piece is on record from another cavity. Check its number and its cavity.")
    if job.piece is None and sample.piece_for(name, job.cavity) is None:
        raise InputError("The pieces that are left are on record from other cavities. Check the cavity.")
    if counted and counted.verdict == "fail" and not job.reason:
        raise InputError("This piece failed. Give the reason for inspecting it again.")
    if counted and counted.ever_failed:
        offered = replace(counted, cavity=job.cavity, serial=job.serial.casefold())
        if counted.is_another_gear_than(offered):
            raise InputError(
                "A failed piece is rolled again as itself, from its own cavity. Void a wrong entry."
            )
