"""Import many parts as drafts, and approve many at once."""

from dataclasses import dataclass, replace
from typing import Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.features.parts.actions import require_free_title, save_draft
from inspect_svc.features.parts.approvals import ApprovalForm, approve
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import PartRevision, revisions_of_part
from inspect_svc.ledger.entries import Reader, Writer
from instruments.files.part_sheets import MOST_ROWS, SheetPart
from tolerances.drawn_limits import require_possible_limits
from tolerances.errors import InputError
from tolerances.model import Model, Note
from tolerances.names import print_key

Outcome = Literal["new", "changed", "unchanged", "bad"]


@dataclass(frozen=True)
class Planned:
    """What importing does with one part of a sheet. A draft is changed; an approved revision never is."""

    row: SheetPart
    outcome: Outcome
    problem: str = ""
    revision_id: UUID | None = None
    version: UUID | None = None  # the entry of a draft, for its approval

    @property
    def message(self) -> str:
        return f"{', '.join(filter(None, (f'Row {self.row.lines[0]}', self.row.title)))}: {self.problem}"

    @property
    def document(self) -> dict[str, object]:
        ids = {"id": self.revision_id, "entry": self.version}
        about = {
            "rows": self.row.lines,
            "part": self.row.title,
            "outcome": self.outcome,
            "problem": self.problem,
        }
        return about | {name: each and str(each) for name, each in ids.items()}


class ApprovalsForm(Model):
    versions: tuple[UUID, ...] = Field(
        min_length=1, max_length=MOST_ROWS, description="Each draft's `entry`."
    )
    confirmed: bool = Field(False, title="I have checked these limits against the drawings")
    note: Note = ""
    seen: int | None = Field(None, description="As for one approval.")


def _planned(view: Reader, row: SheetPart) -> Planned:
    if row.part is None:
        return Planned(row, "bad", row.problem)
    versions = revisions_of_part(view, row.part.number)
    known = next((each for each in versions if print_key(each.part.title) == print_key(row.title)), None)
    if known and known.part.as_written() == row.part.as_written():
        return Planned(row, "unchanged", "", known.id, None if known.approval else known.entry.id)
    if known and known.approval:
        return Planned(row, "bad", "It is approved with other values. Give this row another revision.")
    try:
        require_possible_limits(row.part)
        require_free_title(view, row.part, known.id if known else None)
    except InputError as error:
        return Planned(row, "bad", str(error))
    return Planned(row, "changed", revision_id=known.id) if known else Planned(row, "new")


def plan_import(view: Reader, rows: list[SheetPart]) -> list[Planned]:
    """Say what importing would do with each row. Nothing is saved."""
    planned = []
    numbers = dict[str, str]()
    titles = set[str]()
    for row in rows:
        each = _planned(view, row)
        if row.part:
            first = numbers.setdefault(print_key(row.part.number), row.part.number)
            if print_key(row.title) in titles or first.casefold() != row.part.number.casefold():
                each = Planned(
                    row, "bad", f"An earlier row's number, {first}, prints the same. Write them alike."
                )
            titles.add(print_key(row.title))
        planned.append(each)
    return planned


def import_parts(tx: Writer, rows: list[SheetPart]) -> list[Planned]:
    """Save the sound rows as drafts. The same sheet may be sent again once the others are mended."""
    done = []
    for each in plan_import(tx, rows):
        if each.row.part and each.outcome in ("new", "changed"):
            draft = save_draft(tx, each.row.part, each.revision_id)
            each = replace(each, revision_id=draft.id, version=draft.entry.id)
        done.append(each)
    return done


def approve_many(tx: Writer, form: ApprovalsForm) -> list[PartRevision]:
    """Approve all the drafts, or none."""
    drafts = [tx.get(Revision, version) for version in dict.fromkeys(form.versions)]
    numbers = [draft.doc.part.number.casefold() for draft in drafts]
    for draft, number in zip(drafts, numbers, strict=True):
        if numbers.count(number) > 1:
            raise InputError(
                f"Two revisions of {draft.doc.part.number} are chosen, and the later approval would replace the "
                "earlier. Choose one."
            )
    return [
        approve(
            tx,
            ApprovalForm(confirmed=form.confirmed, note=form.note, seen=form.seen, version=draft.id),
            draft.subject,
        )
        for draft in drafts
    ]
