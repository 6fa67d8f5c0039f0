"""What the API says of issued reports."""

from pydantic import Field

from inspect_svc.features.documents.models import DocumentKey, Report
from inspect_svc.web.replies import Listing, Reply, Stored


class ReportReply(Stored[Report]):
    """An issued report."""


class ReportRow(ReportReply):
    """An issued report, and whether it is still so."""

    doubt: str | None = Field(description="Why it no longer says what is so.")


class ReportList(Listing[ReportRow]):
    """A page of reports."""


class DocumentKeyReply(Stored[DocumentKey]):
    """The certificate that issued PDFs are signed under."""


class ReportStandingReply(Reply):
    """Whether an issued report still says what is so."""

    holds: bool
    reasons: tuple[str, ...] = Field(description="Why it does not, in sentences. It is empty if it holds.")
