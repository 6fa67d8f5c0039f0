"""What a supplier measured of an incoming lot. It stands beside our values, and judges nothing."""

from uuid import UUID

from pydantic import Field

from inspect_svc.features.lots.models import SupplierValues
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.sheets.actions import FileChoices, OpenedFile, open_file, remember_matching
from inspect_svc.features.sheets.previews import Outcome
from inspect_svc.ledger.entries import Actor, Entry, Reader
from inspect_svc.ledger.store import Store
from inspect_svc.ledger.uploads import Upload, attach
from instruments.files.results.values import Wanted
from tolerances.characteristics import Characteristic
from tolerances.errors import InputError
from tolerances.names import number_key


class SupplierValuesForm(FileChoices):
    same_gears: bool = Field(
        False, title="They measured the very gears of our sample, under the same numbers"
    )


def open_supplier_file(
    view: Reader, actor: Actor, form: SupplierValuesForm, lot_id: UUID, file: Upload
) -> OpenedFile:
    lot = lot_of(view, lot_id).doc
    measured = tuple(each for each in revision_of(view, lot.revision_id).characteristics if each.distribution)
    wanted = Wanted(measured, {"part": lot.part, "lot": lot.number}, is_a_sample=False)
    return open_file(view, actor, form, file, f"supplier {lot.supplier.name}", wanted)


def _by_characteristic(opened: OpenedFile) -> tuple[dict[Characteristic, list[float]], list[str]]:
    found, warnings = opened.values()
    values: dict[Characteristic, list[float]] = {}
    for each in found:
        values.setdefault(each.characteristic, []).append((each.value or 0.0) / each.characteristic.scale)
    return values, warnings


def _gears(opened: OpenedFile) -> dict[str, tuple[str, ...]]:
    gears: dict[str, list[str]] = {}
    for each in opened.values()[0]:
        if not (gear := each.origin.piece or number_key(each.origin.serial)):
            raise InputError(
                f"Line {each.line} does not say which gear it is of. Add a column Piece or Serial."
            )
        gears.setdefault(each.characteristic.full_title, []).append(str(gear))
    return {title: tuple(own) for title, own in gears.items()}


def supplier_outcome(opened: OpenedFile) -> Outcome:
    values, warnings = _by_characteristic(opened)
    rows = [
        [each.full_title, str(len(own)), each.range_text(own), each.limit_text]
        for each, own in values.items()
    ]
    summary = f"Values that would stand beside ours: {sum(map(len, values.values())):,}."
    return Outcome(summary, ["Characteristic", "Values", "Found", "Limit"], rows, warnings)


def record_supplier_values(
    store: Store, actor: Actor, form: SupplierValuesForm, lot_id: UUID, file: Upload
) -> Entry[SupplierValues]:
    """Save the supplier's values with their sheet. What was left out of it is the entry's reason."""
    with store.read() as view:
        opened = open_supplier_file(view, actor, form, lot_id, file)
    found, warnings = _by_characteristic(opened)
    values = {each.full_title: tuple(own) for each, own in found.items()}
    gears = _gears(opened) if form.same_gears else {}
    with store.write(actor) as tx:
        kept = attach(tx, file)
        assert kept is not None
        remember_matching(tx, opened)
        return tx.append(
            SupplierValues(file=kept, values=values, gears=gears), lot_id, " ".join(warnings)[:2000]
        )
