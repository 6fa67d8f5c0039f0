"""Suppliers and their audits."""

from typing import Any
from uuid import UUID

from inspect_svc.features.suppliers import actions
from inspect_svc.features.suppliers.models import Audit, AuditForm, FindingForm, Supplier, SupplierForm
from inspect_svc.features.suppliers.queries import findings_of
from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.routing import FileData, Listing, paged, route, stored


class PostedFinding(FindingForm):
    file: FileData | None = None


class PostedClosure(actions.ClosureForm):
    file: FileData | None = None


@route("GET /suppliers", READER, query=Paging, gives=Listing)
def list_suppliers(paging: Paging) -> Any:
    return paged(view().current(Supplier), paging, lambda entry: stored(entry, versioned=True))


@route("POST /suppliers", ENGINEER, body=SupplierForm)
def add_supplier(form: SupplierForm) -> Any:
    return stored(write(actions.save_supplier, form), versioned=True)


@route("PUT /suppliers/<uuid:supplier_id>", ENGINEER, body=SupplierForm)
def change_supplier(form: SupplierForm, supplier_id: UUID) -> Any:
    return stored(write(actions.save_supplier, form, supplier_id), versioned=True)


@route("POST /suppliers/<uuid:supplier_id>/audits", ENGINEER, body=AuditForm)
def record_audit(form: AuditForm, supplier_id: UUID) -> Any:
    return stored(write(actions.record_audit, form, supplier_id))


@route("GET /audits/<uuid:audit_id>", READER)
def get_audit(audit_id: UUID) -> Any:
    found = findings_of(view(), audit_id)
    findings = [stored(finding, closure=stored(closure) if closure else None) for finding, closure in found]
    return stored(view().get(Audit, audit_id), findings=findings)


@route("POST /audits/<uuid:audit_id>/findings", ENGINEER, body=PostedFinding, largest=LARGEST_UPLOAD)
def add_finding(form: PostedFinding, audit_id: UUID) -> Any:
    return stored(write(actions.add_finding, form, audit_id, form.file.upload() if form.file else None))


@route("POST /findings/<uuid:finding_id>/closure", ENGINEER, body=PostedClosure, largest=LARGEST_UPLOAD)
def close_finding(form: PostedClosure, finding_id: UUID) -> Any:
    return stored(write(actions.close_finding, form, finding_id, form.file.upload() if form.file else None))
