"""What is stored about bench checks and check gears. Their rolls are ordinary records. Lengths are mm."""

from uuid import UUID

from pydantic import AwareDatetime

from inspect_svc.ledger.kinds import stored_as
from tolerances.bench_check.budget import Budget
from tolerances.bench_check.check_gear import CheckLimit
from tolerances.bench_check.steps import Way
from tolerances.model import Model
from tolerances.record import Named


@stored_as("bench_check", packed_with=("equipment",), sent_to_floor=3)
class BenchCheck(Model):
    """The plan of a bench check, whose subject is the gauge."""

    station: Named
    gauge: Named
    master: Named
    revision_id: UUID
    feature: str
    ways: tuple[Way, ...]


@stored_as("bench_budget", packed_with=("bench_check",), sent_to_floor=3)
class SignedBudget(Model):
    """The budget of a bench check, which is its subject, as an engineer signed it."""

    budget: Budget
    rolls: tuple[UUID, ...]


@stored_as("bench_budget_withdrawal", packed_with=("bench_check",), sent_to_floor=3)
class BudgetWithdrawal(Model):
    """The end of a bench check, which is its subject, and of its budget if it has one."""


@stored_as("check_gear", edited=True, packed_with=("check_gear_used",), sent_to_floor=3)
class CheckGear(Model):
    name: str
    station_id: UUID
    revision_id: UUID
    feature: str
    hours: float
    size: bool
    active: bool
    limits: tuple[CheckLimit, ...] = ()  # until it has some, it holds nothing up


class GoodCheck(Model):
    id: UUID
    seq: int
    at: AwareDatetime


@stored_as("check_out", packed_with=("equipment",))
class CheckOut(Model):
    """A roll of a check gear that was out of its limits. Its subject is the gauge."""

    check_gear: Named
    station: Named
    record_id: UUID
    record_seq: int
    at: AwareDatetime
    found: str
    last_good: GoodCheck | None
