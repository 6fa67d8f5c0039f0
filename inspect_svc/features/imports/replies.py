"""What the API says of imported history."""

from datetime import datetime
from uuid import UUID

from pydantic import Field

from inspect_svc.features.imports.models import HistoryWithdrawal
from inspect_svc.web.replies import Reply, Stored


class ImportedReply(Reply):
    """What a file of history added."""

    id: UUID | None = Field(description="Null if it held nothing new.")
    added: int = Field(description="Values.")
    known: int = Field(description="Values that were on record already, and were left out.")
    warnings: list[str]


class ImportRow(Reply):
    """One import."""

    id: UUID
    at: datetime
    who: str
    part: str
    file: str
    counts: dict[str, int] = Field(description="Of the pieces, by characteristic.")
    withdrawn: bool


class ImportList(Reply):
    """Every import, newest first."""

    items: list[ImportRow]


class HistoryWithdrawalReply(Stored[HistoryWithdrawal]):
    """The taking back of an import."""
