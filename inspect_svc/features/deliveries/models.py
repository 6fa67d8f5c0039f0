"""What is stored of a delivery that waits for an engineer."""

from uuid import UUID

from inspect_svc.features.runs.models import MoldEvent, Run, RunEvent, RunPurpose
from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model, Note, added
from tolerances.record import Named


class FloorEntry(Model):
    """A run, or an event of a run or a mold."""

    id: UUID
    subject: UUID
    why: Note
    document: Run | RunEvent | RunPurpose | MoldEvent
    seal: Note = added("")  # by which the server knows an entry that it once held


@stored_as("held_delivery", label="number")
class HeldDelivery(Model):
    station: Named
    what: str
    problem: str
    number: str = ""  # the `print_key` of the lot or the run that it may bear on, and so holds up
    record_id: UUID | None = None  # of a fail that is on record, and counts against nothing
    entry: FloorEntry | None = None  # that an engineer may accept
    sent: str = ""  # anything else, as it came


@stored_as("delivery_settled")
class Settlement(Model):
    """An engineer's word on the held delivery that is its subject."""

    accepted: bool
