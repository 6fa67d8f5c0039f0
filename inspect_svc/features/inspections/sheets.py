"""A lot's measurements from a sheet: all of them, or none."""

import hashlib
from dataclasses import dataclass
from uuid import UUID, uuid5

from pydantic import Field, ValidationError

from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.inspections.measuring import MeasurementForm, measure
from inspect_svc.features.lots.queries import lot_numbered
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.records.queries import exclusion_of
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload, file_name
from instruments.files.measurements import SheetValue, parse_measurements
from tolerances.errors import InputError, explain
from tolerances.measurement import Measurement
from tolerances.model import Line, Model, Name, Note

_ENOUGH_TO_TELL = 6  # values
_CAME_TO_NOTHING = ("void", "invalid", "duplicate")


class SheetForm(Model):
    lot: Name
    gauge: Line = Field(
        "", description="The CMM or other gauge that measured those for which the part names none."
    )
    sheet: Line = Field("", description="Of a workbook with several.")
    reason: Note = Field("", description="Needed if the sheet replaces a fail.")
    confirmed: bool = Field(False, title="Values that are far from their limits were checked, and are right")


@dataclass(frozen=True)
class SheetResult:
    records: list[Entry[Measurement]]
    warnings: list[str]


def _fingerprint(values: list[SheetValue], file: Upload) -> str:
    """Identify a sheet by its values, however it was saved again.

    Two lots may truly share a few, so a small sheet goes by its bytes.
    """
    numbers = sorted(
        (each.piece, each.characteristic.name, each.value) for each in values if each.value is not None
    )
    content = repr(numbers).encode() if len(numbers) >= _ENOUGH_TO_TELL else file.content.strip()
    return hashlib.sha256(content).hexdigest()


def _record_id(view: Reader, lot_id: UUID, what: str) -> UUID:
    """Give the id of an earlier sending of this value, unless that one came to nothing."""
    record_id = uuid5(lot_id, what)
    while (earlier := view.find(Measurement, record_id)) and exclusion_of(
        view, earlier.seq
    ) in _CAME_TO_NOTHING:
        record_id = uuid5(record_id, "again")
    return record_id


def measure_sheet(store: Store, actor: Actor, form: SheetForm, file: Upload) -> SheetResult:
    """Judge and save a sheet's values.

    The same values sent to the same lot again save nothing more, unless they come with a new reason.
    """
    with store.read() as view:
        lot = lot_numbered(view, form.lot)
        part = revision_of(view, lot.doc.revision_id).part
    if not part.further:
        raise InputError(f"{part.title} lists no further characteristics. Add them in a new revision.")
    values, warnings = parse_measurements(
        file.content,
        file.name,
        part.further,
        {"part": part.number, "lot": lot.doc.number},
        form.sheet or None,
    )
    sha256 = _fingerprint(values, file)
    records = []
    with store.write(actor) as tx:
        for each in values:
            name = each.characteristic.name
            place = hashlib.sha256(f"{sha256} {each.piece} {name}".encode()).hexdigest()
            keys = {key: getattr(each, key) for key in ("piece", "cavity", "value", "good", "defect")}
            has_its_own = tx.named(Equipment, each.characteristic.equipment)
            gauge = "" if each.characteristic.is_attribute or has_its_own else form.gauge
            try:
                given = MeasurementForm(
                    lot=form.lot,
                    characteristic=name,
                    gauge=gauge,
                    reason=form.reason,
                    confirmed=form.confirmed,
                    **keys,
                )
                record_id = _record_id(tx, lot.id, f"{place} {each.good} {gauge} {form.reason}")
                records.append(
                    measure(
                        tx,
                        given,
                        "file",
                        record_id,
                        source=file_name(file.name),
                        sheet_sha256=None if each.value is None else place,
                    )
                )
            except (InputError, ValidationError) as error:
                why = explain(error) if isinstance(error, ValidationError) else str(error)
                raise InputError(f"{file.name}, line {each.line}: {why} Nothing was saved.") from None
    return SheetResult(records, warnings)
