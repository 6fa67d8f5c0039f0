"""Suppliers and their audits."""

from uuid import UUID

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from inspect_svc.features.plant.queries import today
from inspect_svc.features.suppliers.actions import (
    AuditCorrectionForm,
    ClosureForm,
    FindingCorrectionForm,
    add_finding,
    close_finding,
    correct_audit,
    correct_finding,
    record_audit,
    reopen_finding,
    save_supplier,
)
from inspect_svc.features.suppliers.history import audit_history
from inspect_svc.features.suppliers.models import (
    Audit,
    AuditForm,
    FindingForm,
    Supplier,
    SupplierForm,
)
from inspect_svc.features.suppliers.queries import (
    audit_facts,
    audit_of,
    finding_of,
    finding_rows,
    findings_of,
    version_of,
)
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.uploads import LARGEST_UPLOAD
from inspect_svc.web.access import ENGINEER, READER, allow, view, write
from inspect_svc.web.forms import form_page, uploaded

pages = Blueprint("suppliers", __name__)


def _url(supplier_id: UUID) -> str:
    return url_for("scorecards.show", supplier_id=supplier_id)


def _audit_url(audit_id: UUID) -> str:
    return url_for("suppliers.audit", audit_id=audit_id)


def _listed(in_house: bool) -> str:
    found = (each for each in view().current(Supplier) if each.doc.in_house == in_house)
    return render_template(
        "suppliers.html", suppliers=sorted(found, key=lambda each: each.doc.name), presses=in_house
    )


@pages.get("/suppliers")
@allow(READER)
def index() -> str:
    return _listed(in_house=False)


@pages.get("/presses")
@allow(READER)
def presses() -> str:
    return _listed(in_house=True)


@pages.route("/suppliers/new", methods=["GET", "POST"])
@pages.route("/suppliers/<uuid:supplier_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER)
def edit(supplier_id: UUID | None = None) -> ResponseReturnValue:
    old = view().latest(Supplier, supplier_id).doc if supplier_id else None
    is_press = "press" in request.args
    return form_page(
        f"Edit {old.name}" if old else "New press" if is_press else "New supplier",
        SupplierForm,
        lambda form: _url(write(save_supplier, form, supplier_id).subject),
        values=dict(old) if old else {"in_house": is_press},
    )


@pages.route("/suppliers/<uuid:supplier_id>/audits/new", methods=["GET", "POST"])
@allow(ENGINEER)
def new_audit(supplier_id: UUID) -> ResponseReturnValue:
    return form_page(
        f"Audit of {view().latest(Supplier, supplier_id).doc.name}",
        AuditForm,
        lambda form: _audit_url(write(record_audit, form, supplier_id).id),
        values={"on": today(view())},
    )


@pages.get("/audits/<uuid:audit_id>")
@allow(READER)
def audit(audit_id: UUID) -> str:
    entry = audit_of(view(), audit_id)
    findings = [
        (finding.id, version_of(view(), finding), closure, row)
        for (finding, closure), row in zip(
            findings_of(view(), audit_id), finding_rows(view(), entry), strict=True
        )
    ]
    return render_template(
        "audit.html",
        audit=entry,
        item=audit_facts(view(), entry),
        findings=findings,
        history=audit_history(view(), audit_id),
    )


@pages.route("/audits/<uuid:audit_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER)
def edit_audit(audit_id: UUID) -> ResponseReturnValue:
    old = audit_of(view(), audit_id)
    return form_page(
        f"Correct the audit of {view().latest(Supplier, old.subject).doc.name}",
        AuditCorrectionForm,
        lambda form: _audit_url(write(correct_audit, form, audit_id).subject),
        values=dict(old.doc),
        intro="What it says now stays in its history.",
    )


@pages.route("/audits/<uuid:audit_id>/findings/new", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def new_finding(audit_id: UUID) -> ResponseReturnValue:
    view().get(Audit, audit_id)
    return form_page(
        "New finding",
        FindingForm,
        lambda form: _audit_url(write(add_finding, form, audit_id, uploaded()).subject),
        file="Evidence file",
    )


@pages.route("/findings/<uuid:finding_id>/edit", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def edit_finding(finding_id: UUID) -> ResponseReturnValue:
    old = finding_of(view(), finding_id)

    def act(form: FindingCorrectionForm) -> str:
        write(correct_finding, form, finding_id, uploaded())
        return _audit_url(old.subject)

    return form_page(
        "Correct a finding",
        FindingCorrectionForm,
        act,
        values=old.doc.model_dump(exclude={"attachment"}),
        intro="What it says now stays in the audit's history.",
        file=f"Evidence file, in place of {old.doc.attachment.name}"
        if old.doc.attachment
        else "Evidence file",
    )


@pages.route("/findings/<uuid:finding_id>/close", methods=["GET", "POST"])
@allow(ENGINEER, LARGEST_UPLOAD)
def close(finding_id: UUID) -> ResponseReturnValue:
    finding = finding_of(view(), finding_id)

    def act(form: ClosureForm) -> str:
        write(close_finding, form, finding_id, uploaded())
        return _audit_url(finding.subject)

    return form_page(
        "Close a corrective action",
        ClosureForm,
        act,
        intro=finding.doc.action,
        file="Evidence file",
    )


@pages.route("/findings/<uuid:finding_id>/reopen", methods=["GET", "POST"])
@allow(ENGINEER)
def reopen(finding_id: UUID) -> ResponseReturnValue:
    finding = finding_of(view(), finding_id)

    def act(form: ReasonForm) -> str:
        write(reopen_finding, form, finding_id)
        return _audit_url(finding.subject)

    return form_page("Reopen a finding", ReasonForm, act, intro=finding.doc.text, button="Reopen it")
