"""A lot that is checked against the signed chain, as it must be before it is decided, certified or shipped."""

from typing import NewType
from uuid import UUID

from inspect_svc.errors import Damaged
from inspect_svc.features.benches.models import CheckOut
from inspect_svc.features.equipment.models import Calibration, CalibrationVoid, Equipment, MasterCorrection
from inspect_svc.features.lots.hooks import CHECKING_SIGNED
from inspect_svc.features.lots.models import Amendment, Decision, LookBackDecision, Lot
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.plant.models import Paperwork, Plant
from inspect_svc.features.records.caches import inspection_row
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.tables import inspections
from inspect_svc.features.runs.models import Run
from inspect_svc.features.runs.signed import NOT_FROM_THE_LEDGER, require_signed_run
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.raw import as_stored, raw
from tolerances.record import PieceRecord

SignedLot = NewType("SignedLot", Entry[Lot])
"""What decides, certifies or ships a lot takes this type, and only `signed_lot` makes it."""


def signed_lot(view: Reader, lot_id: UUID) -> SignedLot:
    """Give the lot as amended. Raise `Damaged` if anything that decides it was altered, hidden or added."""
    if lot_id not in view.checked:
        view.require_whole_chain()
        _require_signed(view, lot_id)
        view.checked.add(lot_id)
    return SignedLot(lot_of(view, lot_id))


def _require_signed(view: Reader, lot_id: UUID) -> None:
    for model in (Lot, Amendment, Decision):
        view.signed(model, lot_id)
    for shared in (
        Plant,
        Paperwork,
        Equipment,
        Calibration,
        CalibrationVoid,
        MasterCorrection,
        LookBackDecision,
    ):
        view.signed(shared)
    for out in view.signed(CheckOut):
        view.signed(Void, out.doc.record_id)
    _require_signed_records(view, lot_id)
    CHECKING_SIGNED(view, lot_id)
    run = view.get(Lot, lot_id).doc.run
    if run and (started := view.signed(Run, run.id)):
        require_signed_run(view, started[0])


def _require_signed_records(view: Reader, subject: UUID) -> None:
    records = view.signed(PieceRecord, subject)
    stored = view.connection.execute(
        raw(inspections).where(inspections.c.lot_id == subject).order_by(inspections.c.seq)
    )
    if [row._asdict() for row in stored] != [as_stored(inspection_row(each)) for each in records]:
        raise Damaged(NOT_FROM_THE_LEDGER)
    for each in records:
        view.signed(Void, each.id)
