"""The released lots that rest on something which gearqc 1.0.0 or 1.1.0 allowed, and today's would not.

Only the ledger's entries are read, so that a data folder can be checked before it is upgraded.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal
from uuid import UUID

from inspect_svc.features.lots.models import Amendment, Decision, Lot
from inspect_svc.features.parts.models import Approval, Revision
from inspect_svc.features.records.models import Void
from inspect_svc.features.records.new_records import overturning_evaluation
from inspect_svc.features.records.queries import own_exclusion
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import Upgrade
from inspect_svc.progress import Progress, no_progress
from reports.wording import runs_text
from tolerances.quality.standing import RELEASED_STATES
from tolerances.record import PieceRecord, Record
from tolerances.revisions import is_later
from tolerances.rolling.coverage.reversal import PLAINLY_ROCKED, UNSURE

_OLD_VERSIONS = ("1.0.0", "1.1.0")

Cause = Literal["eased_plan", "older_revision", "rocked", "not_a_pass", "needs_word"]

_OF_A_ROLL: dict[Cause, str] = {
    "rocked": "would now be called rocked",
    "not_a_pass": "would not pass now; an audit pack says why",
    "needs_word": "may have been rocked, and would now need the operator's word",
}


@dataclass(frozen=True)
class Doubt:
    lot_id: UUID
    lot: str
    cause: Cause
    text: str


def _upgrade_seq(view: Reader) -> int:
    """Give the first entry that was made under today's rules."""
    upgrades = (each.seq for each in view.every(Upgrade) if each.doc.software not in _OLD_VERSIONS)
    return next(upgrades, view.last_seq + 1)


def _needs_a_look(view: Reader, lot: Entry[Lot], upgrade_seq: int) -> bool:
    """Tell whether it is released, and no engineer has gone back over that since the upgrade."""
    decisions = view.about(Decision, lot.id)
    releases = [each for each in decisions if each.doc.ruling in RELEASED_STATES]
    if not releases or releases[-1].seq != decisions[-1].seq:
        return False
    return len(releases) == 1 or releases[-1].seq < upgrade_seq


def _eased_plan(
    view: Reader, lot: Entry[Lot], records: list[Entry[PieceRecord]], upgrade_seq: int
) -> Iterator[tuple[Cause, str]]:
    versions: list[Entry[Lot]] = [lot, *view.about(Amendment, lot.id)]
    now = versions[-1].doc.plan
    fails = [each for each in records if each.doc.verdict == "fail"]
    for old, new in pairwise(versions):
        was = old.doc.plan
        is_easier = new.doc.plan.may_accept_more_than(was) and now.may_accept_more_than(was)
        # A floor PC may have sent an earlier fail afterward.
        after_a_fail = any(each.seq < new.seq or each.doc.at < new.at for each in fails)
        if new.seq < upgrade_seq and is_easier and after_a_fail:
            yield (
                "eased_plan",
                f"After a fail, its plan was eased from {was.sample_size:,} pieces, accept on {was.reject - 1}, "
                f"to {now.sample_size:,}, accept on {now.reject - 1}.",
            )
            return


def _older_revision(view: Reader, lot: Entry[Lot], upgrade_seq: int) -> Iterator[tuple[Cause, str]]:
    """Such a revision stays in force after the upgrade, so later lots are judged by it too."""
    approvals = [each for each in view.labeled(Approval, lot.doc.part) if each.seq < lot.seq]
    if approvals[-1].seq > upgrade_seq:
        return  # a step back now takes a reason, and is meant
    used = view.latest(Revision, lot.doc.revision_id).doc.part
    for approval in reversed(approvals):
        other = view.latest(Revision, approval.subject).doc.part
        if is_later(other.revision, used.revision):
            yield (
                "older_revision",
                f"It was judged by {used.title}, which had replaced the later {other.title}.",
            )
            return


def _hand_rolls(view: Reader, records: list[Entry[PieceRecord]]) -> Iterator[tuple[Cause, str]]:
    latest = {(each.doc.piece, each.doc.feature): each for each in records if not own_exclusion(each.doc)}
    pieces: dict[Cause, set[int]] = defaultdict(set)
    for entry in latest.values():
        roll = entry.doc
        if not isinstance(roll, Record) or roll.software not in _OLD_VERSIONS or roll.verdict != "pass":
            continue
        trace = None if roll.evaluation.angle_source == "encoder" else view.trace(entry.seq)
        if trace is not None and (now := overturning_evaluation(roll, trace, is_new=True)):
            cause: Cause = "needs_word" if set(now.reasons) == {UNSURE} else "not_a_pass"
            pieces["rocked" if PLAINLY_ROCKED in now.reasons else cause].add(roll.piece or 0)
    for cause, text in _OF_A_ROLL.items():
        if found := sorted(pieces[cause]):
            yield cause, f"{'Pieces' if len(found) > 1 else 'Piece'} {runs_text(found)} {text}."


def doubts_of_old_releases(view: Reader, progress: Progress = no_progress) -> list[Doubt]:
    upgrade_seq = _upgrade_seq(view)
    if not any(each.seq < upgrade_seq for each in view.every(Approval)):
        return []  # the plant began under today's rules
    lots = view.every(Lot)
    doubts = []
    for done, lot in enumerate(lots):
        progress(done, len(lots))
        if not _needs_a_look(view, lot, upgrade_seq):
            continue
        found = list(_older_revision(view, lot, upgrade_seq))
        if lot.seq < upgrade_seq:
            records = [each for each in view.about(PieceRecord, lot.id) if not view.last(Void, each.id)]
            found += [*_eased_plan(view, lot, records, upgrade_seq), *_hand_rolls(view, records)]
        doubts += [Doubt(lot.id, lot.doc.number, cause, text) for cause, text in found]
    return doubts
