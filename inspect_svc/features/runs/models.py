"""What is stored about runs and molds."""

from uuid import UUID

from pydantic import AwareDatetime

from tolerances.model import Model
from tolerances.quality.runs import MoldEventKind, RunEventKind


class Run(Model):
    """A part on a press. Its `at`, and that of its events, is when it happened: a floor PC may deliver it later."""

    number: str
    at: AwareDatetime
    revision_id: UUID
    part: str
    press: str
    mold: str
    resin_lot: str
    check_hours: float | None


class RunEvent(Model):
    """About a run."""

    at: AwareDatetime
    part: str
    kind: RunEventKind
    resin_lot: str = ""
    retracts: UUID | None = None


class MoldEvent(Model):
    """About a mold, whose id follows from its part and its name."""

    at: AwareDatetime
    part: str
    mold: str
    kind: MoldEventKind
    cavity: int | None = None
    cavities: int | None = None  # that it has
