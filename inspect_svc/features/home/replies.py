"""What the API says of the plant at a glance."""

from datetime import datetime
from uuid import UUID

from pydantic import Field

from inspect_svc.features.runs.replies import RunRow
from inspect_svc.web.replies import Reply
from tolerances.quality.runs import Check


class RunTile(RunRow):
    """A run that is going."""

    last_check: Check | None


class FirstPassReply(Reply):
    """How many pieces passed the first time."""

    pieces: int
    passed: int
    percent: float | None
    causes: list[tuple[str, int]] = Field(description="Each cause with its count, the commonest first.")
    cut_at: datetime | None = Field(description="Set if the period holds more than was looked at.")
    simulated: bool


class OverviewReply(Reply):
    """The plant at a glance."""

    runs: list[RunTile] = Field(description="The worst is first.")
    first_pass: FirstPassReply
    recent_fails: list[UUID]
