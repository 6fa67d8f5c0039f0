"""The plant's name and time zone, as its documents print them."""

from zoneinfo import available_timezones

from pydantic import Field

from inspect_svc.errors import Conflict
from inspect_svc.ledger.entries import Entry, Writer
from inspect_svc.store.documents import Plant
from inspect_svc.store.indexes import following_look_backs
from inspect_svc.store.plant import PLANT_ID
from tolerances.errors import InputError
from tolerances.model import Line, Model, Name


class PlantForm(Model):
    name: Name = Field(title="Plant name", description="Printed on reports as their issuer.")
    address: Line = ""
    timezone: Name = Field(title="Time zone")


def local_zone_name() -> str:
    import tzlocal

    try:
        return tzlocal.get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"


def set_plant(tx: Writer, form: PlantForm) -> Entry[Plant]:
    if form.timezone not in available_timezones():
        raise InputError(f"{form.timezone!r} is not a time zone. Use one such as America/Chicago.")
    # A look-back begins at the plant's midnight.
    with following_look_backs(tx):
        return tx.append(Plant(**dict(form)), PLANT_ID)


def require_leave_to_depart(tx: Writer, reason: str) -> None:
    if tx.actor.role not in ("engineer", "admin"):
        raise Conflict("Only an engineer may depart from the part's control plan. Leave the plan empty.")
    if not reason:
        raise InputError(
            "This departs from the part's control plan. Give the reason, or leave the plan empty."
        )
