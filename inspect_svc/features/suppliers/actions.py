"""Save a supplier, and record its audits and their findings."""

from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.suppliers.models import (
    Audit,
    AuditFinding,
    AuditForm,
    Closure,
    FindingForm,
    Supplier,
    SupplierForm,
)
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.ledger.names import require_free_name
from inspect_svc.ledger.uploads import Upload, attach
from tolerances.errors import InputError
from tolerances.model import Model, Why
from tolerances.names import print_key


class ClosureForm(Model):
    reason: Why = Field(title="What was done, and how it was verified")


def save_supplier(tx: Writer, form: SupplierForm, supplier_id: UUID | None = None) -> Entry[Supplier]:
    require_free_name(tx, Supplier, form.name, supplier_id)
    return tx.append(Supplier(**dict(form)), supplier_id)


def press_named(tx: Writer, name: str) -> Entry[Supplier]:
    """Find a press by its name. A press is a supplier of our own, and is added when it is first needed."""
    known = (each for each in tx.current(Supplier) if print_key(each.doc.name) == print_key(name))
    return next(known, None) or save_supplier(tx, SupplierForm(name=name, in_house=True))


def record_audit(tx: Writer, form: AuditForm, supplier_id: UUID) -> Entry[Audit]:
    tx.latest(Supplier, supplier_id)
    return tx.append(Audit(**dict(form)), supplier_id)


def add_finding(
    tx: Writer, form: FindingForm, audit_id: UUID, evidence: Upload | None = None
) -> Entry[AuditFinding]:
    tx.get(Audit, audit_id)
    if (form.action or form.grade != "observation") and not (form.action and form.owner and form.due):
        raise InputError(
            "A corrective action needs its text, an owner and a due date. Only an observation needs none."
        )
    return tx.append(
        AuditFinding(
            **form.model_dump(include=set(FindingForm.model_fields)), attachment=attach(tx, evidence)
        ),
        audit_id,
    )


def close_finding(
    tx: Writer, form: ClosureForm, finding_id: UUID, evidence: Upload | None = None
) -> Entry[Closure]:
    tx.get(AuditFinding, finding_id)
    if tx.last(Closure, finding_id):
        raise Conflict("This finding is already closed.")
    return tx.append(Closure(attachment=attach(tx, evidence)), finding_id, form.reason)
