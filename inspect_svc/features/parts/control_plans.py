"""Which control plan is in force.

A part follows its revision's `[control]` table until the plan is first changed by itself. From then on it follows
the plan's own versions.
"""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID, uuid5

from inspect_svc.errors import Conflict
from inspect_svc.features.parts.models import Approval, ControlVersion, Revision
from inspect_svc.features.parts.queries import PartRevision, current_revision, revision_of
from inspect_svc.ledger.entries import Entry, Reader, Writer
from tolerances.model import Why
from tolerances.names import print_key
from tolerances.part import Part
from tolerances.quality.control_plan import ControlPlan

_PLANS = UUID(int=3)


class ControlForm(ControlPlan):
    """The whole plan. A key that is left out is no longer part of it."""

    reason: Why


def plan_id(part_number: str) -> UUID:
    return uuid5(_PLANS, print_key(part_number))


def plan_versions(view: Reader, part_number: str) -> list[Entry[ControlVersion]]:
    """List the versions of a part's plan, oldest first."""
    return view.about(ControlVersion, plan_id(part_number))


def _table(part: Part) -> ControlPlan:
    return part.control or ControlPlan()


def _fitted(plan: ControlPlan, part: Part) -> ControlPlan:
    return plan.only_for([each.name for each in part.characteristic])


def plan_in_force(view: Reader, part: Part, at: datetime | None = None) -> ControlPlan:
    """Give the plan that lots and runs of this revision follow, now or `at` an earlier time."""
    versions = [each for each in plan_versions(view, part.number) if at is None or each.at <= at]
    return _fitted(versions[-1].doc.plan, part) if versions else _table(part)


def with_its_plan(view: Reader, revision: PartRevision) -> Part:
    """Give the part as a part file should have it: with the plan in force, unless it was never approved."""
    if revision.approval is None:
        return revision.part
    plan = plan_in_force(view, revision.part)
    return revision.part.model_copy(update={"control": None if plan == ControlPlan() else plan})


@dataclass(frozen=True)
class PlanChange:
    """What putting a revision in force does to the control plan."""

    was: ControlPlan
    now: ControlPlan
    outdated: bool = False  # its table is an earlier plan, and is not used
    is_a_version: bool = False


def plan_change(view: Reader, old: PartRevision, new: PartRevision) -> PlanChange:
    """Say what `new` does to the plan in place of `old`, or what it did if it is in force.

    A table that the part has had before was most likely copied along with the rest of the drawing.
    """
    approvals = view.labeled(Approval, new.part.number)
    versions = plan_versions(view, new.part.number)
    if new.state == "approved":
        own = approvals.pop()
        versions = [each for each in versions if each.seq < own.seq]
    table = _table(new.part)
    if not versions:
        return PlanChange(_table(old.part), table)
    earlier = [each.doc.plan for each in versions]
    earlier += [_table(view.latest(Revision, each.subject).doc.part) for each in approvals]
    was = _fitted(versions[-1].doc.plan, old.part)
    if table not in (ControlPlan(), *(_fitted(each, new.part) for each in earlier)):
        return PlanChange(was, table, is_a_version=True)
    now = _fitted(versions[-1].doc.plan, new.part)
    return PlanChange(was, now, outdated=table not in (ControlPlan(), now))


def add_version(tx: Writer, part: Part, plan: ControlPlan, reason: str) -> Entry[ControlVersion]:
    return tx.append(ControlVersion(part=part.number, plan=plan), plan_id(part.number), reason)


def revision_to_plan_for(view: Reader, revision_id: UUID) -> PartRevision:
    """Give the revision in force of this one's part."""
    revision = revision_of(view, revision_id)
    if revision.approval is None:
        raise Conflict(
            "This revision is not approved. Edit the draft, or change the plan of the revision in force."
        )
    return current_revision(view, revision.part.number)


def change_plan(tx: Writer, form: ControlForm, revision_id: UUID) -> Entry[ControlVersion]:
    """Put another control plan in force. The drawing's revision stays."""
    part = revision_to_plan_for(tx, revision_id).part
    plan = ControlPlan(**form.model_dump(exclude={"reason"}))
    part.require_fit(plan)
    # A first version may repeat the table: it brings the runs of earlier revisions under it.
    versions = plan_versions(tx, part.number)
    if versions and plan == versions[-1].doc.plan:
        return versions[-1]
    return add_version(tx, part, plan, form.reason)
