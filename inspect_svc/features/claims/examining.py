"""Go from a claim to all that it rests on, and say what has become of that."""

from functools import reduce
from operator import or_

from inspect_svc.features.documents.basis import Basis, Evidence, Examined
from inspect_svc.features.imports.models import HistoryImport
from inspect_svc.features.imports.queries import withdrawal_of
from inspect_svc.features.lots.customers import overshipped_text
from inspect_svc.features.lots.look_backs import equipment_doubts, equipment_doubts_at, lot_doubts
from inspect_svc.features.lots.queries import lot_of
from inspect_svc.features.lots.standing import last_change, last_change_to_certify, standing_of_lot
from inspect_svc.features.records.evidence import (
    any_of,
    at_seqs,
    before,
    count_reported,
    of_lot,
    voided_since,
)
from inspect_svc.ledger.entries import Entry, Reader
from reports.lots import fallen_text


def records_of(basis: Basis) -> Evidence | None:
    """Select the rolls and measurements that a claim uses."""
    if basis.chosen:
        return at_seqs(basis.chosen())
    if basis.records is None or basis.as_of is None:
        return basis.records
    return before(basis.records, basis.as_of)


def _faults_of_measuring(view: Reader, basis: Basis, records: Evidence | None) -> list[str]:
    faults = []
    if records is not None:
        if basis.as_of and any_of(view, voided_since(records, basis.as_of)):
            faults.append("A record that it rests on has been voided.")
        faults += equipment_doubts(view, records)
    for equipment_id, at in basis.equipment:
        faults += equipment_doubts_at(view, equipment_id, at)
    return faults


def _notes(
    view: Reader, basis: Basis, records: Evidence | None, imports: list[Entry[HistoryImport]]
) -> tuple[str, ...]:
    used = [of_lot(lot) for lot in (*basis.lots, *basis.releases)] + ([] if records is None else [records])
    notes = []
    if used and (count := count_reported(view, reduce(or_, used))):
        notes.append(f"Results that another tester gave: {count:,}. No trace stands behind them.")
    if imports:
        names = ", ".join(each.doc.file.name for each in imports[:5]) + (
            " and others" if len(imports) > 5 else ""
        )
        notes.append(f"It uses results that were imported from {names}. gearqc did not measure them.")
    return tuple(notes)


def examine(view: Reader, basis: Basis) -> Examined:
    records, imports = records_of(basis), [view.get(HistoryImport, each) for each in basis.imports()]
    faults = [*basis.own_faults(), *_faults_of_measuring(view, basis, records)]
    faults += [
        f"The results imported from {each.doc.file.name} were taken back."
        for each in imports
        if withdrawal_of(view, each.id)
    ]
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
    return Examined(
        tuple(dict.fromkeys(faults)),
        max(changes, default=0),
        states,
        tuple(news),
        _notes(view, basis, records, imports),
    )


def faults_of(view: Reader, basis: Basis) -> tuple[str, ...]:
    """Say why a claim cannot be relied on."""
    return examine(view, basis).faults
