"""What is stored about a nonconformance."""

from datetime import date
from typing import Literal
from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model


@stored_as("nonconformance", label="of", packed_with=("nonconformance",))
class Nonconformance(Model):
    """Of a lot or a run. A later version adds the sort's result, the action or the closure."""

    of: str  # the id of the lot or the run
    supplier_id: UUID
    problem: str
    sorted: int | None
    found_bad: int | None
    cause: str
    action: str
    owner: str
    due: date | None
    state: Literal["open", "closed", "withdrawn"]
