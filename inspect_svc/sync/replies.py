"""What the API says of a floor PC's calls."""

from uuid import UUID

from inspect_svc.web.replies import Reply


class Receipt(Reply):
    """The id under which the server holds what a floor PC sent."""

    id: UUID
