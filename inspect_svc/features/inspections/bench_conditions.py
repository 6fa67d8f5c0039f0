"""What a bench's check and its check gear add to the conditions of a roll."""

from typing import Any
from uuid import UUID

from inspect_svc.features.benches.checks import budget_conditions, budgets_at
from inspect_svc.features.benches.queries import check_gear_fault
from inspect_svc.features.benches.work import BenchWork
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.lots.look_backs import equipment_doubts
from inspect_svc.features.records.evidence import any_of, voided_since, with_ids
from inspect_svc.features.stations.models import Station
from inspect_svc.ledger.entries import Entry, Reader
from tolerances.feature import Feature
from tolerances.rolling.conditions import Conditions

_IN_DOUBT = (
    "the bench's uncertainty budget is in doubt. Have an engineer make a new bench check, or withdraw it."
)


def bench_conditions(
    view: Reader,
    feature: Feature,
    conditions: Conditions,
    bench: BenchWork | None,
    station: Entry[Station] | None,
    gauge: Entry[Equipment] | None,
    master: Entry[Equipment] | None,
) -> dict[str, Any]:
    """Give the fields to change. The rolls of a check must not wait for that check."""
    if bench and bench.step.kind == "bench_check":
        return {"judge_size": False, "one_way": True}
    station_id, gauge_id, master_id = (each.subject if each else None for each in (station, gauge, master))
    found = budget_conditions(view, gauge_id, master_id, conditions.response_time, view.now)
    if bench:
        return found | {"judge_size": bench.judges_size}
    if feature.limits.decision_rule != "simple" and gauge_id and _is_in_doubt(view, gauge_id, master_id):
        found["unfit_equipment"] = (*conditions.unfit_equipment, _IN_DOUBT)
    return found | {"check_gear": check_gear_fault(view, station_id, gauge_id, view.now)}


def _is_in_doubt(view: Reader, gauge_id: UUID, master_id: UUID | None) -> bool:
    """Tell whether the budget in force rests on a void roll, or on equipment that could not be trusted then."""
    signed = budgets_at(view, gauge_id, view.now).get(master_id) if master_id else None
    if signed is None:
        return False
    rolls = with_ids(signed.doc.rolls)
    return any_of(view, voided_since(rolls, 0)) or bool(equipment_doubts(view, rolls))
