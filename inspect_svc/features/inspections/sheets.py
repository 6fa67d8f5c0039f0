"""A lot's results from a file: all of them, or none."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID, uuid5

from pydantic import Field, ValidationError

from inspect_svc.features.inspections.actions import same_readings
from inspect_svc.features.inspections.batches import file_records
from inspect_svc.features.inspections.roll_setup import (
    Job,
    require_cavity,
    require_open,
    require_wanted_in_lot,
)
from inspect_svc.features.inspections.sheet_gears import Pieces, SheetGear, gears_in
from inspect_svc.features.inspections.sheet_records import SheetJudge
from inspect_svc.features.lots.counting import running_tally
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.features.sheets.actions import (
    FileChoices,
    OpenedFile,
    measured_ones,
    open_file,
    remember_matching,
)
from inspect_svc.features.sheets.previews import Outcome
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload, file_name
from instruments.files.results.dates import moments_of
from instruments.files.results.series_values import SheetValue
from instruments.files.results.values import Wanted
from reports.wording import sheet_row
from tolerances.errors import InputError, explain
from tolerances.model import Line, Name, Note
from tolerances.record import Named, Piece, PieceRecord

_ENOUGH_TO_TELL = 6  # values
_CAME_TO_NOTHING = ("void", "invalid", "duplicate")
_MOST_SHOWN = 60  # rows of a preview


class SheetForm(FileChoices):
    lot: Name
    gauge: Line = Field(
        "", description="The CMM, tester or other gauge that measured those for which the part names none."
    )
    feature: Line = Field("", description="Of a compound gear, for a tester's results that do not name it.")
    piece: Piece | None = Field(None, description="If the file is of one piece, and does not number it.")
    reason: Note = Field("", description="Needed if the file replaces a fail.")


@dataclass(frozen=True)
class SheetResult:
    records: list[Entry[PieceRecord]]
    warnings: list[str]


def open_sheet(view: Reader, actor: Actor, form: SheetForm, file: Upload) -> OpenedFile:
    lot = lot_numbered(view, form.lot).doc
    revision = revision_of(view, lot.revision_id)
    feature = revision.feature(form.feature).name if form.feature else ""
    belongs = {"part": revision.part.number, "lot": lot.number}
    wanted = Wanted(measured_ones(revision.characteristics, feature), belongs, is_one_piece=bool(form.piece))
    return open_file(view, actor, form, file, form.gauge or "no gauge", wanted)


def _fingerprint(gears: list[SheetGear], file: Upload) -> str:
    """Identify a sheet by its values, however it was saved again.

    Two lots may truly share a few, so a small sheet goes by its bytes.
    """
    numbers = [
        (gear.name, each.characteristic.name, each.value)
        for gear in gears
        for values in gear.values.values()
        for each in values
        if each.value is not None
    ]
    numbers.sort(key=lambda each: (isinstance(each[0], str), each))
    content = repr(numbers).encode() if len(numbers) >= _ENOUGH_TO_TELL else file.content.strip()
    return hashlib.sha256(content).hexdigest()


def free_record_id(view: Reader, lot_id: UUID, what: str) -> UUID:
    """Give the id of an earlier sending of this, unless that one came to nothing."""
    record_id = uuid5(lot_id, what)
    while (seq := view.seq_of(record_id)) and exclusion_of(view, seq) in _CAME_TO_NOTHING:
        record_id = uuid5(record_id, "again")
    return record_id


@contextmanager
def refusing(place: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ValidationError) as error:
        why = explain(error) if isinstance(error, ValidationError) else str(error)
        raise InputError(f"{place}: {why} Nothing was saved.") from None


class _Sheet:
    """A file's gears. Reading them needs no lock; giving them their pieces does."""

    def __init__(self, view: Reader, actor: Actor, form: SheetForm, file: Upload, opened: OpenedFile) -> None:
        self.actor, self.form, self.name = actor, form, file.name
        values, self.warnings = opened.values()
        lot = lot_numbered(view, form.lot).doc
        # A gear that was measured hot is not cold because its file came late.
        waits = lot.molded_at and revision_of(view, lot.revision_id).part.mold.wait_hours
        dates = {each.origin.date: each.line for each in values if waits and each.origin.date}
        with refusing(file.name):
            self.gears = gears_in(values, form.piece)
            self.moments = moments_of(dates, form.dates, zone_of(view))
        self.sha256 = _fingerprint(self.gears, file)
        self.content = opened.file.fingerprint
        self.order = list(dict.fromkeys(each.characteristic.feature for each in values))
        self.names = [gear.name for gear in self.gears]
        # So that it stays one piece if the file comes again.
        for gear in (gear for gear in self.gears if not (gear.piece or gear.serial)):
            gear.serial = f"file {self.content[:8]}" + (f", cavity {gear.cavity}" if gear.cavity else "")

    def _ids(self, view: Reader, lot_id: UUID, gear: SheetGear) -> dict[str, UUID]:
        def what(name: str, values: list[SheetValue]) -> str:
            found = sorted(repr((each.characteristic.name, each.value, each.good)) for each in values)
            return repr((self.content, gear.name, name, found, self.form.gauge, self.form.reason))

        return {
            name: free_record_id(view, lot_id, what(name, values)) for name, values in gear.values.items()
        }

    def _measured_at(self, view: Reader, values: list[SheetValue]) -> datetime:
        return min(view.now, *(self.moments.get(each.origin.date, view.now) for each in values))

    def records(self, view: Reader) -> list[PieceRecord]:
        """Judge it as the lot stands in `view`. What was sent before is given as it was saved."""
        lot = lot_numbered(view, self.form.lot)
        judge = SheetJudge(view, lot, revision_of(view, lot.doc.revision_id), self.form.gauge)
        sample = running_tally(view, lot)
        pieces = Pieces(sample)
        ids = [self._ids(view, lot.id, gear) for gear in self.gears]
        earlier = {
            each: found.doc for own in ids for each in own.values() if (found := view.find(PieceRecord, each))
        }
        known = []
        for gear in self.gears:
            with refusing(f"{self.name}, line {gear.line}"):
                known.append(pieces.known(gear))
        records = []
        for gear, called, own, piece in zip(self.gears, self.names, ids, known, strict=True):
            piece = piece or pieces.next_for(gear)
            for name, values in gear.values.items():
                with refusing(f"{self.name}, line {values[0].line}"):
                    if own[name] in earlier:
                        records.append(earlier[own[name]])
                        continue
                    job = Job(piece=piece, cavity=gear.cavity, serial=gear.serial, reason=self.form.reason)
                    require_cavity(view, job, judge.revision.part, lot)
                    require_open(view, lot)
                    if piece:
                        require_wanted_in_lot(view, lot, name, job)
                    place = hashlib.sha256(f"{self.sha256} {called} {name}".encode()).hexdigest()
                    records.append(
                        judge.record(
                            values,
                            self._measured_at(view, values),
                            place,
                            id=own[name],
                            piece=piece,
                            cavity=gear.cavity or sample.cavity_of_piece(piece),
                            serial=gear.serial,
                            note=self.form.reason,
                            source=file_name(self.name),
                            operator=Named(id=self.actor.id, name=self.actor.name),
                        )
                    )
        return sorted(records, key=lambda record: self.order.index(record.feature))


def lot_outcome(view: Reader, lot_number: str, records: list[PieceRecord], warnings: list[str]) -> Outcome:
    """Say what saving these records would do."""
    lot = lot_numbered(view, lot_number)
    counted = running_tally(view, lot).counted

    def remark(record: PieceRecord) -> str:
        if view.has(record.id):
            return "already saved"
        if twin := same_readings(view, lot, record):
            return f"does not count: the same as {twin}"
        if record.piece is None:
            return "beyond the sample"
        if record.verdict == "invalid":
            return "does not count"
        if record.provisional:
            return "does not count: too soon after molding"
        return "replaces an earlier result" if (record.piece, record.feature) in counted else ""

    rows = [
        [*sheet_row(each), remark(each)]
        for each in sorted(records, key=lambda each: each.verdict == "pass")[:_MOST_SHOWN]
    ]
    verdicts = Counter(each.verdict for each in records)
    summary = f"It gives {', '.join(f'{count} {verdict}' for verdict, count in verdicts.most_common())}."
    if len(records) > _MOST_SHOWN:
        summary += f" {_MOST_SHOWN} are listed, those that do not pass first."
    return Outcome(
        summary, ["Piece", "Cavity", "What", "Found", "Verdict", ""], rows, warnings, "fail" in verdicts
    )


def sheet_outcome(view: Reader, actor: Actor, form: SheetForm, file: Upload, opened: OpenedFile) -> Outcome:
    sheet = _Sheet(view, actor, form, file, opened)
    return lot_outcome(view, form.lot, sheet.records(view), sheet.warnings)


def measure_sheet(store: Store, actor: Actor, form: SheetForm, file: Upload) -> SheetResult:
    """Judge and save a file's results.

    The same values sent to the same lot again save nothing more, unless they come with a new reason.
    """
    with store.read() as view:
        opened = open_sheet(view, actor, form, file)
        sheet = _Sheet(view, actor, form, file, opened)
    saved = file_records(
        store,
        actor,
        form.lot,
        form.reason,
        lambda view: [(each, None) for each in sheet.records(view)],
        lambda tx: remember_matching(tx, opened),
    )
    return SheetResult(saved, sheet.warnings)


def counts_text(view: Reader, saved: list[Entry[PieceRecord]]) -> str:
    found = Counter(exclusion_of(view, each.seq) or each.doc.verdict for each in saved)
    return ", ".join(f"{count} {how}" for how, count in found.items())
