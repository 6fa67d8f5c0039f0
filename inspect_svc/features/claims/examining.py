"""Go from a claim to all that it rests on, and say what has become of that."""

from inspect_svc.features.documents.basis import Basis, Evidence, Examined
from inspect_svc.features.lots.customers import overshipped_text
from inspect_svc.features.lots.look_backs import equipment_doubts, equipment_doubts_at, lot_doubts
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.lots.standing import last_change, last_change_to_certify, standing_of_lot
from inspect_svc.features.records.evidence import any_of, at_seqs, before, voided_since
from inspect_svc.ledger.entries import Reader
from reports.lots import fallen_text


def records_of(basis: Basis) -> Evidence | None:
    """Select the rolls and measurements that a claim uses."""
    if basis.chosen:
        return at_seqs(basis.chosen())
    if basis.records is None or basis.as_of is None:
        return basis.records
    return before(basis.records, basis.as_of)


def _faults_of_measuring(view: Reader, basis: Basis) -> list[str]:
    faults = []
    if (records := records_of(basis)) is not None:
        if basis.as_of and any_of(view, voided_since(records, basis.as_of)):
            faults.append("A record that it rests on has been voided.")
        faults += equipment_doubts(view, records)
    for equipment_id, at in basis.equipment:
        faults += equipment_doubts_at(view, equipment_id, at)
    return faults


def examine(view: Reader, basis: Basis) -> Examined:
    faults = [*basis.own_faults(), *_faults_of_measuring(view, basis)]
    changes = list(basis.entries)
    states = {}
    news = []
    for lot in (lot_of(view, lot_id) for lot_id in basis.releases):
        changes.append(last_change_to_certify(view, lot))
        if why := standing_of_lot(view, lot).why_no_certificate:
            faults.append(f"Lot {lot.doc.number}: {why}")
    for lot in (lot_of(view, lot_id) for lot_id in basis.lots):
        changes.append(last_change(view, lot))
        standing = standing_of_lot(view, lot)
        # A hold changes where a lot stands with no entry of the lot's own, and lifting it changes that back.
        codes = (each.code for each in standing.obstacles)
        states[str(lot.id)] = ", ".join(filter(None, (standing.state, *codes, overshipped_text(view, lot))))
        faults += lot_doubts(view, lot)
        if standing.holds is False:
            news.append(fallen_text(standing))
    return Examined(tuple(dict.fromkeys(faults)), max(changes, default=0), states, tuple(news))


def faults_of(view: Reader, basis: Basis) -> tuple[str, ...]:
    """Say why a claim cannot be relied on."""
    return examine(view, basis).faults
