"""What the API says of a supplier's scorecard."""

from pydantic import Field

from inspect_svc.features.lots.models import Switch
from inspect_svc.features.suppliers.replies import AuditReply, SupplierReply
from inspect_svc.web.replies import Reply, Stored
from reports.suppliers import Counts, FindingCounts, PartScore


class ScorecardReply(Reply):
    """How a supplier's lots have done."""

    supplier: str
    counts: Counts
    parts: list[PartScore]
    months: dict[str, Counts] = Field(description="These are the last twelve with lots, oldest first.")
    simulated: bool
    reports: int = Field(description="How many nonconformances were reported.")
    open_reports: int
    sorted: int
    found_bad: int
    findings: FindingCounts
    trend: str


class SupplierWithScorecard(SupplierReply):
    """A supplier, with its scorecard and its audits."""

    scorecard: ScorecardReply
    audits: list[AuditReply]


class SwitchReply(Stored[Switch]):
    """A switch in how strictly a supplier's part is inspected."""
