"""What the API says of nonconformance reports."""

from inspect_svc.features.nonconformances.models import Nonconformance
from inspect_svc.web.replies import Listing, Stored


class NonconformanceReply(Stored[Nonconformance]):
    """A nonconformance report."""


class NonconformanceList(Listing[NonconformanceReply]):
    """A page of nonconformance reports."""
