"""What is stored about a quarantine."""

from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model
from tolerances.record import Named


@stored_as("quarantine", packed_with=("quarantine",))
class Quarantine(Model):
    """A hold on some lots, or on every lot of a run or a resin lot, even those that are opened later."""

    lots: tuple[UUID, ...]
    run: Named | None
    resin_lot: str
    # The lots that it took in when it began, and those that they resubmit. Nothing later takes these out.
    first_lots: tuple[UUID, ...]


@stored_as("quarantine_lift", packed_with=("quarantine",))
class Lift(Model):
    """The end of a quarantine, which is its subject."""
