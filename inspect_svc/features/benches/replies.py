"""What the API says of bench checks and check gears. Lengths are mm."""

from datetime import datetime
from uuid import UUID

from pydantic import Field

from inspect_svc.features.benches.models import BenchCheck, CheckGear
from inspect_svc.features.benches.queries import Fault
from inspect_svc.web.replies import Listing, Stored
from tolerances.bench_check.budget import Budget
from tolerances.bench_check.steps import Snag
from tolerances.record import StudyStep


class BenchCheckRow(Stored[BenchCheck]):
    """A bench check."""


class BenchCheckList(Listing[BenchCheckRow]):
    """A page of bench checks."""


class BenchCheckReply(BenchCheckRow):
    """A bench check, and how far it is. Lengths are mm."""

    next_step: StudyStep | None = Field(description="Send it as an inspection's `study`, with the station.")
    snag: Snag | None = Field(description="Why the last try at that step is of no use.")
    budget: Budget | None
    signed: bool
    withdrawn: bool


class CheckGearReply(Stored[CheckGear]):
    """A check gear. Lengths are mm."""

    fault: Fault | None = Field(description="Why its bench is not ready.")
    due_at: datetime | None
    look_backs: list[UUID] = Field(description="One for each time that it was out.")


class CheckGearList(Listing[CheckGearReply]):
    """A page of check gears."""
