"""What is stored about a supplier."""

from typing import Literal

from pydantic import Field

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.days import Day
from tolerances.model import Line, Model, Name, Note, Why

FindingGrade = Literal["major", "minor", "observation"]


class SupplierForm(Model):
    name: Name
    in_house: bool = Field(False, title="This is one of our own presses")
    contact: Line = ""
    active: bool = Field(True, title="In use")


@stored_as(
    "supplier", label="name", edited=True, packed_with=("supplier", "audited_supplier"), sent_to_floor=2
)
class Supplier(SupplierForm):
    """A supplier, or one of the plant's own presses."""

    @property
    def kind_title(self) -> str:
        return "Press" if self.in_house else "Supplier"


class AuditForm(Model):
    on: Day = Field(title="Date")
    auditor: Name
    scope: Why
    summary: Note = ""


@stored_as("audit", packed_with=("audited_supplier",))
class Audit(AuditForm):
    """An audit, whose subject is the supplier."""


@stored_as("audit_correction", edited=True, packed_with=("audit",))
class AuditCorrection(Audit):
    """The whole audit as it stands from now on. Its subject is the audit."""


class FindingForm(Model):
    grade: FindingGrade = "minor"
    text: Why = Field(title="Finding")
    evidence: Note = ""
    action: Note = Field("", title="Corrective action")
    owner: Line = ""
    due: Day | None = None


@stored_as("finding", packed_with=("audit",))
class AuditFinding(FindingForm):
    """A finding, whose subject is the audit."""

    attachment: Attachment | None


@stored_as("finding_correction", edited=True, packed_with=("finding",))
class FindingCorrection(AuditFinding):
    """The whole finding as it stands from now on. Its subject is the finding."""


@stored_as("closure", packed_with=("finding",))
class Closure(Model):
    """The closing of a finding, which is its subject."""

    attachment: Attachment | None


@stored_as("finding_reopening", packed_with=("finding",))
class FindingReopening(Model):
    """It takes back the last closure of the finding that is its subject."""
