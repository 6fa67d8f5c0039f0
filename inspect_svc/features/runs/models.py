"""What is stored about runs and molds."""

from uuid import UUID

from pydantic import AwareDatetime

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model
from tolerances.quality.runs import MoldEventKind, RunEventKind


@stored_as("run", label="part", packed_with=("run",), sent_to_floor=2, made_on_floor=True)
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


@stored_as("run_event", label="part", packed_with=("run",), sent_to_floor=2, made_on_floor=True)
class RunEvent(Model):
    """Something that was done on the run that is its subject."""

    at: AwareDatetime
    part: str
    kind: RunEventKind
    resin_lot: str = ""
    retracts: UUID | None = None


@stored_as("mold_event", label="part", packed_with=("mold",), sent_to_floor=2, made_on_floor=True)
class MoldEvent(Model):
    """Something that was done to a mold. Its subject is the mold's id, which follows from its part and its name."""

    at: AwareDatetime
    part: str
    mold: str
    kind: MoldEventKind
    cavity: int | None = None
    cavities: int | None = None  # that it has


@stored_as("run_purpose", packed_with=("run",), made_on_floor=True)
class RunPurpose(Model):
    """Whether the run that is its subject is a mold trial. It is apart from `Run`, which older floor PCs must read."""

    trial: bool
