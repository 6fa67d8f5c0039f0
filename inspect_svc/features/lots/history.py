"""What happened to a lot besides its sample, in sentences."""

from datetime import tzinfo
from itertools import pairwise
from typing import Any
from uuid import UUID

from inspect_svc.features.lots.counting import lot_rolls, lot_tally
from inspect_svc.features.lots.customers import UNNAMED
from inspect_svc.features.lots.hooks import QUARANTINES
from inspect_svc.features.lots.look_backs import look_backs
from inspect_svc.features.lots.models import (
    Amendment,
    CustomerTold,
    Decision,
    LookBackDecision,
    Lot,
    LotDetails,
)
from inspect_svc.features.lots.queries import decision_in_force
from inspect_svc.features.lots.standing import earlier_namesakes
from inspect_svc.features.parts.queries import name_corrections
from inspect_svc.features.records.models import Void
from inspect_svc.fields import labeled_values
from inspect_svc.ledger.entries import Entry, Reader
from reports.lots import STATES, ExcludedRoll
from reports.wording import EXCLUSIONS, flag_messages, moment, runs_text
from tolerances.quality.lots import PieceRoll, Tally
from tolerances.record import PieceRecord, Record


def signed(what: str, entry: Entry[Any], zone: tzinfo) -> str:
    return f"{what} by {entry.who}, {moment(entry.at, zone)}. {entry.why}".strip()


def _why_excluded(view: Reader, roll: PieceRoll, record: PieceRecord, successor: PieceRecord | None) -> str:
    if roll.exclusion == "void" and (void := view.last(Void, roll.id)):
        return f" was voided by {void.who}: {void.why}"
    if roll.exclusion == "replaced" and successor:
        by = f" by {successor.operator.name}" if successor.operator else ""
        verb = "rolled" if isinstance(record, Record) else "measured"
        return f" was {verb} again{by} ({successor.verdict}). {successor.note}".rstrip()
    why = (
        EXCLUSIONS[roll.exclusion or "extra"]
        if record.counts
        else " ".join(flag_messages(record, roll.exclusion))
    )
    held = " It counts against the lot." if roll.exclusion == "extra" and roll.verdict == "fail" else ""
    return f": {why}{held}"


def excluded_rolls(view: Reader, sample: Tally, records: dict[UUID, PieceRecord]) -> list[ExcludedRoll]:
    """List the rolls that do not count, but not invalid ones, which claimed nothing, or passes that only came too
    soon after molding.
    """
    took_a_place = {roll.id for roll in sample.counted.values()}
    took_a_place |= {roll.id for roll in sample.excluded if roll.exclusion == "replaced"}
    successors: dict[UUID, PieceRecord] = {}
    latest: dict[tuple[int | None, str], UUID] = {}
    for record in (each for each in records.values() if each.id in took_a_place):
        if earlier := latest.get((record.piece, record.feature)):
            successors[earlier] = record
        latest[record.piece, record.feature] = record.id
    found = []
    for roll in sorted(sample.excluded, key=lambda each: each.seq):
        if roll.verdict == "invalid" or (roll.exclusion == "provisional" and roll.verdict == "pass"):
            continue
        which = " ".join(filter(None, (f"Piece {roll.piece}" if roll.piece else "A roll", roll.feature)))
        cavity = f", cavity {roll.cavity}" if roll.cavity and roll.verdict == "fail" else ""
        why = _why_excluded(view, roll, records[roll.id], successors.get(roll.id))
        found.append(ExcludedRoll(roll.id, roll.verdict, f"{which}{cavity} ({roll.verdict}){why}"))
    return found


def _described(lot: Lot, zone: tzinfo) -> dict[str, str]:
    plan = lot.plan
    return {
        "lot size": f"{plan.lot_size:,}",
        "plan": plan.title,
        "sample": f"{plan.sample_size:,} (accept on {plan.accept})",
        "open cavities": runs_text(lot.open_cavities),
        "supplier": lot.supplier.name,
        "molding time": moment(lot.molded_at, zone) if lot.molded_at else "",
        "resubmitted lot": lot.resubmits.name if lot.resubmits else "",
        **{label.lower(): value for label, value in labeled_values(lot, LotDetails).items()},
    }


def _changes(old: Lot, new: Lot, zone: tzinfo) -> str:
    was = _described(old, zone)
    now = _described(new, zone)
    changed = (name for name in now if now[name] != was[name])
    return "; ".join(f"{name} from {was[name] or 'none'} to {now[name] or 'none'}" for name in changed)


def lot_history(view: Reader, lot: Entry[Lot], zone: tzinfo) -> list[str]:
    """List amendments, earlier decisions and look-backs, oldest first."""
    lines: list[tuple[int, str]] = []
    for other in earlier_namesakes(view, lot):
        if decision := decision_in_force(view, other.id):
            sample = lot_tally(view, other)
            fails = (
                f"It had {sample.done} pieces, and {sample.failed + len(sample.dropped_fails)} failed rolls."
            )
            what = f"An earlier lot of this number: {STATES[decision.doc.ruling][0].lower()}"
            lines.append((other.seq, f"{signed(what, decision, zone)} {fails}"))
    versions: list[Entry[Any]] = [view.get(Lot, lot.id), *view.about(Amendment, lot.id)]
    for old, new in pairwise(versions):
        lines.append((new.seq, signed(f"Amended ({_changes(old.doc, new.doc, zone)})", new, zone)))
    for was, new in name_corrections(view, lot.doc.revision_id):
        if new.seq > lot.seq:
            lines.append((new.seq, signed(f"The part's {was}", new, zone)))
    in_force = decision_in_force(view, lot.id)
    for decision in view.about(Decision, lot.id):
        if decision.doc.ruling == "reopened":
            lines.append((decision.seq, signed("Reopened", decision, zone)))
        elif decision != in_force:
            lines.append(
                (decision.seq, signed(f"Earlier decision: {STATES[decision.doc.ruling][0]},", decision, zone))
            )
        elif decision.doc.unheard:
            names = ", ".join(decision.doc.unheard)
            lines.append((decision.seq, f"When it was decided, the server was waiting to hear from {names}."))
        if decision.doc.check_due_at and lot.doc.run:
            since = moment(decision.doc.check_due_at, zone)
            lines.append(
                (
                    decision.seq,
                    f"When it was decided, a check of run {lot.doc.run.name} had been due since {since}.",
                )
            )
    for held in QUARANTINES(view, lot):
        lines.append((held.entry.seq, signed("Put in quarantine", held.entry, zone)))
        if held.lift:
            lines.append((held.lift.seq, signed("Quarantine lifted", held.lift, zone)))
    for notice in view.about(CustomerTold, lot.id):
        lines.append(
            (
                notice.seq,
                signed(f"{notice.doc.customer or UNNAMED.capitalize()} was told. Recorded", notice, zone),
            )
        )
    for each in look_backs(view, lot):
        what = f"Measured with {each.measured_with}. Look-back:"
        decided = [
            entry for entry in view.about(LookBackDecision, each.cause.id) if entry.doc.lot_id == lot.id
        ]
        lines += [
            (entry.seq, signed(f"{what} {entry.doc.action.replace('_', ' ')},", entry, zone))
            for entry in decided
        ]
        if lot.id in each.undecided:
            lines.append((each.cause.seq, f"{what} not yet decided."))
    return [line for _, line in sorted(lines, key=lambda each: each[0])]


def plan_amendment(view: Reader, lot: Entry[Lot]) -> str:
    """Give the plan that the first piece was inspected under, if it has been changed since."""
    began = min((roll.seq for roll in lot_rolls(view, lot.id)), default=None)
    versions: list[Entry[Any]] = [view.get(Lot, lot.id), *view.about(Amendment, lot.id)]
    earlier = [entry.doc.plan for entry in versions if began is None or entry.seq < began]
    if not earlier or earlier[-1] == lot.doc.plan:
        return ""
    was = earlier[-1]
    now = lot.doc.plan
    changes = []
    if was.lot_size != now.lot_size:
        changes.append(f"a lot size of {was.lot_size:,}")
    if not changes or (was.title, was.sample_size, was.accept) != (now.title, now.sample_size, now.accept):
        changes.append(f"{was.title}: {was.sample_size:,} pieces, accept on {was.accept}")
    return f"after inspection began, from {' and '.join(changes)}"
