"""The server's side of a floor PC: what it pulls, and what it sends."""

import zlib
from typing import Any
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.benches.checks import budget_conditions
from inspect_svc.features.benches.queries import check_gear_fault
from inspect_svc.features.equipment.masters import master_conditions
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import unfit_sentences
from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.lots.actions import open_lot
from inspect_svc.features.lots.counting import lot_tally, rolls_to_send
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.of_runs import lot_fails
from inspect_svc.features.lots.queries import decision_in_force, find_lot, lot_of
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import PartRevision, revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.new_records import difference_on_recheck
from inspect_svc.features.runs.models import MoldEvent, Run, RunPurpose
from inspect_svc.features.runs.molds import mold_id
from inspect_svc.features.runs.shots import summaries_of
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import (
    CLOCK_SLACK,
    FIRST_SYNC_VERSION,
    HEARD,
    SYNC_VERSION,
    Heard,
    by_the_servers_clock,
)
from inspect_svc.ledger.credentials import secret_of
from inspect_svc.ledger.database import Row
from inspect_svc.ledger.entries import Actor, Reader, entry_of
from inspect_svc.ledger.kinds import all_kinds
from inspect_svc.ledger.store import Store
from inspect_svc.sync.messages import PULL_WINDOW, Catalog, Delivery, FloorEntry, Hello, LotOrder
from inspect_svc.sync.older_stations import can_judge, for_older_station
from inspect_svc.sync.queries import changed_subjects, entry_rows, hash_of
from reports.wording import moment
from tolerances.days import hours_between, is_too_soon
from tolerances.errors import InputError
from tolerances.measurement import Measurement
from tolerances.model import Model
from tolerances.part import PRINTED_ONLY, Part
from tolerances.record import Flag, PieceRecord, Record
from tolerances.rolling.packing import digest, pack
from tolerances.rolling.trace import Trace


def catalog(store: Store, station: Actor, hello: Hello, sync_version: int = 1) -> Catalog:
    with store.write(station) as tx:
        skew = (hello.clock.replace(tzinfo=hello.clock.tzinfo or tx.now.tzinfo) - tx.now).total_seconds()
        # A restored server is yet to be sent older records again.
        clear = hello.waiting == 0 and hello.after_hash == hash_of(tx, hello.after)
        earlier = HEARD.get(tx, station.id)
        clear_at = earlier.clear_at if earlier else None
        status = Heard(
            at=tx.now,
            skew=round(skew, 1),
            edition=sync_version,
            clear_at=tx.now if clear else clear_at,
            **hello.model_dump(include={"waiting", "state", "software"}),
        )
        HEARD.set(tx, status, station.id)
    with store.read() as view:
        head = view.head()
        last = head.seq if head else 0
        upto = min(last, hello.after + PULL_WINDOW)
        kinds = [kind.name for kind in all_kinds() if 0 < kind.sent_to_floor <= max(1, sync_version)]
        rows = entry_rows(view, hello.after, upto, kinds)
        pulled = [each for row in rows if (each := _as_sent(view, row, sync_version))]
        changed = changed_subjects(view, hello.after, upto)
        lots = {each for each in changed if view.find(Lot, each) and not decision_in_force(view, each)}
        runs = {each for each in changed if sync_version > FIRST_SYNC_VERSION and view.find(Run, each)}
        if sync_version <= FIRST_SYNC_VERSION:
            lots = {lot for lot in lots if can_judge(view, view.get(Lot, lot).doc.revision_id)}
        of_lots = (view.find(Lot, each) for each in changed if sync_version >= SYNC_VERSION)
        runs_of_lots = {lot.doc.run.id for lot in of_lots if lot and lot.doc.run}
        return Catalog(
            station_id=station.id,
            key=store.key.public.fingerprint,
            restored=hello.after_hash != hash_of(view, hello.after),
            upto=upto,
            upto_hash=hash_of(view, upto),
            more=upto < last,
            entries=pulled,
            lots={lot: rolls_to_send(lot_tally(view, lot_of(view, lot))) for lot in lots},
            runs={run: summaries_of(view, run) for run in runs},
            lot_fails={run: lot_fails(view, run) for run in runs_of_lots},
            # Only new entries can have changed them, and a floor PC reads them only then.
            pins=_pins(view, station.id) if upto > hello.after else {},
        )


def _as_sent(view: Reader, row: Row, sync_version: int) -> dict[str, Any] | None:
    body = zlib.decompress(row.body).decode()
    if sync_version <= FIRST_SYNC_VERSION:
        older = for_older_station(view, entry_of(Model, row))
        if older is None:
            return None
        body = older.model_dump_json()
    return {name: getattr(row, name) for name in ("id", "kind", "subject", "at", "who", "why")} | {
        "body": body
    }


def _pins(view: Reader, station_id: UUID) -> dict[UUID, str]:
    """Give the hashes of operators' PINs.

    A station that is out of use gets none, though it may still deliver what it holds.
    """
    if not view.signed(Station, station_id)[-1].doc.active:
        return {}
    accounts = {entry.subject: entry.doc for entry in view.signed(Account)}
    badged = (owner for owner, account in accounts.items() if account.active and account.badge)
    return {owner: hashed for owner in badged if (hashed := secret_of(view, owner, "pin"))}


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


def _flags(view: Reader, record: PieceRecord, trace: Trace | None) -> list[Flag]:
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


def _receive_entry(store: Store, author: Actor, sent: FloorEntry) -> UUID:
    document: Any = sent.document
    if isinstance(document, RunPurpose):
        with store.write(author) as tx:
            # A station says it only as it starts a run. Any later word is an engineer's.
            if not tx.last(RunPurpose, sent.subject):
                tx.append(document, sent.subject, "", sent.id)
        return sent.id
    if isinstance(document, MoldEvent):
        fits = sent.subject == mold_id(document.part, document.mold)
    else:
        fits = (sent.subject == sent.id) == isinstance(document, Run)
    if not fits or not 1990 <= document.at.year <= 2200:
        raise Conflict("The entry is not as a station makes it, or its station's clock was far off.")
    with store.write(author) as tx:
        if isinstance(document, Run):
            tx.latest(Revision, document.revision_id)
        if not tx.has(sent.id):
            made = document.model_copy(update={"at": by_the_servers_clock(tx, author.id, document.at)})
            tx.append(made, sent.subject, sent.why, sent.id)
    return sent.id


def receive(store: Store, station: Actor, delivery: Delivery) -> UUID:
    """Keep what a floor PC sends, once however often it is sent."""
    author = Actor(station.id, delivery.who, station.role)
    if delivery.entry:
        return _receive_entry(store, author, delivery.entry)
    if delivery.setting:
        setting_id = delivery.setting.setting.id
        with store.write(author) as tx:
            if not tx.has(setting_id):
                tx.append(delivery.setting, station.id, entry_id=setting_id)
        return setting_id
    record: PieceRecord | None = delivery.record or delivery.measurement
    trace = delivery.readings.trace() if delivery.readings else None
    bound = delivery.record.readings_sha256 if delivery.record else None
    if record is None or (None if trace is None else digest(trace)) != bound:
        raise InputError("The record and its readings do not belong together. Send both as they were saved.")
    if record.station is None or record.station.id != station.id or not 1990 <= record.at.year <= 2200:
        raise Conflict("The record was not made at this token's station, or its clock was far off.")
    with store.read() as view:
        claimed = record.at
        record = record.model_copy(update={"at": by_the_servers_clock(view, station.id, claimed)})
        flags = _flags(view, record, trace)
        if record.at != claimed:
            said = moment(claimed, zone_of(view))
            flags.append(
                Flag(code="clock", message=f"Its station's clock said {said}. The time is by the server's.")
            )
    packed = None if trace is None else pack(trace)
    with store.write(author) as tx:
        # Stations number their pieces apart from each other, so only a second roll keeps its piece.
        earlier = tx.find(PieceRecord, record.replaces) if record.replaces and record.lot else None
        piece = earlier.doc.piece if earlier and earlier.doc.lot == record.lot else None
        piece = record.piece if record.shot else piece
        return file_record(
            tx, record.model_copy(update={"flags": tuple(flags), "piece": piece}), packed, record.piece
        ).id


def open_lot_for(store: Store, station: Actor, order: LotOrder) -> UUID:
    with store.write(Actor(station.id, order.who, station.role)) as tx:
        if not tx.latest(Station, station.id).doc.active:
            raise Conflict("This station is out of use. Open the lot at a desk.")
        return open_lot(tx, order.lot).id
