"""The report on a supplier's audit, with its scorecard."""

from uuid import UUID

from inspect_svc.features.documents.basis import Basis
from inspect_svc.features.documents.kinds import ReportKind, declare_report
from inspect_svc.features.scorecards.summary import scorecard
from inspect_svc.features.suppliers.models import Audit
from inspect_svc.features.suppliers.queries import audit_facts, finding_rows, last_change_of_audit
from inspect_svc.ledger.entries import Reader
from reports.pdf.document import Heading
from reports.pdf.supplier import supplier_audit_pdf


def _make_audit(view: Reader, subject: UUID, heading: Heading) -> bytes:
    audit = view.get(Audit, subject)
    return supplier_audit_pdf(
        audit_facts(view, audit), finding_rows(view, audit), scorecard(view, audit.subject), heading
    )


def _basis(view: Reader, subject: UUID) -> Basis:
    return Basis(entries=[last_change_of_audit(view, subject)])


declare_report(ReportKind("audit", "Supplier audit report", "AUD", _make_audit, "suppliers.audit", _basis))
