"""A lot's standing, from all that the ledger holds about it."""

import sqlalchemy as sa

from inspect_svc.features.lots.counting import lot_tally
from inspect_svc.features.lots.hooks import HELD_DELIVERIES, QUARANTINES, SORTS
from inspect_svc.features.lots.look_backs import look_backs
from inspect_svc.features.lots.models import Amendment, Decision, Lot
from inspect_svc.features.lots.of_runs import obstacle_of_its_run
from inspect_svc.features.lots.queries import decision_in_force, lot_as_it_was, namesakes
from inspect_svc.features.records.models import PIECE_KINDS
from inspect_svc.features.records.tables import inspections
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.tables import entries
from tolerances.quality.standing import RELEASED_STATES, LotStanding, Suspect, lot_standing


def earlier_namesakes(view: Reader, lot: Entry[Lot]) -> list[Entry[Lot]]:
    return [other for other in namesakes(view, lot.doc.number, [lot.id]) if other.seq < lot.seq]


def _is_bad(view: Reader, lot: Entry[Lot]) -> bool:
    """Tell whether a lot failed or was turned down.

    A canceled lot had no fail then, but an offline floor PC may have brought one since.
    """
    decision = decision_in_force(view, lot.id)
    sample = lot_tally(view, lot)
    if decision and decision.doc.ruling == "canceled":
        return sample.failed > 0
    return sample.outcome == "rejected" or bool(decision and decision.doc.ruling not in RELEASED_STATES)


def _size_at(view: Reader, lot: Entry[Lot], seq: int) -> int:
    then = lot_as_it_was(view, lot.id, seq) if view.about(Amendment, lot.id) else lot
    return then.doc.plan.lot_size


def standing_of_lot(view: Reader, lot: Entry[Lot]) -> LotStanding:
    suspects = []
    for each in look_backs(view, lot):
        decision = each.decisions.get(lot.id)
        recalled = decision is not None and decision.doc.action == "recalled"
        suspects.append(
            Suspect(each.cause.equipment.doc.name, each.cause.clause, decision is not None, recalled)
        )
    bad = (other.doc.number for other in earlier_namesakes(view, lot) if _is_bad(view, other))
    decisions = [(entry.seq, entry.doc.ruling) for entry in view.about(Decision, lot.id)]
    return lot_standing(
        lot_tally(view, lot),
        decisions,
        suspects,
        next(bad, None),
        obstacle_of_its_run(view, lot),
        _size_at(view, lot, decisions[-1][0]) if decisions else None,
        [each.entry.why for each in QUARANTINES(view, lot) if not each.lift],
        HELD_DELIVERIES(view, lot),
    )


def last_own_entry(view: Reader, lot: Entry[Lot]) -> int:
    rolls = sa.select(inspections.c.id).where(inspections.c.lot_id == lot.id)
    latest = sa.select(sa.func.max(entries.c.seq))
    return max(
        view.connection.scalar(latest.where(entries.c.kind.in_(kinds), subject)) or 0
        for kinds, subject in (
            (("lot", "amendment", "decision", *PIECE_KINDS), entries.c.subject == lot.id),
            (("void",), entries.c.subject.in_(rolls)),
            (("revision",), entries.c.subject == lot.doc.revision_id),
        )
    )


def last_change(view: Reader, lot: Entry[Lot]) -> int:
    """Give the latest entry that bears on what the lot's report says."""
    news = (each.decisions.get(lot.id) or each.cause for each in look_backs(view, lot))
    return max([last_own_entry(view, lot), *(entry.seq for entry in news)])


def last_change_to_certify(view: Reader, lot: Entry[Lot]) -> int:
    """Give the latest entry that bears on what a certificate says of the lot.

    A sort changes how many pieces it has. A look-back that found no effect leaves all as it was.
    """
    decisions = filter(None, (each.decisions.get(lot.id) for each in look_backs(view, lot)))
    found = [entry.seq for entry in decisions if entry.doc.action != "no_effect"]
    return max([last_own_entry(view, lot), *found, *(each.seq for each in SORTS(view, lot.id))])
