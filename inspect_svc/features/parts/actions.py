"""Save, discard and rename a part's revisions."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import PartRevision, revision_of, revisions_of_part
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import ENGINEER_ROLES, Reader, Writer
from inspect_svc.ledger.models import Withdrawal
from tolerances.drawn_limits import require_possible_limits
from tolerances.errors import InputError
from tolerances.model import Line, Model, Why
from tolerances.names import print_key
from tolerances.part import PRINTED_ONLY, Part


class NameForm(Model):
    name: Line = ""
    drawing: Line | None = Field(None, title="Drawing number")
    customer_part: Line | None = Field(None, title="Customer's part number")
    reason: Why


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
    require_possible_limits(part)
    if revision_id:
        require_draft(revision_of(tx, revision_id))
    require_free_title(tx, part, revision_id)
    return revision_of(tx, tx.append(Revision(part=part), revision_id).subject)


def discard(tx: Writer, form: ReasonForm, revision_id: UUID) -> PartRevision:
    """Discard a draft. The draft stays on record and can never be approved. Its revision's label is free again."""
    require_draft(revision_of(tx, revision_id))
    tx.append(Withdrawal(), revision_id, form.reason)
    return revision_of(tx, revision_id)


def correct_name(tx: Writer, form: NameForm, revision_id: UUID) -> PartRevision:
    """Correct the part's name, drawing number or customer's number.

    These judge no gear, so they need no new revision.
    """
    part = revision_of(tx, revision_id).part
    corrected = Part.model_validate(
        part.as_written() | form.model_dump(include=PRINTED_ONLY, exclude_none=True)
    )
    if corrected.as_written() == part.as_written():
        raise InputError("That is its name already. Change it, or go back.")
    tx.append(Revision(part=corrected), revision_id, form.reason)
    return revision_of(tx, revision_id)


def require_leave_to_depart(tx: Writer, reason: str) -> None:
    if tx.actor.role not in ENGINEER_ROLES:
        raise Conflict("Only an engineer may depart from the part's control plan. Leave the plan empty.")
    if not reason:
        raise InputError(
            "This departs from the part's control plan. Give the reason, or leave the plan empty."
        )
