"""What the API says of suppliers and their audits."""

from pydantic import Field

from inspect_svc.features.suppliers.models import Audit, AuditFinding, Closure, FindingReopening, Supplier
from inspect_svc.features.suppliers.queries import Correctable, version_of
from inspect_svc.ledger.entries import Entry, Reader
from inspect_svc.web.replies import Listing, Stored, StoredFields, stored


class SupplierReply(Stored[Supplier]):
    """A supplier, or one of the plant's own presses."""


class SupplierList(Listing[SupplierReply]):
    """A page of suppliers."""


class AuditReply(Stored[Audit]):
    """An audit of a supplier."""


class AuditFindingReply(Stored[AuditFinding]):
    """A finding of an audit."""


class ClosureReply(Stored[Closure]):
    """The closure of a finding."""


class FindingReopeningReply(Stored[FindingReopening]):
    """The reopening of a finding that was closed."""


class AuditFindingRow(AuditFindingReply):
    """A finding, with its closure if it has one."""

    closure: ClosureReply | None


class AuditWithFindings(AuditReply):
    """An audit, with its findings."""

    findings: list[AuditFindingRow]
    history: list[str] = Field(description="Its corrections, closures and reopenings, oldest first.")


def as_corrected(view: Reader, entry: Entry[Correctable]) -> StoredFields[Correctable]:
    """Give the fields of an audit's or a finding's latest version, under the id that it has always had."""
    fields = stored(version_of(view, entry))
    fields["id"] = entry.id
    return fields
