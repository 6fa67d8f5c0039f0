"""Release a lot, reject it or record a deviation; and decide its look-back."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, Stale
from inspect_svc.features.lots.causes import cause_of
from inspect_svc.features.lots.look_backs import LookBack, look_back
from inspect_svc.features.lots.models import Decision, LookBackAction, LookBackDecision, Lot
from inspect_svc.features.lots.of_runs import check_due_since
from inspect_svc.features.lots.queries import decision_in_force
from inspect_svc.features.lots.signed import signed_lot
from inspect_svc.features.lots.standing import last_change, standing_of_lot
from inspect_svc.features.plant.queries import paperwork_of
from inspect_svc.features.records.models import Void
from inspect_svc.features.reviews.models import FitnessReview
from inspect_svc.features.stations.status import unheard_stations
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.submissions import is_unseen
from tolerances.errors import InputError
from tolerances.model import Model, Note, Why
from tolerances.quality.standing import DEVIATIONS, RELEASED_STATES, Ruling
from tolerances.record import PieceRecord

MOST_LOTS_AT_ONCE = 500  # stations wait while they are saved


class DecisionForm(Model):
    ruling: Ruling = Field(title="Decision")
    reason: Note = Field("", description="A first release needs none, unless its run's check is overdue.")
    review_id: UUID | None = Field(None, title="Fitness review", description="To go with a deviation.")
    replaces: UUID | None = Field(None, description="The id of the decision in force, to change it.")
    seen: int | None = Field(
        None, description="The lot's `changed` when it was looked at, to refuse any later news."
    )


def _require_a_second_person(view: Writer, lot_id: UUID) -> None:
    for entry in view.about(PieceRecord, lot_id):
        operator = entry.doc.operator
        if operator and operator.id == view.actor.id and not view.last(Void, entry.id):
            raise Conflict(
                "You measured pieces of this lot, and here someone else must let it go. Ask another engineer."
            )


def decide(tx: Writer, form: DecisionForm, lot_id: UUID) -> Entry[Decision]:
    """Decide a lot. A decision is changed only by one that cites it, so two people cannot both decide a lot."""
    lot = signed_lot(tx, lot_id)
    earlier = decision_in_force(tx, lot_id)
    standing = standing_of_lot(tx, lot)
    name = f"Lot {lot.doc.number}"
    if standing.state == "canceled":
        raise Conflict(f"{name} was canceled. Reopen it first.")
    if form.replaces != (earlier.id if earlier else None):
        by = f"was decided by {earlier.who}" if earlier else "has no such decision"
        raise Conflict(f"{name} {by}. Open it and look before you change it.")
    if form.seen is not None and form.seen != last_change(tx, lot):
        raise Conflict(f"{name} has changed since you looked at it. Look again, then decide.")
    if form.ruling == "released" and (obstacles := standing.obstacles_to_release):
        raise Conflict(f"{name} cannot be released. {' '.join(map(str, obstacles))}")
    if form.ruling == "use_as_is" and standing.sample.outcome == "open":
        raise Conflict(f"{name} cannot be used on an incomplete sample. Finish the sample.")
    if form.ruling == "use_as_is" and (
        held := [each for each in standing.obstacles if each.code == "quarantine"]
    ):
        raise Conflict(f"{name} cannot be used. {held[0]}")
    if form.ruling in RELEASED_STATES and paperwork_of(tx).second_person:
        _require_a_second_person(tx, lot_id)
    if not form.reason and (tx.last(Decision, lot_id) or form.ruling != "released"):
        raise InputError("This decision needs a reason. Give one.")
    check_due_at = check_due_since(tx, lot) if form.ruling in RELEASED_STATES else None
    if check_due_at and lot.doc.run and not form.reason:
        raise Conflict(
            f"A check of run {lot.doc.run.name} is overdue, so this lot may hold bad parts. "
            "Check the run first, or give the reason for releasing the lot without that check."
        )
    if form.review_id:
        about = tx.get(FitnessReview, form.review_id).subject
        if form.ruling not in DEVIATIONS or about not in (lot_id, lot.doc.revision_id):
            raise InputError("A review goes with a deviation, and must be of this lot or its drawing.")
    unheard = tuple(unheard_stations(tx, lot)) if form.ruling in RELEASED_STATES else ()
    return tx.append(
        Decision(
            ruling=form.ruling,
            review_id=form.review_id,
            unheard=unheard,
            role=tx.actor.role,
            check_due_at=check_due_at,
        ),
        lot_id,
        form.reason,
    )


class LookBackRuling(Model):
    action: LookBackAction = Field(title="Decision")
    reason: Why


class LookBackForm(LookBackRuling):
    lot_id: UUID


class LookBacksForm(LookBackRuling):
    lot_ids: tuple[UUID, ...] = Field(min_length=1, max_length=MOST_LOTS_AT_ONCE)


def look_back_of(view: Reader, calibration_id: UUID) -> LookBack:
    return look_back(view, cause_of(view, calibration_id))


def decide_look_backs(tx: Writer, form: LookBacksForm, calibration_id: UUID) -> list[Entry[LookBackDecision]]:
    """Record the decision for each lot; or for none, if any is not in the look-back.

    A later decision replaces an earlier.
    """
    found = look_back_of(tx, calibration_id)
    entries = []
    for lot in (tx.get(Lot, lot_id) for lot_id in dict.fromkeys(form.lot_ids)):
        if lot.id not in found.rolls:
            raise Conflict(f"Lot {lot.doc.number} is not in this look-back. Choose from its list.")
        if (earlier := found.decisions.get(lot.id)) and is_unseen(earlier.seq):
            raise Stale(
                f"Nothing was saved: since you opened this, {earlier.who} decided lot {lot.doc.number} "
                f"as {earlier.doc.action.replace('_', ' ')} ({earlier.why.rstrip('.')})."
            )
        entries.append(
            tx.append(LookBackDecision(lot_id=lot.id, action=form.action), calibration_id, form.reason)
        )
    return entries


def decide_look_back(tx: Writer, form: LookBackForm, calibration_id: UUID) -> Entry[LookBackDecision]:
    one = LookBacksForm(lot_ids=(form.lot_id,), action=form.action, reason=form.reason)
    return decide_look_backs(tx, one, calibration_id)[0]
