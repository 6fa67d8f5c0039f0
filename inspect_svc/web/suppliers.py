"""Suppliers, their scorecards and their audits."""

from uuid import UUID

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.plant.queries import today
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.store.documents import Audit, AuditFinding, Supplier
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page, sent, uploaded
from inspect_svc.workflows import scorecards, suppliers

pages = Blueprint("suppliers", __name__)


def _url(supplier_id: UUID) -> str:
    return url_for("suppliers.show", supplier_id=supplier_id)


def _audit_url(audit_id: UUID) -> str:
    return url_for("suppliers.audit", audit_id=audit_id)


@pages.get("/suppliers")
@allow(READER)
def index() -> str:
    return render_template(
        "suppliers.html", suppliers=sorted(view().current(Supplier), key=lambda entry: entry.doc.name)
    )


@pages.get("/suppliers/<uuid:supplier_id>")
@allow(READER)
def show(supplier_id: UUID) -> str:
    supplier, audits = view().latest(Supplier, supplier_id), view().about(Audit, supplier_id)
    return render_template(
        "supplier.html", supplier=supplier, card=scorecards.scorecard(view(), supplier_id), audits=audits
    )


@pages.route("/suppliers/new", methods=["GET", "POST"])
@pages.route("/suppliers/<uuid:supplier_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER)
def edit(supplier_id: UUID | None = None) -> ResponseReturnValue:
    old = view().latest(Supplier, supplier_id).doc if supplier_id else None
    return form_page(
        f"Edit {old.name}" if old else "New supplier or press",
        suppliers.SupplierForm,
        lambda form: _url(write(suppliers.save_supplier, form, supplier_id).subject),
        values=dict(old) if old else {},
    )


@pages.route("/suppliers/<uuid:supplier_id>/switch", methods=["GET", "POST"])
@allow(ENGINEER)
def switch(supplier_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Change the inspection of {view().latest(Supplier, supplier_id).doc.name}",
        suppliers.SwitchForm,
        lambda form: url_for(
            "suppliers.show", supplier_id=write(suppliers.record_switch, form, supplier_id).subject
        ),
        values=sent(),
    )


@pages.route("/suppliers/<uuid:supplier_id>/audits/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new_audit(supplier_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Audit of {view().latest(Supplier, supplier_id).doc.name}",
        suppliers.AuditForm,
        lambda form: _audit_url(write(suppliers.record_audit, form, supplier_id).id),
        values={"on": today(view())},
    )


@pages.get("/audits/<uuid:audit_id>")
@allow(READER)
def audit(audit_id: UUID) -> str:
    entry = view().get(Audit, audit_id)
    findings = zip(
        suppliers.findings_of(view(), audit_id), scorecards.finding_rows(view(), entry), strict=True
    )
    return render_template(
        "audit.html", audit=entry, item=scorecards.audit_facts(view(), entry), findings=list(findings)
    )


@pages.route("/audits/<uuid:audit_id>/findings/new", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def new_finding(audit_id: UUID) -> ResponseReturnValue:
    view().get(Audit, audit_id)
    return form_page(
        "New finding",
        suppliers.FindingForm,
        lambda form: _audit_url(write(suppliers.add_finding, form, audit_id, uploaded()).subject),
        file="Evidence file",
    )


@pages.route("/findings/<uuid:finding_id>/close", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def close(finding_id: UUID) -> ResponseReturnValue:
    finding = view().get(AuditFinding, finding_id)

    def act(form: suppliers.ClosureForm) -> str:
        write(suppliers.close_finding, form, finding_id, uploaded())
        return _audit_url(finding.subject)

    return form_page(
        "Close a corrective action",
        suppliers.ClosureForm,
        act,
        intro=finding.doc.action,
        file="Evidence file",
    )
