"""What the API says of runs and molds."""

from datetime import datetime
from uuid import UUID

from pydantic import Field

from inspect_svc.features.runs.models import MoldEvent, Run
from inspect_svc.features.runs.summary import Happened
from inspect_svc.web.replies import Listing, Reply, Stored
from tolerances.quality.control_plan import ControlPlan
from tolerances.quality.runs import Check, LotFail, RunState
from tolerances.record import Named


class MoldReply(Reply):
    """A mold, and which of its cavities are blocked."""

    id: UUID
    name: str
    cavities: int
    blocked: list[int]


class MoldWithHistory(MoldReply):
    """A mold, with what was done to it."""

    history: list[Happened]


class MoldsReply(Reply):
    """A part's molds."""

    items: list[MoldWithHistory]


class MoldEventReply(Stored[MoldEvent]):
    """Something that was done to a mold."""


class SuspectPeriod(Reply):
    """What was molded from `since` to `until` is suspect."""

    since: datetime
    failed_at: datetime
    cavities: frozenset[int]
    failed_on: frozenset[str]
    remedy_at: datetime | None
    lifted_at: datetime | None
    until: datetime | None
    sorted_at: datetime | None
    in_set_up: bool
    cold: bool = Field(description="A piece failed after its wait, so hot pieces cannot lift the hold.")
    hot_answers: tuple[UUID, ...] = Field(description="A good cold re-check of any of these checks lifts it.")
    idle: tuple[tuple[datetime, datetime], ...] = Field(
        description="Its cavities were blocked in these spans."
    )
    lots: list[str] = Field(description="The numbers of the lots that may hold those parts.")


class RunRow(Stored[Run]):
    """A run, and where it stands."""

    state: RunState
    due_at: datetime | None = Field(description="When its next check is due.")


class RunList(Listing[RunRow]):
    """A page of runs."""


class RunReply(RunRow):
    """A run in full."""

    number: str
    trial: bool = Field(description="Statistics leave out a mold trial, unless it is asked for.")
    may_sign_off: bool
    plan: ControlPlan = Field(description="The control plan as this run follows it.")
    next_cavities: list[int] = Field(description="A check that began now would ask for these, in this order.")
    not_due: list[str] = Field(
        description="It would leave these out. A simple gear's roll has an empty name."
    )
    awaits_cold_check: bool = Field(description="A cold fail has been answered only by hot checks.")
    lot_fails: list[LotFail] = Field(
        description="Failed pieces of its lots, which call for a check of every cavity."
    )
    mold: MoldReply
    resin_lot: str
    checks: list[Check] = Field(description="These are the latest, the oldest of them first.")
    suspect: list[SuspectPeriod]
    lots: list[Named]
    history: list[Happened]
