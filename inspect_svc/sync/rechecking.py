"""The server judges a floor PC's record again, by all that it knows."""

from typing import Any

from inspect_svc.features.benches.checks import budget_conditions
from inspect_svc.features.benches.queries import check_gear_fault
from inspect_svc.features.equipment.masters import master_conditions
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import unfit_sentences
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.queries import find_lot
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import PartRevision, revision_of
from inspect_svc.features.records.new_records import difference_on_recheck
from inspect_svc.features.runs.models import Run
from inspect_svc.features.stations.status import (
    CLOCK_SLACK,
)
from inspect_svc.ledger.entries import Reader
from tolerances.days import hours_between, is_too_soon
from tolerances.measurement import Measurement
from tolerances.part import PRINTED_ONLY, Part
from tolerances.record import Flag, PieceRecord, Record
from tolerances.rolling.trace import Trace


def _too_fresh(lot: Lot, record: PieceRecord) -> bool:
    if lot.molded_at is None:
        return False
    return is_too_soon(record.part.mold.wait_hours, hours_between(lot.molded_at, record.at + CLOCK_SLACK))


def _same_drawing(part: Part, other: Part) -> bool:
    """Compare two parts by what judges a gear.

    A name may have been corrected while the station was offline. And 1.1.0 drops keys of the control table, and those
    about the master's runout and the load, which the server applies when it judges the roll again.
    """
    dropped = {"master": {"runout"}, "quality": {"take_out_master", "test_load"}}
    left_out: dict[str, Any] = dict.fromkeys((*PRINTED_ONLY, "control"), True) | dropped
    left_out["feature"] = {"__all__": dropped}
    return part.model_dump(exclude=left_out) == other.model_dump(exclude=left_out)


def _as_the_server_knows(view: Reader, roll: Record, part: Part) -> Record:
    """Give a roll with what was on record of its part, master and bench when it was made. Its PC may not have heard."""
    roll = roll.model_copy(update={"part": part})
    master = view.last(Equipment, roll.master.id) if roll.master else None
    known = master_conditions(view, master, roll.judged_feature(), roll.at)
    if roll.gauge and not (roll.study and roll.study.kind == "bench_check"):
        known |= budget_conditions(
            view, roll.gauge.id, master.subject if master else None, roll.conditions.response_time, roll.at
        )
    return roll.model_copy(update={"conditions": roll.conditions.model_copy(update=known)})


def _difference(
    view: Reader, record: PieceRecord, trace: Trace | None, revision: PartRevision | None
) -> str | None:
    """Say why the server would not have given this verdict."""
    roll = record if isinstance(record, Record) else None
    lot = record.lot and find_lot(view, record.lot.id)
    approved = revision and revision.approval and _same_drawing(revision.part, record.part)
    limits = revision.approval.doc.limits if revision and revision.approval else {}
    if not approved or (roll and limits.get(roll.feature) != roll.limits):
        return "it was not judged against an approved revision's limits"
    of_its_lot = lot and lot.doc.revision_id == record.revision_id
    if record.lot and (not of_its_lot or (roll and not roll.conditions.judge_size)):
        return "it does not fit its lot"
    run = view.find(Run, record.shot.run.id) if record.shot else None
    if record.shot and not (run and run.doc.revision_id == record.revision_id):
        return "it does not fit its run"
    if lot and not record.provisional and _too_fresh(lot.doc, record):
        return "the wait after molding was not over"
    if isinstance(record, Measurement):
        return record.difference_on_recheck()
    if roll is None or revision is None:
        return None
    return difference_on_recheck(_as_the_server_knows(view, roll, revision.part), trace, is_new=True)


def flags_of(view: Reader, record: PieceRecord, trace: Trace | None) -> list[Flag]:
    """List what the server finds when it checks the record again. It is kept whatever that is."""
    known = record.revision_id and view.last(Revision, record.revision_id)
    revision = revision_of(view, known.subject) if known else None
    flags = []
    difference = _difference(view, record, trace, revision)
    if difference:
        flags.append(
            Flag(code="verdict_differs", message=f"The server does not confirm this verdict: {difference}.")
        )
    if revision and revision.superseded:
        flags.append(Flag(code="superseded", message="Another revision was in force when this roll arrived."))
    used = [record.gauge]
    known_unfit = isinstance(record, Measurement) and record.observed.unfit_equipment
    if isinstance(record, Record):
        used += [record.master, record.setting.blocks if record.setting else None]
        known_unfit = record.conditions.unfit_equipment
    equipment = [entry for named in used if named and (entry := view.last(Equipment, named.id))]
    if not known_unfit:
        for sentence in unfit_sentences(view, equipment, record.at):
            flags.append(Flag(code="unfit_equipment", message=f"This roll does not count: {sentence}"))
    is_production = isinstance(record, Record) and not (record.study or record.conditions.check_gear)
    if (
        is_production
        and record.station
        and (fault := check_gear_fault(view, record.station.id, None, record.at))
    ):
        message = f"This roll does not count: the bench's check gear was {fault}."
        flags.append(Flag(code="unfit_equipment", message=message))
    return flags
