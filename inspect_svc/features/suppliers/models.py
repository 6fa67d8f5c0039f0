"""What is stored about a supplier."""

from datetime import date
from typing import Literal

from inspect_svc.ledger.models import Attachment
from tolerances.model import Model

FindingGrade = Literal["major", "minor", "observation"]


class Supplier(Model):
    name: str
    in_house: bool
    contact: str
    active: bool


class Audit(Model):
    """About a supplier."""

    on: date
    scope: str
    auditor: str
    summary: str


class AuditFinding(Model):
    """About an audit."""

    grade: FindingGrade
    text: str
    evidence: str
    attachment: Attachment | None
    action: str
    owner: str
    due: date | None


class Closure(Model):
    """About an audit's finding."""

    attachment: Attachment | None
