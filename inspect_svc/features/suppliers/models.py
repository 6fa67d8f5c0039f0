"""What is stored about a supplier."""

from datetime import date
from typing import Literal

from inspect_svc.ledger.kinds import stored_as
from inspect_svc.ledger.models import Attachment
from tolerances.model import Model

FindingGrade = Literal["major", "minor", "observation"]


@stored_as("supplier", label="name", packed_with=("supplier", "audited_supplier"), sent_to_floor=2)
class Supplier(Model):
    name: str
    in_house: bool
    contact: str
    active: bool


@stored_as("audit", packed_with=("audited_supplier",))
class Audit(Model):
    """About a supplier."""

    on: date
    scope: str
    auditor: str
    summary: str


@stored_as("finding", packed_with=("audit",))
class AuditFinding(Model):
    """About an audit."""

    grade: FindingGrade
    text: str
    evidence: str
    attachment: Attachment | None
    action: str
    owner: str
    due: date | None


@stored_as("closure", packed_with=("finding",))
class Closure(Model):
    """About an audit's finding."""

    attachment: Attachment | None
