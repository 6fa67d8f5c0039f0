"""What the API says of suppliers and their audits."""

from inspect_svc.features.suppliers.models import Audit, AuditFinding, Closure, Supplier
from inspect_svc.web.replies import Listing, Stored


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


class AuditFindingRow(AuditFindingReply):
    """A finding, with its closure if it has one."""

    closure: ClosureReply | None


class AuditWithFindings(AuditReply):
    """An audit, with its findings."""

    findings: list[AuditFindingRow]
