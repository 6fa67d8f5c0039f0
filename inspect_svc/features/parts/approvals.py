"""Put a revision in force: approve a later one, or go back to an earlier one."""

from dataclasses import dataclass
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.parts.actions import require_draft
from inspect_svc.features.parts.control_plans import PlanChange, add_version, plan_change
from inspect_svc.features.parts.models import Approval
from inspect_svc.features.parts.queries import PartRevision, revision_of
from inspect_svc.ledger.entries import Reader, Writer
from reports.wording import control_text, gear_text, master_text
from tolerances.drawn_limits import require_possible_limits
from tolerances.errors import InputError
from tolerances.limits import RULE_TITLES
from tolerances.model import Model, Note, Why
from tolerances.quality.control_plan import ControlPlan
from tolerances.revisions import is_later


class _Checked(Model):
    confirmed: bool = Field(False, title="I have checked these limits against the drawing")
    version: UUID | None = Field(None, description="The `entry` of the draft that was checked.")
    seen: int | None = Field(
        None,
        description="The `seen` of the draft that was checked, to refuse if another has been approved since.",
    )


class ApprovalForm(_Checked):
    note: Note = ""


class GoBackForm(_Checked):
    reason: Why


@dataclass(frozen=True)
class Replacement:
    """What putting one revision in force does to another."""

    old: PartRevision
    changes: list[str]
    goes_back: bool  # the labels do not show that the new one is the later
    plan: PlanChange

    def __str__(self) -> str:
        changes = f"Changes: {'; '.join(self.changes)}." if self.changes else "No limit changes."
        return f"Replaces {self.old.part.title}. {changes}"


def _what_judges(revision: PartRevision, plan: ControlPlan) -> dict[str, str]:
    part = revision.part
    found = {}
    for each in revision.characteristics:
        if each.is_judged:
            first = f" on the first {each.sample_size}" if each.sample_size else ""
            found[each.full_title] = each.limit_text + first
    for feature in revision.features:
        of = f"{feature.name}: " if feature.name else ""
        found[f"{of}Gear"] = gear_text(feature)
        found[f"{of}Master"] = master_text(feature)
        found[f"{of}Decision rule"] = RULE_TITLES[feature.limits.decision_rule]
        found[f"{of}Proof of a whole turn"] = "needed" if feature.limits.needs_proof else ""
        found[f"{of}Master's runout"] = "taken out" if feature.take_out_master else ""
        found[f"{of}Test load"] = f"{feature.test_load:g} N" if feature.test_load else ""
    found["Wait after molding"] = f"{part.mold.wait_hours:g} h" if part.mold.wait_hours else ""
    found["Control plan"] = control_text(plan)
    return {name: text for name, text in found.items() if text}


def _changes(old: PartRevision, new: PartRevision, plan: PlanChange) -> list[str]:
    was = _what_judges(old, plan.was)
    now = _what_judges(new, plan.now)
    changes = [
        f"{name} was {was.get(name, 'none')}, and is {now.get(name, 'none')}"
        for name in was | now
        if was.get(name) != now.get(name)
    ]
    if plan.outdated:
        changes.append("This revision's control table is an earlier plan, so it is not used")
    return changes


def replacement_by(view: Reader, revision: PartRevision) -> Replacement | None:
    """Say what the revision in force did replace, or what any other would."""
    earlier = [revision_of(view, each.subject) for each in view.labeled(Approval, revision.part.number)]
    if revision.state == "approved":
        earlier.pop()
    if not earlier or revision.discarded:
        return None
    label = revision.part.revision
    old = earlier[-1]
    overtaken = any(is_later(each.part.revision, label) for each in earlier)
    plan = plan_change(view, old, revision)
    goes_back = overtaken or not is_later(label, old.part.revision)
    return Replacement(old, _changes(old, revision, plan), goes_back, plan)


def _put_in_force(tx: Writer, form: _Checked, revision: PartRevision, words: str) -> PartRevision:
    if form.version not in (None, revision.entry.id):
        raise Conflict("The draft was changed while you were checking it. Open it and check it again.")
    approvals = tx.labeled(Approval, revision.part.number)
    if approvals and form.seen is not None and approvals[-1].seq > form.seen:
        raise Conflict(
            f"{approvals[-1].who} put another revision of {revision.part.number} in force while you were checking. "
            "Open this one and check it again."
        )
    if not revision.superseded:
        require_possible_limits(revision.part)
    if not form.confirmed:
        raise InputError("Check the limits against the drawing, and confirm that you did.")
    limits = {feature.name: feature.limits for feature in revision.features}
    replacement = replacement_by(tx, revision)
    why = ("Limits confirmed against the drawing.", replacement, words)
    tx.append(
        Approval(number=revision.part.number, limits=limits),
        revision.id,
        " ".join(map(str, filter(None, why))),
    )
    if replacement and replacement.plan.is_a_version:
        add_version(tx, revision.part, replacement.plan.now, f"It came with {revision.part.title}.")
    return revision_of(tx, revision.id)


def approve(tx: Writer, form: ApprovalForm, revision_id: UUID) -> PartRevision:
    revision = revision_of(tx, revision_id)
    require_draft(revision)
    if (replacement := replacement_by(tx, revision)) and replacement.goes_back:
        label = revision.part.title if revision.part.revision else "A draft with no revision"
        raise Conflict(
            f"{label} is not plainly later than {replacement.old.part.title} and those before it. Give it its "
            "revision, or discard it. To use it all the same, go back to it from its own page, with a reason."
        )
    return _put_in_force(tx, form, revision, form.note)


def go_back(tx: Writer, form: GoBackForm, revision_id: UUID) -> PartRevision:
    """Go back to a superseded revision, or to a draft that is not plainly later than the one in force."""
    revision = revision_of(tx, revision_id)
    if revision.state == "approved":
        raise Conflict(f"{revision.part.title} is in force already.")
    if not revision.superseded:
        require_draft(revision)
        if not ((replacement := replacement_by(tx, revision)) and replacement.goes_back):
            raise Conflict(f"{revision.part.title} is no step back. Approve it.")
    return _put_in_force(tx, form, revision, f"Put in force out of order: {form.reason}")
