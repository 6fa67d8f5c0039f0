"""Take what a floor PC sends. What has no place is kept for an engineer, so that it blocks nothing."""

from contextlib import suppress
from datetime import datetime
from uuid import UUID

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.features.accounts.models import Account
from inspect_svc.features.deliveries.actions import held_id, hold, why_it_has_no_place
from inspect_svc.features.deliveries.models import FloorEntry, HeldDelivery
from inspect_svc.features.inspections.actions import file_record
from inspect_svc.features.lots.actions import open_lot
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.parts.queries import current_revision
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.queries import own_exclusion
from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent, RunPurpose
from inspect_svc.features.runs.molds import mold_of
from inspect_svc.features.runs.queries import latest_runs
from inspect_svc.features.runs.shots import summaries_of
from inspect_svc.features.stations.models import Setting, Station
from inspect_svc.features.stations.status import CLOCK_SLACK, LAST_MADE, by_the_servers_clock
from inspect_svc.ledger.entries import Actor, Entry, Reader, Writer
from inspect_svc.ledger.models import Restore
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.timekeeping import in_order
from inspect_svc.sync.messages import Delivery, LotOrder
from inspect_svc.sync.rechecking import flags_of
from inspect_svc.sync.seals import is_sealed
from inspect_svc.sync.unheard import (
    answers_an_unheard_fail,
    before_unheard_steps,
    is_a_remedy,
    unheard_flags,
)
from reports.wording import moment
from tolerances.errors import InputError
from tolerances.names import print_key
from tolerances.record import Flag, PieceRecord
from tolerances.rolling.packing import digest, pack
from tolerances.rolling.trace import Trace

_RETIRED = "Its station is out of use."
_UNHEARD = "Its station had not heard of a fail of this run. Accept it only if it came after that fail."
_AHEAD = "The server's clock was ahead when this was done. Accept it only if no fail came after it."


def _author(view: Reader, station: Entry[Station], who: str) -> Actor:
    """A token's word for a name is taken only for someone who could sign in at a station."""
    is_known = any(each.doc.badge and each.doc.name == who for each in view.every(Account))
    return Actor(station.subject, who if is_known else f"{who} (as {station.doc.name} says)", "station")


def _note_made(tx: Writer, station_id: UUID, at: datetime) -> None:
    LAST_MADE.set(tx, min(tx.now, max(at, LAST_MADE.get(tx, station_id) or at)), station_id)


def _why_no_operator_could(view: Reader, sent: FloorEntry) -> str:
    document = sent.document
    if isinstance(document, Run) and sent.why:
        return "Only an engineer may depart from the control plan."
    if isinstance(document, RunEvent) and (document.kind == "retracted" or document.retracts):
        return "Only an engineer may take something back."
    if isinstance(document, RunPurpose) and (
        view.last(RunPurpose, sent.subject) or summaries_of(view, sent.subject, 1)
    ):
        return "Only an engineer may call a run a trial once it has begun."
    if isinstance(document, MoldEvent) and document.cavities:
        with suppress(NotFound):
            if (
                document.cavities
                == mold_of(view, current_revision(view, document.part).part, document.mold).cavities
            ):
                return ""
        return "Only an engineer may change a mold's number of cavities."
    return ""


def _described(view: Reader, sent: FloorEntry) -> tuple[str, str]:
    """Say what an entry is, and give the number of the run whose lots must wait for it."""
    document, run = sent.document, view.find(Run, sent.subject)
    of_run = f"Run {run.doc.number}" if run else "A run"
    if isinstance(document, Run):
        return f"Run {document.number} of {document.part}, on {document.press}", ""
    if isinstance(document, MoldEvent):
        counts = f", cavity {document.cavity}" * bool(
            document.cavity
        ) + f", {document.cavities} cavities" * bool(document.cavities)
        return f"Mold {document.mold} of {document.part}: {document.kind}{counts}", ""
    if isinstance(document, RunPurpose):
        return f"{of_run} is a mold trial", ""
    # What it takes back may be all that lifted a hold.
    return (
        f"{of_run} of {document.part}: {document.kind.replace('_', ' ')}",
        run.doc.number if run and document.retracts else "",
    )


def _run_that_must_wait(view: Reader, sent: FloorEntry) -> str:
    """A new resin lot or a repair is more than a remedy: without it, a certificate may say what is not so."""
    event = sent.document
    if isinstance(event, RunEvent):
        return view.get(Run, sent.subject).doc.number if event.kind == "resin" else ""
    return next((each.run.doc.number for each in latest_runs(view, None, 1, sent.subject)), "")


def _take_entry(
    tx: Writer, station: Entry[Station], sent: FloorEntry, *, sealed: bool, unheard: bool
) -> None:
    if tx.has(sent.id) or (tx.has(held_id(sent.id)) and not sealed):
        return
    document = sent.document
    is_ahead = False
    if not isinstance(document, RunPurpose):
        if sealed:
            # It was made before the restore that lost it, whatever the server's clock said then.
            at = min([document.at, *(in_order(tx)(each.at, each.seq) for each in tx.every(Restore)[-1:])])
            is_ahead = at < document.at
        else:
            at = by_the_servers_clock(tx, station.subject, document.at, is_a_pass=False)
            _note_made(tx, station.subject, at)
        sent = sent.model_copy(update={"document": document.model_copy(update={"at": at})})
    problem = why_it_has_no_place(tx, sent) or (_AHEAD if is_ahead and is_a_remedy(document) else "")
    if not (problem or sealed):
        problem = _why_no_operator_could(tx, sent) if station.doc.active else _RETIRED
        if not problem and (unheard or answers_an_unheard_fail(tx, station.subject, sent)):
            problem = _UNHEARD
    if problem:
        what, number = _described(tx, sent)
        if problem in (_AHEAD, _UNHEARD):
            number = _run_that_must_wait(tx, sent)
        hold(
            tx,
            sent.id,
            HeldDelivery(
                station=station.named, what=what, problem=problem, number=print_key(number), entry=sent
            ),
        )
    else:
        tx.append(sent.document, sent.subject, sent.why, sent.id)


def _take_setting(tx: Writer, station: Entry[Station], setting: Setting) -> None:
    own = setting.setting.id
    if not (tx.has(own) or station.doc.active):
        hold(
            tx,
            own,
            HeldDelivery(
                station=station.named,
                what="A bench setting",
                problem=_RETIRED,
                sent=setting.model_dump_json(),
            ),
        )
    elif not tx.has(own):
        tx.append(setting, station.subject, entry_id=own)


def _held_record(
    station: Entry[Station], record: PieceRecord, problem: str, *, is_saved: bool
) -> HeldDelivery:
    group = record.lot or (record.shot.run if record.shot else None)
    where = f", in {'lot' if record.lot else 'run'} {group.name}" if group else ""
    return HeldDelivery(
        station=station.named,
        what=f"A {'fail' if record.verdict == 'fail' else 'record'} of {record.part.number}{where}",
        problem=problem,
        number=print_key(group.name) if group and record.verdict == "fail" else "",
        record_id=record.id if is_saved else None,
    )


def _why_a_fail_is_not_counted(view: Reader, record: PieceRecord) -> str:
    if (record.lot and not view.find(Lot, record.lot.id)) or (
        record.shot and not view.find(Run, record.shot.run.id)
    ):
        return f"The server does not have that {'lot' if record.lot else 'run'}. A restore may have lost it."
    is_doubted = own_exclusion(record) == "unconfirmed" and (record.lot or record.shot)
    return " ".join(flag.message for flag in record.flags) if is_doubted else ""


def _checked(
    view: Reader,
    station: Entry[Station],
    record: PieceRecord,
    trace: Trace | None,
    its_clock: int | None,
    *,
    unheard: bool,
) -> PieceRecord:
    claimed = record.at
    at = by_the_servers_clock(
        view,
        station.subject,
        claimed,
        is_a_pass=record.verdict != "fail",
        its_clock=its_clock if record.shot else None,
    )
    at = before_unheard_steps(view, station.subject, at) if record.shot else at
    record = record.model_copy(update={"at": at})
    flags = flags_of(view, record, trace) + unheard_flags(view, station.subject, record, was_before=unheard)
    if abs(at - claimed) > CLOCK_SLACK:
        said = moment(claimed, zone_of(view)) if 1990 <= claimed.year <= 2200 else f"the year {claimed.year}"
        flags.append(
            Flag(code="clock", message=f"Its station's clock said {said}. The time is by the server's.")
        )
    if not station.doc.active and record.verdict == "pass":
        flags.append(Flag(code="retired", message=f"This pass does not count. {_RETIRED}"))
    return record.model_copy(update={"flags": tuple(flags)})


def _take_record(
    store: Store, author: Actor, station: Entry[Station], delivery: Delivery, its_clock: int | None
) -> UUID:
    record: PieceRecord | None = delivery.record or delivery.measurement
    trace = delivery.readings.trace() if delivery.readings else None
    bound = delivery.record.readings_sha256 if delivery.record else None
    if record is None or (None if trace is None else digest(trace)) != bound:
        raise InputError("The record and its readings do not belong together. Send both as they were saved.")
    if record.station is None or record.station.id != station.subject:
        raise Conflict("The record was not made at this token's station.")
    with store.read() as view:
        record = _checked(view, station, record, trace, its_clock, unheard=delivery.unheard)
    packed = None if trace is None else pack(trace)
    try:
        with store.write(author) as tx:
            is_new = not tx.has(record.id)
            # Stations number their pieces apart from each other, so only a second roll keeps its piece.
            earlier = tx.find(PieceRecord, record.replaces) if record.replaces and record.lot else None
            piece = earlier.doc.piece if earlier and earlier.doc.lot == record.lot else None
            piece = record.piece if record.shot else piece
            file_record(tx, record.model_copy(update={"piece": piece}), packed, record.piece)
            if is_new:
                _note_made(tx, station.subject, record.at)
            if is_new and record.verdict == "fail" and (why := _why_a_fail_is_not_counted(tx, record)):
                hold(tx, record.id, _held_record(station, record, why, is_saved=True))
    except NotFound as error:
        with store.write(author) as tx:
            held = _held_record(station, record, str(error), is_saved=False)
            hold(tx, record.id, held.model_copy(update={"sent": delivery.model_dump_json()}))
    return record.id


def receive(store: Store, token: Actor, delivery: Delivery, its_clock: int | None = None) -> UUID:
    """Keep what a floor PC sends, once however often it is sent."""
    sealed = delivery.entry is not None and is_sealed(store.key, delivery.who, delivery.entry)
    with store.read() as view:
        station = view.signed(Station, token.id)[-1]
        author = Actor(token.id, delivery.who, token.role) if sealed else _author(view, station, delivery.who)
    if delivery.entry:
        with store.write(author) as tx:
            _take_entry(tx, station, delivery.entry, sealed=sealed, unheard=delivery.unheard)
        return delivery.entry.id
    if delivery.setting:
        with store.write(author) as tx:
            _take_setting(tx, station, delivery.setting)
        return delivery.setting.setting.id
    return _take_record(store, author, station, delivery, its_clock)


def open_lot_for(store: Store, token: Actor, order: LotOrder) -> UUID:
    with store.read() as view:
        station = view.signed(Station, token.id)[-1]
        author = _author(view, station, order.who)
    if not station.doc.active:
        raise Conflict("This station is out of use. Open the lot at a desk.")
    with store.write(author) as tx:
        return open_lot(tx, order.lot).id
