"""What is stored about who may use gearqc."""

from typing import Literal
from uuid import UUID

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model

Role = Literal["auditor", "operator", "engineer", "admin"]


@stored_as("account", label="login", sent_to_floor=1)
class Account(Model):
    login: str
    name: str
    role: Role
    badge: str
    active: bool


@stored_as("token")
class Token(Model):
    name: str
    role: Role | Literal["station"]
    station_id: UUID | None
    active: bool
