"""A part's revisions, each with its state and its approved limits."""

from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import pairwise
from uuid import UUID

from inspect_svc.errors import NotFound
from inspect_svc.features.parts.models import Approval, Revision
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.models import Withdrawal
from reports.wording import moment
from tolerances.characteristics import CHARTED, ROLLED, Characteristic
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.part import Part


@dataclass(frozen=True)
class PartRevision:
    entry: Entry[Revision]
    approval: Entry[Approval] | None
    superseded: bool
    discarded: Entry[Withdrawal] | None

    @property
    def id(self) -> UUID:
        return self.entry.subject

    @property
    def part(self) -> Part:
        return self.entry.doc.part

    @property
    def state(self) -> str:
        if self.approval is None:
            return "discarded" if self.discarded else "draft"
        return "superseded" if self.superseded else "approved"

    def feature(self, name: str | None = None) -> Feature:
        """Give a feature with its limits as they were approved."""
        feature = self.part.select(name)
        return replace(feature, limits=self.approval.doc.limits[feature.name]) if self.approval else feature

    @property
    def features(self) -> tuple[Feature, ...]:
        return tuple(self.feature(feature.name) for feature in self.part.features)

    @property
    def characteristics(self) -> tuple[Characteristic, ...]:
        """List the rolled characteristics of each feature, then the further ones."""
        rolled = (each for feature in self.features for each in feature.characteristics)
        return (*rolled, *self.part.further)

    def characteristic(self, name: str, feature: str = "") -> Characteristic:
        if name not in ROLLED:
            if not self.part.further:
                raise InputError(f"{name[:40]!r} is no characteristic. Name one of {', '.join(CHARTED)}.")
            return self.part.further_named(name)
        rolled = self.feature(feature)
        for each in rolled.characteristics:
            if each.name == name:
                return each
        raise InputError(f"A {rolled.gear.noun} has no {name}. Choose another characteristic.")


def _with_state(view: Reader, entry: Entry[Revision], approvals: list[Entry[Approval]]) -> PartRevision:
    """Give a revision with its state.

    A revision that the part went back to has several approvals. Its limits are those of the first.
    """
    approval = next((each for each in approvals if each.subject == entry.subject), None)
    if approval is None:
        return PartRevision(entry, None, False, view.last(Withdrawal, entry.subject))
    return PartRevision(entry, approval, approvals[-1].subject != entry.subject, None)


def revision_of(view: Reader, revision_id: UUID) -> PartRevision:
    entry = view.latest(Revision, revision_id)
    return _with_state(view, entry, view.labeled(Approval, entry.doc.part.number))


def all_revisions(view: Reader) -> list[PartRevision]:
    approvals: dict[str, list[Entry[Approval]]] = {}
    for approval in view.every(Approval):
        approvals.setdefault(approval.doc.number.casefold(), []).append(approval)
    found = [
        _with_state(view, entry, approvals.get(entry.doc.part.number.casefold(), []))
        for entry in view.current(Revision)
    ]
    return sorted(found, key=lambda each: (each.part.number.casefold(), -each.entry.seq))


def approved_revisions(view: Reader) -> list[PartRevision]:
    return [each for each in all_revisions(view) if each.state == "approved"]


def current_revision(view: Reader, number: str) -> PartRevision:
    """Give the revision of this part that was approved last."""
    approvals = view.labeled(Approval, number)
    if not approvals:
        raise NotFound(
            f"Part {number} has no approved revision. Check the number, or have an engineer approve it."
        )
    return _with_state(view, view.latest(Revision, approvals[-1].subject), approvals)


def revisions_of_part(view: Reader, number: str) -> list[PartRevision]:
    """List a part's revisions, without discarded drafts and those that have been given another number."""
    subjects = dict.fromkeys(entry.subject for entry in view.labeled(Revision, number))
    found = (revision_of(view, subject) for subject in subjects)
    return [each for each in found if not each.discarded and each.part.number.casefold() == number.casefold()]


def name_corrections(view: Reader, revision_id: UUID) -> list[tuple[str, Entry[Revision]]]:
    """List the corrections of a revision's name, each with what it changed. Only these versions give a reason."""
    found = []
    for old, new in pairwise(view.about(Revision, revision_id)):
        titles = {"name": "name", "drawing": "drawing number", "customer_part": "customer's number"}
        changed = (key for key in titles if getattr(old.doc.part, key) != getattr(new.doc.part, key))
        text = "; ".join(
            f"{titles[key]} was corrected from {getattr(old.doc.part, key) or 'none'}" for key in changed
        )
        if new.why:
            found.append((text, new))
    return found


def confirmation(revision: PartRevision, zone: tzinfo) -> str:
    """Say who confirmed its limits against the drawing, and when."""
    return f"by {revision.approval.who}, {moment(revision.approval.at, zone)}" if revision.approval else ""
