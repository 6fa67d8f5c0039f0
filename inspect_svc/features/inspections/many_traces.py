"""A lot's trace files, many at once: all are saved, or none."""

import hashlib
import re
from dataclasses import dataclass, replace
from uuid import UUID

from pydantic import Field

from inspect_svc.features.inspections.batches import Judged, file_records
from inspect_svc.features.inspections.roll_setup import (
    Job,
    prepare,
    require_cavity,
    require_open,
    require_wanted_in_lot,
)
from inspect_svc.features.inspections.rolling import judge
from inspect_svc.features.inspections.sheet_gears import Pieces, SheetGear
from inspect_svc.features.inspections.sheets import free_record_id, refusing
from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload
from instruments.files.archives import LARGEST_UNPACKED, MOST_FILES, is_archive, is_clutter, unpacked
from instruments.files.trace_names import in_order, pieces_named
from instruments.files.traces import Columns, parse_trace
from tolerances.errors import InputError
from tolerances.model import Name
from tolerances.plausibility import require_possible
from tolerances.record import PieceRecord, Record
from tolerances.rolling.packing import pack

OF_ONE_ROLL = (
    "part",
    "run",
    "shot",
    "rechecks",
    "study",
    "returned",
    "piece",
    "cavity",
    "serial",
    "replaces",
)


class TracesForm(Job):
    """The gauge, the zero and the conditions are those of every file."""

    lot: Name
    in_order: bool = Field(False, title="Each file is another gear: number them in the order of their names")


@dataclass(frozen=True)
class NamedTrace:
    file: Upload
    gear: SheetGear


def _files(uploads: list[Upload]) -> list[Upload]:
    files = []
    for each in (each for each in uploads if not is_clutter(each.name)):
        with refusing(each.name):
            files += (
                [Upload(*own) for own in unpacked(each.content)]
                if is_archive(each.name, each.content)
                else [each]
            )
        if len(files) > MOST_FILES or sum(len(own.content) for own in files) > LARGEST_UNPACKED:
            raise InputError(f"Send at most {MOST_FILES} files and {LARGEST_UNPACKED // 10**6} MB at once.")
    if not files:
        raise InputError("Choose the trace files, their folder, or a zip of them.")
    return sorted(files, key=lambda each: in_order(each.name))


def named_traces(view: Reader, form: TracesForm, uploads: list[Upload]) -> list[NamedTrace]:
    """Say which gear each file is of. The files are not read."""
    if given := [name for name in OF_ONE_ROLL if getattr(form, name)]:
        raise InputError(f"Many traces belong to a lot, and their names give the rest. Leave out {given[0]}.")
    lot, files = lot_numbered(view, form.lot), _files(uploads)
    if len(lot.doc.features) > 1 and not form.feature:
        raise InputError("This is a compound gear. Name the feature, and send each one's traces in turn.")
    feature = next(
        (each for each in lot.doc.features if each.casefold() == form.feature.casefold()), form.feature
    )
    # A lot's number in a name, as in L7_P1.csv or C12_P1.csv, is neither a piece nor a cavity.
    own = "|".join(
        re.escape(each) for each in (lot.doc.number, lot.doc.part) if not each.isdecimal() and len(each) > 3
    )
    names = [re.sub(f"(?i){own}", "", each.name) if own else each.name for each in files]
    with refusing("These files"):
        named = pieces_named(names, lot.doc.plan.sample_size, each_is_a_gear=form.in_order)
    return [
        NamedTrace(file, SheetGear(0, each.piece, each.serial, each.cavity, {feature: []}))
        for file, each in zip(files, named, strict=True)
    ]


def with_pieces(view: Reader, form: TracesForm, traces: list[NamedTrace]) -> list[tuple[UUID, int | None]]:
    """Give each file's record id, and its piece; None is beyond the sample."""
    lot = lot_numbered(view, form.lot)
    pieces, said = Pieces(running_tally(view, lot)), form.model_dump_json(exclude={"in_order"})
    ids = []
    for each in traces:
        gear = each.gear
        what = f"{hashlib.sha256(each.file.content).hexdigest()} {gear.piece or each.file.name} {gear.cavity} {said}"
        ids.append(free_record_id(view, lot.id, what))
    earlier = [view.find(Record, each) for each in ids]
    known = [
        pieces.keep(entry.doc.piece) if entry else pieces.known(each.gear)
        for each, entry in zip(traces, earlier, strict=True)
    ]
    return [
        (record_id, piece if piece or entry else pieces.next_for(each.gear))
        for each, record_id, piece, entry in zip(traces, ids, known, earlier, strict=True)
    ]


def _require_wanted(view: Reader, form: TracesForm, each: NamedTrace, piece: int | None) -> None:
    lot = lot_numbered(view, form.lot)
    require_open(view, lot)
    if piece:
        job = Job(piece=piece, cavity=each.gear.cavity, serial=each.gear.serial, reason=form.reason)
        require_wanted_in_lot(view, lot, next(iter(each.gear.values)), job)


def inspect_many(
    store: Store, actor: Actor, form: TracesForm, uploads: list[Upload], columns: Columns
) -> list[Entry[PieceRecord]]:
    """Judge every file, then save them. The same files sent again save nothing more."""
    job = Job(**{name: value for name, value in form if name in Job.model_fields})
    if columns.index:
        job = job.model_copy(update={"index_pulse": True})
    with store.read() as view:
        traces, setup = named_traces(view, form, uploads), prepare(view, job)
        for each, (record_id, piece) in zip(traces, with_pieces(view, form, traces), strict=True):
            with refusing(each.file.name):
                require_cavity(view, Job(cavity=each.gear.cavity), setup.revision.part, setup.lot)
                if not view.has(record_id):
                    _require_wanted(view, form, each, piece)
    columns = replace(columns, counts=setup.conditions.counts_per_turn is not None)
    judged = []
    for each in traces:
        trace = parse_trace(
            each.file.content,
            each.file.name,
            columns,
            {"step": setup.gauge.doc.step if setup.gauge else None},
        )
        with refusing(each.file.name):
            own = job.model_copy(update={"cavity": each.gear.cavity, "serial": each.gear.serial})
            record = judge(setup, own, actor, trace, "file", at=view.now, source=each.file.name)
            judged.append((require_possible(record), pack(trace)))

    def with_their_pieces(view: Reader) -> Judged:
        records = []
        for each, (record, packed), (record_id, piece) in zip(
            traces, judged, with_pieces(view, form, traces), strict=True
        ):
            with refusing(each.file.name):
                if not view.has(record_id):
                    _require_wanted(view, form, each, piece)
            records.append((record.model_copy(update={"id": record_id, "piece": piece}), packed))
        return records

    return file_records(store, actor, form.lot, form.reason, with_their_pieces)
