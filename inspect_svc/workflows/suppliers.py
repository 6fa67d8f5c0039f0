"""Suppliers, their audits, and the severity that their lots have earned."""

from operator import itemgetter
from typing import Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.features.plant.queries import today
from inspect_svc.ledger.entries import Entry, Reader, Writer
from inspect_svc.ledger.names import require_free_name
from inspect_svc.ledger.uploads import Upload, attach
from inspect_svc.store import scores
from inspect_svc.store.documents import Audit, AuditFinding, Closure, FindingGrade, Supplier, Switch
from tolerances.days import Day
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name, Note, Why
from tolerances.names import print_key
from tolerances.quality.switching import Event, Inspected, Standing, standing


class SupplierForm(Model):
    name: Name
    in_house: bool = Field(False, title="This is one of our own presses")
    contact: Line = ""
    active: bool = Field(True, title="In use")


class SwitchForm(Model):
    part: Name
    event: Literal["reduced_approved", "corrective_action"]
    reason: Why


class AuditForm(Model):
    on: Day = Field(title="Date")
    auditor: Name
    scope: Why
    summary: Note = ""


class FindingForm(Model):
    grade: FindingGrade = "minor"
    text: Why = Field(title="Finding")
    evidence: Note = ""
    action: Note = Field("", title="Corrective action")
    owner: Line = ""
    due: Day | None = None


class ClosureForm(Model):
    reason: Why = Field(title="What was done, and how it was verified")


def save_supplier(tx: Writer, form: SupplierForm, supplier_id: UUID | None = None) -> Entry[Supplier]:
    require_free_name(tx, Supplier, form.name, supplier_id)
    return tx.append(Supplier(**dict(form)), supplier_id)


def press_named(tx: Writer, name: str) -> Entry[Supplier]:
    """A press is a supplier of our own, and is added when it is first needed."""
    known = (each for each in tx.current(Supplier) if print_key(each.doc.name) == print_key(name))
    return next(known, None) or save_supplier(tx, SupplierForm(name=name, in_house=True))


def earned_severity(view: Reader, supplier_id: UUID, part: str, before: int | None = None) -> Standing:
    """The switching rules, replayed over this supplier's lots of this part in the order submitted."""
    events: list[tuple[int, Event | Inspected]] = [
        (row.seq, Inspected(row.first_result, row.switching))
        for row in scores.switching_lots(view, supplier_id, part)
    ]
    events += [
        (entry.seq, entry.doc.event) for entry in view.labeled(Switch, part) if entry.subject == supplier_id
    ]
    return standing(
        event for seq, event in sorted(events, key=itemgetter(0)) if before is None or seq < before
    )


def record_switch(tx: Writer, form: SwitchForm, supplier_id: UUID) -> Entry[Switch]:
    tx.latest(Supplier, supplier_id)
    now = earned_severity(tx, supplier_id, form.part)
    if form.event == "reduced_approved" and not now.may_reduce:
        raise Conflict("Reduced inspection needs 10 lots in a row accepted on normal inspection.")
    if form.event == "corrective_action" and now.severity != "stopped":
        raise Conflict("Inspection of this part has not stopped, so there is nothing to restart.")
    return tx.append(Switch(part=form.part, event=form.event), supplier_id, form.reason)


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


def findings_of(view: Reader, audit_id: UUID) -> list[tuple[Entry[AuditFinding], Entry[Closure] | None]]:
    return [(finding, view.last(Closure, finding.id)) for finding in view.about(AuditFinding, audit_id)]


def overdue_actions(view: Reader) -> list[Entry[AuditFinding]]:
    closed, day = {entry.subject for entry in view.every(Closure)}, today(view)
    return [
        each
        for each in view.every(AuditFinding)
        if each.doc.due and each.doc.due < day and each.id not in closed
    ]
