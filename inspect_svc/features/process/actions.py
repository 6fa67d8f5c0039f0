"""Fix a chart's control limits, or reset them."""

from statistics import fmean
from typing import Literal
from uuid import UUID

from inspect_svc.errors import Conflict
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.process.indices import subgroups_of
from inspect_svc.features.process.models import ControlLimits
from inspect_svc.features.process.queries import ProcessQuery, chart_id, process_of
from inspect_svc.ledger.entries import Entry, Writer
from tolerances.errors import InputError
from tolerances.model import Model, Why
from tolerances.quality.control import within_sigma

_FEWEST_TO_FIX = 10


class FixLimitsForm(Model):
    action: Literal["fix", "reset"] = "fix"
    reason: Why


def fix_limits(
    tx: Writer, form: FixLimitsForm, revision_id: UUID, query: ProcessQuery
) -> Entry[ControlLimits]:
    """Fix a chart's limits from all the values that the query shows; or let them follow its first points again."""
    revision = revision_of(tx, revision_id)
    found = process_of(tx, revision, query)
    if len(found.molds) > 1:
        raise InputError(
            f"Control limits belong to one mold, and these pieces are of {' and '.join(found.molds)}. Choose one."
        )
    limits = ControlLimits(center=None, sigma=None)
    if form.action == "fix":
        subgroups = subgroups_of(found.values, query.subgroup)
        if len(subgroups) < _FEWEST_TO_FIX or not within_sigma(subgroups):
            raise InputError(
                f"Limits are fixed from {_FEWEST_TO_FIX} points or more that vary. Widen the period."
            )
        limits = ControlLimits(
            center=fmean(found.values), sigma=within_sigma(subgroups), values=len(found.values)
        )
    elif not found.fixed:
        raise Conflict("These limits are not fixed, so there is nothing to reset.")
    return tx.append(limits, chart_id(revision.part, found.characteristic, query, *found.molds), form.reason)
