"""Save a supplier, and record and correct its audits and their findings."""

from datetime import date
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.plant.queries import today, zone_of
from inspect_svc.features.suppliers.models import (
    Audit,
    AuditCorrection,
    AuditFinding,
    AuditForm,
    Closure,
    FindingCorrection,
    FindingForm,
    FindingReopening,
    Supplier,
    SupplierForm,
)
from inspect_svc.features.suppliers.queries import audit_of, closure_of, finding_of, findings_of
from inspect_svc.fields import ReasonForm
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.names import require_free_name
from inspect_svc.ledger.uploads import Upload, attach
from tolerances.errors import InputError
from tolerances.model import Model, Why
from tolerances.names import print_key


class ClosureForm(Model):
    reason: Why = Field(title="What was done, and how it was verified")


class AuditCorrectionForm(AuditForm):
    reason: Why = Field(title="Reason for the correction")


class FindingCorrectionForm(FindingForm):
    reason: Why = Field(title="Reason for the correction")


def save_supplier(tx: Writer, form: SupplierForm, supplier_id: UUID | None = None) -> Entry[Supplier]:
    require_free_name(tx, Supplier, form.name, supplier_id)
    return tx.append(Supplier(**dict(form)), supplier_id)


def press_named(tx: Writer, name: str) -> Entry[Supplier]:
    """Find a press by its name. A press is a supplier of our own, and is added when it is first needed."""
    known = (each for each in tx.current(Supplier) if print_key(each.doc.name) == print_key(name))
    return next(known, None) or save_supplier(tx, SupplierForm(name=name, in_house=True))


def _require_past(view: Reader, day: date) -> None:
    if day > today(view):
        raise InputError(
            f"The audit's date, {day}, is in the future. Correct it, or record the audit once it is done."
        )


def record_audit(tx: Writer, form: AuditForm, supplier_id: UUID) -> Entry[Audit]:
    tx.latest(Supplier, supplier_id)
    _require_past(tx, form.on)
    return tx.append(Audit(**dict(form)), supplier_id)


def correct_audit(tx: Writer, form: AuditCorrectionForm, audit_id: UUID) -> Entry[AuditCorrection]:
    """Correct an audit. What it said before stays in the ledger."""
    corrected = AuditCorrection(**form.model_dump(include=set(AuditForm.model_fields)))
    if dict(corrected) == dict(audit_of(tx, audit_id).doc):
        raise InputError("The audit says that already. Change something, or go back.")
    _require_past(tx, form.on)
    for _, closure in findings_of(tx, audit_id):
        if closure and (closed_on := closure.at.astimezone(zone_of(tx)).date()) < form.on:
            raise InputError(
                f"A finding of this audit was closed on {closed_on}, so the audit was not later. "
                "Check the date, or reopen that finding."
            )
    return tx.append(corrected, audit_id, form.reason)


def _require_whole_action(form: FindingForm) -> None:
    if (form.action or form.grade != "observation") and not (form.action and form.owner and form.due):
        raise InputError(
            "A corrective action needs its text, an owner and a due date. Only an observation needs none."
        )


def add_finding(
    tx: Writer, form: FindingForm, audit_id: UUID, evidence: Upload | None = None
) -> Entry[AuditFinding]:
    tx.get(Audit, audit_id)
    _require_whole_action(form)
    fields = form.model_dump(include=set(FindingForm.model_fields))
    return tx.append(AuditFinding(**fields, attachment=attach(tx, evidence)), audit_id)


def correct_finding(
    tx: Writer, form: FindingCorrectionForm, finding_id: UUID, evidence: Upload | None = None
) -> Entry[FindingCorrection]:
    """Correct a finding. It keeps its evidence file, unless it is given another."""
    old = finding_of(tx, finding_id).doc
    _require_whole_action(form)
    fields = form.model_dump(include=set(FindingForm.model_fields))
    corrected = FindingCorrection(**fields, attachment=attach(tx, evidence) or old.attachment)
    if dict(corrected) == dict(old):
        raise InputError("The finding says that already. Change something, or go back.")
    return tx.append(corrected, finding_id, form.reason)


def close_finding(
    tx: Writer, form: ClosureForm, finding_id: UUID, evidence: Upload | None = None
) -> Entry[Closure]:
    found_on = audit_of(tx, tx.get(AuditFinding, finding_id).subject).doc.on
    if closure_of(tx, finding_id):
        raise Conflict("This finding is already closed.")
    # Earlier releases took an audit of any date.
    if found_on > today(tx):
        raise Conflict(
            f"Its audit is dated {found_on}, and a finding cannot be closed before it was found. "
            "Correct the audit's date first."
        )
    return tx.append(Closure(attachment=attach(tx, evidence)), finding_id, form.reason)


def reopen_finding(tx: Writer, form: ReasonForm, finding_id: UUID) -> Entry[FindingReopening]:
    """Take back a finding's closure, which stays in the audit's history."""
    tx.get(AuditFinding, finding_id)
    if not closure_of(tx, finding_id):
        raise Conflict("This finding is not closed, so there is nothing to reopen.")
    return tx.append(FindingReopening(), finding_id, form.reason)
