"""What a certificate of conformance says of a lot."""

from collections.abc import Iterable
from datetime import datetime
from uuid import UUID

from inspect_svc.features.accounts.models import Account, Token
from inspect_svc.features.documents.headings import with_role
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import calibration_at, history_of
from inspect_svc.features.lots.look_backs import look_backs
from inspect_svc.features.lots.models import Lot
from inspect_svc.features.lots.quantities import good_pieces, sort_text
from inspect_svc.features.lots.queries import decision_in_force
from inspect_svc.features.lots.signed import SignedLot
from inspect_svc.features.lots.summary import summarize
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.ledger.entries import Entry, Reader
from reports.pdf.certificate import Certificate, CertifiedLot
from reports.wording import given, moment
from tolerances.record import PieceRecord, Record

_KINDS = {"master": "master gear", "gauge": "gauge", "blocks": "gauge blocks"}


def instrument_rows(view: Reader, records: Iterable[PieceRecord]) -> list[tuple[str, ...]]:
    """List the equipment used, each with the calibration that was then in force; twice, if that changed."""
    used: dict[UUID, list[datetime]] = {}
    for record in records:
        names = [record.gauge]
        if isinstance(record, Record):
            names += [record.master, record.setting.blocks if record.setting else None]
        for named in filter(None, names):
            used.setdefault(named.id, []).append(record.at)
    zone = zone_of(view)
    rows = set()
    for equipment in filter(None, (view.last(Equipment, equipment_id) for equipment_id in used)):
        doc = equipment.doc
        history = history_of(view, equipment.subject)
        for at in used[equipment.subject]:
            calibration = calibration_at(history, at, zone)
            dates = (
                (str(calibration.doc.on), str(calibration.doc.due))
                if calibration
                else ("none on record", "–")
            )
            rows.add((doc.name, _KINDS[doc.kind], doc.serial or "–", *dates))
    return sorted(rows, key=lambda row: (row[1], row))


def _role_of(view: Reader, name: str) -> str:
    """Look up a person's role, which 1.0.0 did not record with the decision."""
    roles: set[str] = {each.doc.role for each in view.every(Account) if each.doc.name == name}
    roles |= {each.doc.role for each in view.every(Token) if each.doc.name == name}
    return roles.pop() if len(roles) == 1 else ""


def _look_back_remarks(view: Reader, lot: Entry[Lot]) -> list[str]:
    decided = ((each, each.decisions[lot.id]) for each in look_backs(view, lot) if lot.id in each.decisions)
    return [
        f"Pieces were measured with {each.measured_with}. "
        f"The look-back was decided by {decision.who}: {decision.doc.action.replace('_', ' ')}."
        for each, decision in decided
        if decision.doc.action != "no_effect"
    ]


def certified_lot(view: Reader, lot: SignedLot, quantity: int | None) -> CertifiedLot:
    summary = summarize(view, lot)
    decision = decision_in_force(view, lot.id)
    doc = lot.doc
    assert decision is not None
    by = with_role(decision.who, decision.doc.role or _role_of(view, decision.who))
    return CertifiedLot(
        number=doc.number,
        quantity=quantity or good_pieces(view, lot),
        summary=summary,
        instruments=instrument_rows(view, summary.counted),
        released=f"by {by}, {moment(decision.at, zone_of(view))}. {sort_text(view, lot.id)}".strip(),
        look_backs=_look_back_remarks(view, lot),
    )


def lot_certificate(view: Reader, lot: SignedLot) -> Certificate:
    return Certificate(
        given([("Customer", lot.doc.customer), ("Order", lot.doc.order)]), [certified_lot(view, lot, None)]
    )
