"""Which alerts go where, and those that the clock causes."""

from datetime import timedelta
from typing import Annotated, Literal, Self, get_args
from urllib.parse import urlsplit

from pydantic import Field, StringConstraints, model_validator

from inspect_svc.features.alerts.models import AlertSetup
from inspect_svc.features.alerts.queries import ALERT_SETTINGS, WEBHOOKS, AlertKind
from inspect_svc.features.equipment.models import Equipment
from inspect_svc.features.equipment.queries import calibration_state
from inspect_svc.features.plant.queries import PLANT_ID, today, zone_of
from inspect_svc.features.runs.queries import active_runs
from inspect_svc.features.stations.models import Station
from inspect_svc.features.stations.status import SILENT_AFTER, station_status
from inspect_svc.ledger.entries import Reader, Writer
from reports.wording import moment
from tolerances.errors import InputError
from tolerances.model import Line, Model

_ADDRESS = r"[\w.+'-]+@[\w.-]+\.[\w-]+"
_OVERDUE_AFTER = timedelta(minutes=15)  # a check takes a while
_Url = Annotated[str, StringConstraints(pattern=r"^(https?://[!-~]+)?$", max_length=1000)]
Pending = tuple[AlertKind, str, str, str, str]  # as `queue_alert` takes it


class Email(Model):
    to: Annotated[str, StringConstraints(pattern=rf"^{_ADDRESS}( *[,;] *{_ADDRESS})*$", max_length=1000)] = (
        Field(description="Addresses, separated by commas.")
    )
    sender: Annotated[Line, StringConstraints(pattern=rf"^{_ADDRESS}$")] = Field(title="From")
    server: Annotated[Line, StringConstraints(pattern=r"^[A-Za-z0-9.-]+$")] = Field(title="SMTP server")
    port: Annotated[int, Field(ge=1, le=65535)] | None = Field(None, description="If not the usual one.")
    security: Literal["starttls", "ssl", "insecure"] = "starttls"
    user: Line = ""
    password: Line = Field("", description="Left empty, it stays as it is.")


class AlertSettings(Model):
    """All are off until they are ticked."""

    failed_check: bool = Field(False, title="A check fails")
    overdue_check: bool = Field(False, title="A check is 15 minutes overdue")
    rejected_lot: bool = Field(False, title="A lot fails its plan or is rejected")
    fallen_release: bool = Field(False, title="A release is suspended")
    calibration_due: bool = Field(
        False, title="A calibration is due within 30 days, and again when it is overdue"
    )
    silent_pc: bool = Field(False, title="A floor PC is silent for 10 minutes")
    webhook: _Url = Field(
        "", description="An http or https address. It is sent JSON, with a title and a message."
    )
    teams: _Url = Field("", title="Teams", description="The address of a workflow that posts to a channel.")
    slack: _Url = Field("", title="Slack", description="The address of an incoming webhook.")
    email: Email | None = None

    @model_validator(mode="after")
    def _can_be_sent(self) -> Self:
        if self.kinds and not self.ways:
            raise ValueError("alerts need somewhere to go. Give the email settings or a webhook.")
        if not all(each.hostname and each.port != 0 for each in map(urlsplit, self.addresses)):
            raise ValueError("the webhook's address has no host. Check it.")
        return self

    @property
    def kinds(self) -> tuple[str, ...]:
        return tuple(kind for kind in get_args(AlertKind) if getattr(self, kind))

    @property
    def ways(self) -> list[str]:
        return [way for way in ("email", *WEBHOOKS) if getattr(self, way)]

    @property
    def addresses(self) -> list[str]:
        return [address for way in WEBHOOKS if (address := getattr(self, way))]

    @property
    def without_password(self) -> dict[str, object]:
        return self.model_dump(exclude={"email": {"password"}})


def alert_settings(view: Reader) -> AlertSettings:
    return AlertSettings.model_validate(ALERT_SETTINGS.get(view) or {})


def set_alerts(tx: Writer, form: AlertSettings) -> AlertSettings:
    """Save the alert settings. The ledger is for ever, so it gets no password and no webhook's path."""
    old = alert_settings(tx).email
    email = form.email
    if email and email.user and not email.password:
        if old is None or (old.server, old.port, old.user) != (email.server, email.port, email.user):
            raise InputError("The mail server or its user is new. Give the password too.")
        form = form.model_copy(update={"email": email.model_copy(update={"password": old.password})})
    ALERT_SETTINGS.set(tx, form.model_dump())
    destinations = (email and email.to, *(urlsplit(each).hostname for each in form.addresses))
    tx.append(AlertSetup(kinds=form.kinds, destinations=tuple(filter(None, destinations))), PLANT_ID)
    return form


def alerts_by_the_clock(view: Reader) -> list[Pending]:
    found: list[Pending] = []
    zone = zone_of(view)
    for each in active_runs(view):
        if each.state == "due" and each.due_at and view.now > each.due_at + _OVERDUE_AFTER:
            run = each.run.doc
            key = f"overdue {each.run.id} {each.due_at}"
            body = f"Run {run.number} of {run.part} was due for a check at {moment(each.due_at, zone)}."
            found.append(
                ("overdue_check", key, f"{run.press}: a check is overdue", body, f"/runs/{each.run.id}")
            )
    for entry in view.current(Equipment):
        state = calibration_state(view, entry, today(view))
        if entry.doc.active and state.calibration and (state.due_soon or not state.fit):
            key = f"calibration {state.calibration.id} {state.fit}"
            title = f"{entry.doc.name} needs calibration"
            found.append(("calibration_due", key, title, f"It {state.text}.", f"/equipment/{entry.subject}"))
    for station in view.current(Station):
        status = station_status(view, station.subject)
        if station.doc.active and station.doc.remote and status and status.silent > SILENT_AFTER:
            key = f"silent {station.subject} {status.at}"
            title = f"Floor PC {station.doc.name} is silent"
            body = f"It last called at {moment(status.at, zone)}. What it has inspected since is not on the server."
            found.append(("silent_pc", key, title, body, f"/stations/{station.subject}"))
    return found
