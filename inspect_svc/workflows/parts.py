"""Part revisions: drafted, approved, and never changed after."""

from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import pairwise
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.models import Withdrawal
from inspect_svc.store.documents import Approval, Revision
from reports.wording import moment
from tolerances.characteristics import CHARTED, ROLLED, Characteristic
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.model import Line, Model, Why
from tolerances.names import print_key
from tolerances.part import PRINTED_ONLY, Part


class NameForm(Model):
    name: Line = ""
    drawing: Line | None = Field(None, title="Drawing number")
    customer_part: Line | None = Field(None, title="Customer's part number")
    reason: Why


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
        """With the limits as they were approved."""
        feature = self.part.select(name)
        return replace(feature, limits=self.approval.doc.limits[feature.name]) if self.approval else feature

    @property
    def features(self) -> tuple[Feature, ...]:
        return tuple(self.feature(feature.name) for feature in self.part.features)

    @property
    def characteristics(self) -> tuple[Characteristic, ...]:
        """The rolled ones of each feature, then the further ones."""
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
    """A revision that the part went back to has several approvals. Its limits are those of the first."""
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
    """The revision of this part that was approved last."""
    approvals = view.labeled(Approval, number)
    if not approvals:
        raise NotFound(
            f"Part {number} has no approved revision. Check the number, or have an engineer approve it."
        )
    return _with_state(view, view.latest(Revision, approvals[-1].subject), approvals)


def revisions_of_part(view: Reader, number: str) -> list[PartRevision]:
    """Without discarded drafts, and those that have been given another number."""
    subjects = dict.fromkeys(entry.subject for entry in view.labeled(Revision, number))
    found = (revision_of(view, subject) for subject in subjects)
    return [each for each in found if not each.discarded and each.part.number.casefold() == number.casefold()]


def require_free_title(view: Reader, part: Part, revision_id: UUID | None) -> None:
    others = [each for each in revisions_of_part(view, part.number) if each.id != revision_id]
    if any(print_key(each.part.title) == print_key(part.title) for each in others):
        raise Conflict(f"{part.title} is already on record. Give this one another revision.")
    if others:
        return
    alike = (label for label in view.labels(Revision) if print_key(label) == print_key(part.number))
    for other in (each for label in alike for each in revisions_of_part(view, label)):
        if other.id != revision_id:
            raise Conflict(
                f"Part {other.part.number} is on record, and this number prints the same. Write it as that one is."
            )


def require_draft(revision: PartRevision) -> None:
    if revision.approval:
        raise Conflict(f"{revision.part.title} is already approved, and never changes. Make a new revision.")
    if revision.discarded:
        raise Conflict(f"This draft was discarded by {revision.discarded.who}. Make a new revision from it.")


def save_draft(tx: Writer, part: Part, revision_id: UUID | None = None) -> PartRevision:
    _ = part.features
    if revision_id:
        require_draft(revision_of(tx, revision_id))
    require_free_title(tx, part, revision_id)
    return revision_of(tx, tx.append(Revision(part=part), revision_id).subject)


def discard(tx: Writer, form: ReasonForm, revision_id: UUID) -> PartRevision:
    """The draft stays on record and can never be approved. Its revision's label is free again."""
    require_draft(revision_of(tx, revision_id))
    tx.append(Withdrawal(), revision_id, form.reason)
    return revision_of(tx, revision_id)


def correct_name(tx: Writer, form: NameForm, revision_id: UUID) -> PartRevision:
    """The name, the drawing's number and the customer's judge no gear, so they need no new revision."""
    part = revision_of(tx, revision_id).part
    corrected = Part.model_validate(
        part.as_written() | form.model_dump(include=PRINTED_ONLY, exclude_none=True)
    )
    if corrected.as_written() == part.as_written():
        raise InputError("That is its name already. Change it, or go back.")
    tx.append(Revision(part=corrected), revision_id, form.reason)
    return revision_of(tx, revision_id)


def name_corrections(view: Reader, revision_id: UUID) -> list[tuple[str, Entry[Revision]]]:
    """Each with what it changed. Only these versions give a reason."""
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
    """Who confirmed its limits against the drawing, and when."""
    return f"by {revision.approval.who}, {moment(revision.approval.at, zone)}" if revision.approval else ""


def require_leave_to_depart(tx: Writer, reason: str) -> None:
    if tx.actor.role not in ("engineer", "admin"):
        raise Conflict("Only an engineer may depart from the part's control plan. Leave the plan empty.")
    if not reason:
        raise InputError(
            "This departs from the part's control plan. Give the reason, or leave the plan empty."
        )
