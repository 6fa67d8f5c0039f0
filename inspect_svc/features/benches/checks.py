"""How far a bench check is, and which budget is in force."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from inspect_svc.features.benches.models import BenchCheck, BudgetWithdrawal, SignedBudget
from inspect_svc.features.equipment.masters import numbers_at
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.parts.queries import revision_of
from inspect_svc.features.plant.queries import zone_of
from inspect_svc.features.records.models import Void
from inspect_svc.ledger.entries import Entry, Reader
from reports.wording import Facts, given, loads_text, moment
from tolerances.bench_check.budget import Budget, budget_of
from tolerances.bench_check.effects import effects_of, snag_of
from tolerances.bench_check.steps import CheckRoll, Snag, Way, check_roll
from tolerances.feature import Feature
from tolerances.record import Record, StudyStep


@dataclass(frozen=True)
class CheckState:
    check: Entry[BenchCheck]
    feature: Feature
    used: list[tuple[Entry[Record], CheckRoll]]
    coming: StudyStep | None
    snag: Snag | None  # why the last try at the coming step is of no use
    signed: Entry[SignedBudget] | None
    withdrawal: Entry[BudgetWithdrawal] | None

    @property
    def is_open(self) -> bool:
        return bool(self.coming and not self.signed and not self.withdrawal)

    @property
    def simulated(self) -> bool:
        return any(entry.doc.simulated for entry, _ in self.used)


def _roll_of(view: Reader, entry: Entry[Record], way: Way) -> CheckRoll | Snag:
    # A station asks every few seconds, and placing a roll takes a tenth of one.
    remembered, key = view.remembered, (check_roll, entry.id)
    if key not in remembered:
        remembered[key] = check_roll(entry.doc, view.trace(entry.seq), way)
    found: CheckRoll | Snag = remembered[key]
    return found


def check_state(view: Reader, check_id: UUID) -> CheckState:
    """Give each step the first roll that suits it. A step whose roll is voided is asked for again."""
    check = view.get(BenchCheck, check_id)
    feature = revision_of(view, check.doc.revision_id).feature(check.doc.feature)
    signed = view.last(SignedBudget, check_id)
    tries = [
        each
        for each in view.about(Record, check_id)
        if (each.id in signed.doc.rolls if signed else not view.last(Void, each.id))
    ]
    used: list[tuple[Entry[Record], CheckRoll]] = []
    missing: list[tuple[StudyStep, Snag | None]] = []
    for trial, way in enumerate(check.doc.ways, 1):
        snag: Snag | None = None
        for entry in (each for each in tries if each.doc.study and each.doc.study.trial == trial):
            roll = _roll_of(view, entry, way)
            earlier = [each for _, each in used]
            snag = roll if isinstance(roll, str) else snag_of(roll, earlier, feature.in_stretches.gear.teeth)
            if snag is None and not isinstance(roll, str):
                used.append((entry, roll))
                break
        else:
            missing.append((StudyStep(id=check_id, gear=way, trial=trial, kind="bench_check"), snag))
    coming, snag = missing[0] if missing else (None, None)
    return CheckState(check, feature, used, coming, snag, signed, view.last(BudgetWithdrawal, check_id))


def budget_now(view: Reader, state: CheckState, setting: float | None = None) -> Budget | None:
    """Give the signed budget; or work it out, if every roll is there."""
    if state.signed or state.coming:
        return state.signed.doc.budget if state.signed else None
    check = state.check.doc
    return budget_of(
        state.feature,
        effects_of(state.feature, [roll for _, roll in state.used]),
        view.latest(Equipment, check.gauge.id).doc.uncertainty,
        numbers_at(view, view.latest(Equipment, check.master.id), view.now).runout,
        setting,
    )


def check_facts(view: Reader, state: CheckState) -> Facts:
    check, signed = state.check.doc, state.signed
    return given(
        [
            ("Station", check.station.name),
            ("Gauge", check.gauge.name),
            ("Master", check.master.name),
            (
                "Gear",
                ", ".join(filter(None, (revision_of(view, check.revision_id).part.title, check.feature))),
            ),
            ("Load", loads_text([entry.doc for entry, _ in state.used])),
            ("Set up by", state.check.who),
            ("Signed", moment(signed.at, zone_of(view)) if signed else ""),
            ("Signed by", ": ".join(filter(None, (signed.who, signed.why))) if signed else ""),
        ]
    )


def budgets_at(view: Reader, gauge_id: UUID, at: datetime) -> dict[UUID, Entry[SignedBudget]]:
    """Give the gauge's budget in force with each master."""
    found = []
    for check in view.about(BenchCheck, gauge_id):
        signed, withdrawal = view.last(SignedBudget, check.id), view.last(BudgetWithdrawal, check.id)
        if signed and signed.at <= at and not (withdrawal and withdrawal.at <= at):
            found.append((check.doc.master.id, signed))
    return dict(sorted(found, key=lambda each: each[1].seq))


def budget_conditions(
    view: Reader, gauge_id: UUID | None, master_id: UUID | None, response_time: float | None, at: datetime
) -> dict[str, Any]:
    """Give the fields of a roll's `Conditions` that a bench check bears on. A speed limit holds for any master."""
    budgets = budgets_at(view, gauge_id, at) if gauge_id else {}
    latest = max(budgets.values(), key=lambda each: each.seq, default=None)
    own = budgets.get(master_id) if master_id else None
    slowest = max(response_time or 0, (latest and latest.doc.budget.response_time) or 0)
    return {"bench_uncertainty": own and own.doc.budget.uncertainty, "response_time": slowest or None}
