"""What is stored about who may use gearqc."""

from typing import Literal
from uuid import UUID

from tolerances.model import Model

Role = Literal["auditor", "operator", "engineer", "admin"]


class Account(Model):
    login: str
    name: str
    role: Role
    badge: str
    active: bool


class Token(Model):
    name: str
    role: Role | Literal["station"]
    station_id: UUID | None
    active: bool
