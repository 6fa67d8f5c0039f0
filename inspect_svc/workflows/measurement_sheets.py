"""A lot's measurements from a sheet: all of them, or none."""

import hashlib
from dataclasses import dataclass
from uuid import uuid5

from pydantic import Field, ValidationError

from inspect_svc.store.ledger import Actor, Entry
from inspect_svc.store.store import Store
from inspect_svc.workflows.attachments import Upload, file_name
from inspect_svc.workflows.lots import lot_numbered
from inspect_svc.workflows.measuring import MeasurementForm, measure
from inspect_svc.workflows.parts import revision_of
from instruments.files.measurements import parse_measurements
from tolerances.errors import InputError, explain
from tolerances.measurement import Measurement
from tolerances.model import Line, Model, Name, Note


class SheetForm(Model):
    lot: Name
    gauge: Line = Field(
        "", description="The CMM or other gauge that measured them all, if the part names none."
    )
    sheet: Line = Field("", description="Of a workbook with several.")
    reason: Note = Field("", description="Needed if the sheet replaces a fail.")
    confirmed: bool = Field(False, title="Values that are far from their limits were checked, and are right")


@dataclass(frozen=True)
class SheetResult:
    records: list[Entry[Measurement]]
    warnings: list[str]


def measure_sheet(store: Store, actor: Actor, form: SheetForm, file: Upload) -> SheetResult:
    """The same file sent to the same lot again saves nothing more, unless it comes with a new reason."""
    with store.read() as view:
        lot = lot_numbered(view, form.lot)
        part = revision_of(view, lot.doc.revision_id).part
    if not part.further:
        raise InputError(f"{part.title} lists no further characteristics. Add them in a new revision.")
    values, warnings = parse_measurements(file.content, file.name, part.further, form.sheet or None)
    sha256, records = hashlib.sha256(file.content).hexdigest(), []
    with store.write(actor) as tx:
        for each in values:
            name = each.characteristic.name
            place = hashlib.sha256(f"{sha256} {form.sheet} {each.piece} {name}".encode()).hexdigest()
            keys = {key: getattr(each, key) for key in ("piece", "cavity", "value", "good", "defect")}
            gauge = "" if each.characteristic.is_attribute else form.gauge
            try:
                given = MeasurementForm(
                    lot=form.lot,
                    characteristic=name,
                    gauge=gauge,
                    reason=form.reason,
                    confirmed=form.confirmed,
                    **keys,
                )
                record_id = uuid5(lot.id, f"{place} {gauge} {form.reason}")
                records.append(
                    measure(tx, given, "file", record_id, source=file_name(file.name), sheet_sha256=place)
                )
            except (InputError, ValidationError) as error:
                why = explain(error) if isinstance(error, ValidationError) else str(error)
                raise InputError(f"{file.name}, line {each.line}: {why} Nothing was saved.") from None
    return SheetResult(records, warnings)
