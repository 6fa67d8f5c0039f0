"""What is stored about who may use gearqc."""

from typing import Literal
from uuid import UUID

from pydantic import Field

from inspect_svc.ledger.kinds import stored_as
from tolerances.model import Model, Name

Role = Literal["auditor", "operator", "engineer", "admin"]


@stored_as("account", label="login", edited=True, sent_to_floor=1)
class Account(Model):
    login: str
    name: str
    role: Role
    badge: str
    active: bool


class TokenForm(Model):
    name: Name = Field(description="The program that will use it. Records name it as their author.")
    role: Role | Literal["station"] = "operator"
    station_id: UUID | None = Field(None, title="Station", description="For the station role only.")


@stored_as("token")
class Token(TokenForm):
    active: bool
