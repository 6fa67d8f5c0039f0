"""Suppliers, scorecards and audits."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from inspect_svc.ledger.paging import Paging
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.store.documents import Audit, Supplier
from inspect_svc.web.access import ENGINEER, READER, view, write
from inspect_svc.web.routing import FileData, Listing, paged, route, stored
from inspect_svc.workflows import suppliers
from inspect_svc.workflows.scorecards import scorecard


class PostedFinding(suppliers.FindingForm):
    file: FileData | None = None


class PostedClosure(suppliers.ClosureForm):
    file: FileData | None = None


@route("GET /suppliers", READER, query=Paging, gives=Listing)
def list_suppliers(paging: Paging) -> Any:
    return paged(view().current(Supplier), paging, lambda entry: stored(entry, versioned=True))


@route("POST /suppliers", ENGINEER, body=suppliers.SupplierForm)
def add_supplier(form: suppliers.SupplierForm) -> Any:
    return stored(write(suppliers.save_supplier, form), versioned=True)


@route("GET /suppliers/<uuid:supplier_id>", READER)
def get_supplier(supplier_id: UUID) -> Any:
    """With its scorecard and its audits."""
    card, audits = scorecard(view(), supplier_id), list(map(stored, view().about(Audit, supplier_id)))
    return stored(
        view().latest(Supplier, supplier_id),
        versioned=True,
        scorecard=asdict(card) | {"trend": card.trend},
        audits=audits,
    )


@route("PUT /suppliers/<uuid:supplier_id>", ENGINEER, body=suppliers.SupplierForm)
def change_supplier(form: suppliers.SupplierForm, supplier_id: UUID) -> Any:
    return stored(write(suppliers.save_supplier, form, supplier_id), versioned=True)


@route("POST /suppliers/<uuid:supplier_id>/switches", ENGINEER, body=suppliers.SwitchForm)
def switch_inspection(form: suppliers.SwitchForm, supplier_id: UUID) -> Any:
    """Approve reduced inspection, or restart after a corrective action."""
    return stored(write(suppliers.record_switch, form, supplier_id))


@route("POST /suppliers/<uuid:supplier_id>/audits", ENGINEER, body=suppliers.AuditForm)
def record_audit(form: suppliers.AuditForm, supplier_id: UUID) -> Any:
    return stored(write(suppliers.record_audit, form, supplier_id))


@route("GET /audits/<uuid:audit_id>", READER)
def get_audit(audit_id: UUID) -> Any:
    found = suppliers.findings_of(view(), audit_id)
    findings = [stored(finding, closure=stored(closure) if closure else None) for finding, closure in found]
    return stored(view().get(Audit, audit_id), findings=findings)


@route("POST /audits/<uuid:audit_id>/findings", ENGINEER, body=PostedFinding, largest=LARGEST_UPLOAD)
def add_finding(form: PostedFinding, audit_id: UUID) -> Any:
    return stored(write(suppliers.add_finding, form, audit_id, form.file.upload() if form.file else None))


@route("POST /findings/<uuid:finding_id>/closure", ENGINEER, body=PostedClosure, largest=LARGEST_UPLOAD)
def close_finding(form: PostedClosure, finding_id: UUID) -> Any:
    return stored(write(suppliers.close_finding, form, finding_id, form.file.upload() if form.file else None))
