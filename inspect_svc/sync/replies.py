"""What the API says of a floor PC's calls."""

from uuid import UUID

from pydantic import AwareDatetime, Field

from inspect_svc.web.replies import Reply
from tolerances.model import added


class Receipt(Reply):
    """The id under which the server holds what a floor PC sent."""

    id: UUID
    unheard: bool = added(False, description="It was made apart from a fail or a remedy of its run.")


class Introduction(Reply):
    """Whose token this is, and what answers."""

    station_id: UUID
    name: str
    key: str = Field(description="The fingerprint of the plant's signing key.")
    clock: AwareDatetime
    software: str
