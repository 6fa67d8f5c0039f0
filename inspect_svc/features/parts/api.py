"""Part revisions."""

from collections.abc import Iterable
from typing import cast
from uuid import UUID

from pydantic import Field

from inspect_svc.features.parts import approvals, control_plans
from inspect_svc.features.parts.actions import NameForm, correct_name, discard, save_draft
from inspect_svc.features.parts.importing import ApprovalsForm, approve_many, import_parts, plan_import
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.parts.queries import PartRevision, revision_of
from inspect_svc.features.parts.replies import (
    ApprovalsReply,
    ControlReply,
    ControlVersionReply,
    ImportedPart,
    LimitsReply,
    PartList,
    PartReply,
    PartSheetReply,
    ReplacedRevision,
    RevisionState,
)
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.paging import Paging
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import Download, converted, stored
from inspect_svc.web.routing import FileData, route
from instruments.files.part_sheets import LARGEST_PART_SHEET, parse_part_sheet
from instruments.files.parts import part_file
from tolerances.feature import Feature
from tolerances.limits import Limits
from tolerances.model import Line, Model
from tolerances.part import Part
from tolerances.units import Unit


def _limits(features: Iterable[Feature], units: Unit) -> dict[str, Limits]:
    return {feature.name: converted(feature.limits, units) for feature in features}


def _replaced(found: approvals.Replacement) -> ReplacedRevision:
    return ReplacedRevision(
        id=found.old.id, title=found.old.part.title, changes=found.changes, goes_back=found.goes_back
    )


def _shown(revision: PartRevision) -> PartReply:
    found = None if revision.superseded else approvals.replacement_by(view(), revision)
    return PartReply(
        **stored(revision.entry, versioned=True),
        state=cast(RevisionState, revision.state),
        replaces=_replaced(found) if found else None,
        seen=view().last_seq,
        units=revision.part.units,
        limits=_limits(revision.features, revision.part.units),
    )


@route("GET /parts", READER, query=Paging)
def list_parts(paging: Paging) -> PartList:
    """List the revisions of every part."""
    return PartList.paged(
        view().current(Revision), paging, lambda entry: _shown(revision_of(view(), entry.subject))
    )


@route("POST /parts", ENGINEER, body=Part)
def draft_part(part: Part) -> PartReply:
    """Make a new draft revision from the keys of a part file."""
    return _shown(write(save_draft, part))


class PostedPartSheet(Model):
    file: FileData
    sheet: Line = ""
    preview: bool = Field(False, description="Say what would be done, and save nothing.")


@route("POST /parts/sheet", ENGINEER, body=PostedPartSheet, largest=2 * LARGEST_PART_SHEET)
def import_sheet(form: PostedPartSheet) -> PartSheetReply:
    """Import a spreadsheet. Each sound part becomes a draft, and each bad one is named."""
    rows = parse_part_sheet(form.file.upload().content, form.file.name, form.sheet or None)
    planned = plan_import(view(), rows) if form.preview else write(import_parts, rows)
    return PartSheetReply(
        items=[ImportedPart.model_validate(each.document, strict=False) for each in planned]
    )


@route("POST /parts/approvals", ENGINEER, body=ApprovalsForm)
def approve_parts(form: ApprovalsForm) -> ApprovalsReply:
    """Approve several drafts at once."""
    return ApprovalsReply(items=[_shown(each) for each in write(approve_many, form)])


@route("POST /limits", READER, body=Part)
def work_out_limits(part: Part) -> LimitsReply:
    """Work out the limits of a part, by feature. Nothing is saved."""
    return LimitsReply(units=part.units, limits=_limits(part.features, part.units))


@route("GET /parts/<uuid:revision_id>", READER)
def get_part(revision_id: UUID) -> PartReply:
    """Get a revision, with its limits."""
    return _shown(revision_of(view(), revision_id))


@route("PUT /parts/<uuid:revision_id>", ENGINEER, body=Part)
def change_draft(part: Part, revision_id: UUID) -> PartReply:
    """Change a draft."""
    return _shown(write(save_draft, part, revision_id))


@route("POST /parts/<uuid:revision_id>/approval", ENGINEER, body=approvals.ApprovalForm)
def approve_part(form: approvals.ApprovalForm, revision_id: UUID) -> PartReply:
    """Approve a revision that is later than the one in force.

    `replaces` names that one, and the limits that change.
    """
    return _shown(write(approvals.approve, form, revision_id))


@route("POST /parts/<uuid:revision_id>/go-back", ENGINEER, body=approvals.GoBackForm)
def go_back_to_part(form: approvals.GoBackForm, revision_id: UUID) -> PartReply:
    """Put an earlier revision in force, or one whose label does not show its order."""
    return _shown(write(approvals.go_back, form, revision_id))


@route("POST /parts/<uuid:revision_id>/discard", ENGINEER, body=ReasonForm)
def discard_draft(form: ReasonForm, revision_id: UUID) -> PartReply:
    """Discard a draft."""
    return _shown(write(discard, form, revision_id))


@route("POST /parts/<uuid:revision_id>/name", ENGINEER, body=NameForm)
def correct_part_name(form: NameForm, revision_id: UUID) -> PartReply:
    """Correct a part's name, with no new revision."""
    return _shown(write(correct_name, form, revision_id))


@route("GET /parts/<uuid:revision_id>/control", READER)
def get_control_plan(revision_id: UUID) -> ControlReply:
    """Get the control plan that the part's lots and runs follow, with its versions."""
    revision = control_plans.revision_to_plan_for(view(), revision_id)
    versions = control_plans.plan_versions(view(), revision.part.number)
    return ControlReply(
        plan=control_plans.plan_in_force(view(), revision.part),
        entry=versions[-1].id if versions else revision.entry.id,
        versions=[ControlVersionReply(**stored(each, versioned=True)) for each in versions],
    )


@route("PUT /parts/<uuid:revision_id>/control", ENGINEER, body=control_plans.ControlForm)
def change_control_plan(form: control_plans.ControlForm, revision_id: UUID) -> ControlVersionReply:
    """Replace the part's control plan. The drawing's revision stays, and runs that are going follow the new plan."""
    return ControlVersionReply(**stored(write(control_plans.change_plan, form, revision_id), versioned=True))


@route("GET /parts/<uuid:revision_id>/file", READER)
def get_part_file(revision_id: UUID) -> Download:
    """Download a revision as a part file, with the control plan in force."""
    part = control_plans.with_its_plan(view(), revision_of(view(), revision_id))
    return Download(f"{part.title}.toml", part_file(part).encode())
