"""What any template may use of this feature."""

from inspect_svc.features.benches.models import BenchCheck, BudgetWithdrawal, CheckGear, SignedBudget
from inspect_svc.features.benches.queries import CheckGearState, check_gear_state
from inspect_svc.ledger.entries import Entry
from inspect_svc.web.access import view
from reports import benches


def bench_checks() -> list[tuple[Entry[BenchCheck], str]]:
    """List them with their states, newest first."""

    def state(check: Entry[BenchCheck]) -> str:
        if view().last(BudgetWithdrawal, check.id):
            return "withdrawn"
        return "signed" if view().last(SignedBudget, check.id) else "not signed"

    return [(each, state(each)) for each in reversed(view().every(BenchCheck))]


def check_gears() -> list[CheckGearState]:
    return [check_gear_state(view(), each, view().now) for each in view().current(CheckGear)]


GLOBALS = {"bench_words": benches, "bench_checks": bench_checks, "check_gears": check_gears}
