"""What the API says of a live station."""

from typing import Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.features.inspections.replies import RollResult
from inspect_svc.web.replies import Reply
from tolerances.quality.runs import Check, RunState
from tolerances.quality.standing import LotState
from tolerances.rolling.progress import Advice


class StationTestReply(Reply):
    """Whether a station's gauge answers."""

    works: bool
    message: str


class LiveLot(Reply):
    """Where the station's lot stands."""

    id: UUID
    state: LotState
    done: int
    sample_size: int
    failed: int


class LiveRun(Reply):
    """Where the station's run and its check stand."""

    id: UUID
    press: str
    state: RunState
    check: Check | None


class LiveProgress(Reply):
    """How far the gear has been rolled."""

    fraction: float = Field(description="It is of what a verdict needs.")
    teeth: float
    readings_per_tooth: float | None
    slow_down: bool
    advice: Advice | None


class LiveTrace(Reply):
    """The readings so far, in degrees and mm."""

    angles: list[float]
    values: list[float]


class LiveState(Reply):
    """What a station is doing, and its last verdict."""

    phase: Literal["no_gauge", "idle", "ready", "rolling", "asking", "unload", "unsaved"]
    message: str = Field(description="What is wrong, or why nothing is next.")
    reading: float | None = Field(description="What the gauge reads just now, in mm.")
    gauge_warnings: tuple[str, ...]
    lot: LiveLot | None
    run: LiveRun | None
    piece: int | None
    cavity: int | None
    progress: LiveProgress
    trace: LiveTrace | None
    result: RollResult | None
