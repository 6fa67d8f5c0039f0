"""The control plan that a run follows."""

from datetime import datetime

from inspect_svc.features.parts.control_plans import plan_in_force, plan_versions
from inspect_svc.features.parts.models import Revision
from inspect_svc.features.runs.models import Run
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.ledger.timekeeping import in_order
from tolerances.part import Part
from tolerances.quality.control_plan import ControlPlan
from tolerances.quality.runs import Intervals


def _part_of(view: Reader, run: Entry[Run]) -> Part:
    return view.latest(Revision, run.doc.revision_id).doc.part


def departs_from_plan(view: Reader, run: Entry[Run]) -> bool:
    """Tell whether an engineer gave the run an interval of its own.

    A floor PC that had not heard of a new plan starts a run with the old interval too, but gives no reason.
    """
    planned = plan_in_force(view, _part_of(view, run), run.doc.at).check_hours
    return bool(run.why and planned and run.doc.check_hours not in (None, planned))


def plan_of_run(view: Reader, run: Entry[Run], at: datetime | None = None) -> ControlPlan:
    """Give the plan that the run follows, now or `at` an earlier time."""
    plan = plan_in_force(view, _part_of(view, run), at)
    if plan.check_hours and not departs_from_plan(view, run):
        return plan
    return plan.model_copy(update={"check_hours": run.doc.check_hours})


def intervals_of(view: Reader, run: Entry[Run], until: datetime | None) -> list[tuple[datetime, Intervals]]:
    """List the intervals that the run has had, oldest first, each with when it came in force."""
    part = _part_of(view, run)
    names = [each.name for each in part.feature_data] + [each.name for each in part.characteristic]
    changes = (
        each for each in plan_versions(view, part.number) if run.doc.at < each.at <= (until or each.at)
    )
    seqs = {run.doc.at: run.seq} | {each.at: each.seq for each in changes}
    plans = ((at, plan_of_run(view, run, at)) for at in seqs)
    ordered = in_order(view)
    return [(ordered(at, seqs[at]), {name: plan.hours_of(name) for name in names}) for at, plan in plans]
