"""Part revisions: drafted, approved, and never changed after."""

from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import pairwise
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict, NotFound
from inspect_svc.store.documents import Approval, Revision
from inspect_svc.store.ledger import Entry, Reader, Writer
from reports.wording import moment
from tolerances.characteristics import CHARTED, ROLLED, Characteristic
from tolerances.errors import InputError
from tolerances.feature import Feature
from tolerances.model import Line, Model, Note, Why
from tolerances.names import print_key
from tolerances.part import PRINTED_ONLY, Part


class ApprovalForm(Model):
    confirmed: bool = Field(False, title="I have checked these limits against the drawing")
    note: Note = ""
    version: UUID | None = Field(None, description="The `entry` of the draft that was checked.")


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

    @property
    def id(self) -> UUID:
        return self.entry.subject

    @property
    def part(self) -> Part:
        return self.entry.doc.part

    @property
    def state(self) -> str:
        if self.approval is None:
            return "draft"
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


def _with_state(entry: Entry[Revision], approvals: list[Entry[Approval]]) -> PartRevision:
    approval = next((each for each in approvals if each.subject == entry.subject), None)
    return PartRevision(entry, approval, approval is not None and approval is not approvals[-1])


def revision_of(view: Reader, revision_id: UUID) -> PartRevision:
    entry = view.latest(Revision, revision_id)
    return _with_state(entry, view.labeled(Approval, entry.doc.part.number))


def all_revisions(view: Reader) -> list[PartRevision]:
    approvals: dict[str, list[Entry[Approval]]] = {}
    for approval in view.every(Approval):
        approvals.setdefault(approval.doc.number.casefold(), []).append(approval)
    found = [
        _with_state(entry, approvals.get(entry.doc.part.number.casefold(), []))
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
    return _with_state(view.latest(Revision, approvals[-1].subject), approvals)


def require_free_title(view: Reader, part: Part, revision_id: UUID | None) -> None:
    if not view.labeled(Revision, part.number):
        alike = (label for label in view.labels(Revision) if print_key(label) == print_key(part.number))
        for other in filter(None, (view.named(Revision, label) for label in alike)):
            if other.subject != revision_id:
                raise Conflict(
                    f"Part {other.doc.part.number} is on record, and this number prints the same. "
                    "Write it as that one is."
                )
    for subject in {entry.subject for entry in view.labeled(Revision, part.number)} - {revision_id}:
        if print_key(view.latest(Revision, subject).doc.part.title) == print_key(part.title):
            raise Conflict(f"{part.title} is already on record. Give this one another revision.")


def save_draft(tx: Writer, part: Part, revision_id: UUID | None = None) -> PartRevision:
    _ = part.features
    if revision_id and revision_of(tx, revision_id).approval:
        raise Conflict("An approved revision never changes. Save this as a new revision.")
    require_free_title(tx, part, revision_id)
    return revision_of(tx, tx.append(Revision(part=part), revision_id).subject)


def approve(tx: Writer, form: ApprovalForm, revision_id: UUID) -> PartRevision:
    revision = revision_of(tx, revision_id)
    if revision.approval:
        raise Conflict(f"{revision.part.title} is already approved.")
    if form.version not in (None, revision.entry.id):
        raise Conflict("The draft was changed while you were checking it. Open it and check it again.")
    if not form.confirmed:
        raise InputError("Check the limits against the drawing, and confirm that you did.")
    limits = {feature.name: feature.limits for feature in revision.part.features}
    why = f"Limits confirmed against the drawing. {form.note}".strip()
    tx.append(Approval(number=revision.part.number, limits=limits), revision_id, why)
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
