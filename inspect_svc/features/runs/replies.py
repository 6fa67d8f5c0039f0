"""What the API says of runs and molds."""

from datetime import datetime
from uuid import UUID

from pydantic import Field

from inspect_svc.features.runs.models import MoldEvent, Run
from inspect_svc.features.runs.summary import Happened
from inspect_svc.web.replies import Listing, Reply, Stored
from tolerances.quality.runs import Check, RunState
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
    may_sign_off: bool
    mold: MoldReply
    resin_lot: str
    checks: list[Check] = Field(description="These are the latest, the oldest of them first.")
    suspect: list[SuspectPeriod]
    lots: list[Named]
    history: list[Happened]
