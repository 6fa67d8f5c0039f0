"""What a supplier measured of an incoming lot. It stands beside our values, and judges nothing."""

from uuid import UUID

from pydantic import Field

from inspect_svc.features.lots.models import SupplierValues
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.ledger.uploads import Upload, attach
from instruments.files.measurements import parse_measurements
from tolerances.errors import InputError
from tolerances.measurement import is_possible
from tolerances.model import Line, Model

_TOO_SMALL = 300  # times under its limit


class SupplierValuesForm(Model):
    sheet: Line = Field("", description="Of a workbook with several.")


def record_supplier_values(
    tx: Writer, form: SupplierValuesForm, lot_id: UUID, file: Upload
) -> Entry[SupplierValues]:
    """Save the supplier's values with their sheet. What was left out of it is the entry's reason."""
    lot = lot_of(tx, lot_id).doc
    measured = [each for each in revision_of(tx, lot.revision_id).characteristics if each.distribution]
    belongs = {"part": lot.part, "lot": lot.number}
    found, warnings = parse_measurements(
        file.content, file.name, measured, belongs, form.sheet or None, must_tell_pieces=False
    )
    values: dict[str, tuple[float, ...]] = {}
    for each in found:
        characteristic = each.characteristic
        value = (each.value or 0.0) / characteristic.scale
        if not is_possible(characteristic, value):
            raise InputError(
                f"{file.name}, line {each.line}: {characteristic.title} {characteristic.text(value)} is far from its "
                "limits. Check the decimal point, or give the unit in the heading."
            )
        values[characteristic.full_title] = (*values.get(characteristic.full_title, ()), value)
    for limited in measured:
        if limited.high and 0 < max(values.get(limited.full_title, (0,))) < limited.high / _TOO_SMALL:
            raise InputError(
                f"{file.name}: {limited.title} is far too small to be true. Check the unit in its heading."
            )
    kept = attach(tx, file)
    assert kept is not None
    return tx.append(SupplierValues(file=kept, values=values), lot_id, " ".join(warnings))
