"""Suppliers and their audits."""

from uuid import UUID

from inspect_svc.features.suppliers import actions
from inspect_svc.features.suppliers.history import audit_history
from inspect_svc.features.suppliers.models import (
    Audit,
    AuditFinding,
    AuditForm,
    FindingForm,
    Supplier,
    SupplierForm,
)
from inspect_svc.features.suppliers.queries import findings_of
from inspect_svc.features.suppliers.replies import (
    AuditFindingReply,
    AuditFindingRow,
    AuditReply,
    AuditWithFindings,
    ClosureReply,
    FindingReopeningReply,
    SupplierList,
    SupplierReply,
    as_corrected,
)
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.replies import stored
from inspect_svc.web.routing import FileData, route


class PostedFinding(FindingForm):
    file: FileData | None = None


class PostedFindingCorrection(actions.FindingCorrectionForm):
    file: FileData | None = None


class PostedClosure(actions.ClosureForm):
    file: FileData | None = None


def _supplier(entry: Entry[Supplier]) -> SupplierReply:
    return SupplierReply(**stored(entry, versioned=True))


@route("GET /suppliers", READER, query=Paging)
def list_suppliers(paging: Paging) -> SupplierList:
    """List the suppliers."""
    return SupplierList.paged(view().current(Supplier), paging, _supplier)


@route("POST /suppliers", ENGINEER, body=SupplierForm)
def add_supplier(form: SupplierForm) -> SupplierReply:
    """Add a supplier."""
    return _supplier(write(actions.save_supplier, form))


@route("PUT /suppliers/<uuid:supplier_id>", ENGINEER, body=SupplierForm)
def change_supplier(form: SupplierForm, supplier_id: UUID) -> SupplierReply:
    """Change a supplier."""
    return _supplier(write(actions.save_supplier, form, supplier_id))


@route("POST /suppliers/<uuid:supplier_id>/audits", ENGINEER, body=AuditForm)
def record_audit(form: AuditForm, supplier_id: UUID) -> AuditReply:
    """Record an audit of a supplier."""
    return AuditReply(**stored(write(actions.record_audit, form, supplier_id)))


@route("GET /audits/<uuid:audit_id>", READER)
def get_audit(audit_id: UUID) -> AuditWithFindings:
    """Get an audit, with its findings and their closures."""
    findings = [
        AuditFindingRow(
            **as_corrected(view(), finding), closure=ClosureReply(**stored(closure)) if closure else None
        )
        for finding, closure in findings_of(view(), audit_id)
    ]
    audit = as_corrected(view(), view().get(Audit, audit_id))
    return AuditWithFindings(**audit, findings=findings, history=audit_history(view(), audit_id))


@route("PUT /audits/<uuid:audit_id>", ENGINEER, body=actions.AuditCorrectionForm)
def correct_audit(form: actions.AuditCorrectionForm, audit_id: UUID) -> AuditReply:
    """Correct an audit. Send all of it, with a reason."""
    entry: Entry[Audit] = write(actions.correct_audit, form, audit_id)
    return AuditReply(**stored(entry, versioned=True))


@route("POST /audits/<uuid:audit_id>/findings", ENGINEER, body=PostedFinding, largest=LARGEST_UPLOAD)
def add_finding(form: PostedFinding, audit_id: UUID) -> AuditFindingReply:
    """Add a finding to an audit."""
    entry = write(actions.add_finding, form, audit_id, form.file.upload() if form.file else None)
    return AuditFindingReply(**stored(entry))


@route("PUT /findings/<uuid:finding_id>", ENGINEER, body=PostedFindingCorrection, largest=LARGEST_UPLOAD)
def correct_finding(form: PostedFindingCorrection, finding_id: UUID) -> AuditFindingReply:
    """Correct a finding. Send all of it, with a reason. Without a `file`, it keeps the one that it has."""
    entry: Entry[AuditFinding] = write(
        actions.correct_finding, form, finding_id, form.file.upload() if form.file else None
    )
    return AuditFindingReply(**stored(entry, versioned=True))


@route("POST /findings/<uuid:finding_id>/closure", ENGINEER, body=PostedClosure, largest=LARGEST_UPLOAD)
def close_finding(form: PostedClosure, finding_id: UUID) -> ClosureReply:
    """Close a finding."""
    entry = write(actions.close_finding, form, finding_id, form.file.upload() if form.file else None)
    return ClosureReply(**stored(entry))


@route("POST /findings/<uuid:finding_id>/reopening", ENGINEER, body=ReasonForm)
def reopen_finding(form: ReasonForm, finding_id: UUID) -> FindingReopeningReply:
    """Reopen a finding that was closed by mistake."""
    return FindingReopeningReply(**stored(write(actions.reopen_finding, form, finding_id)))
