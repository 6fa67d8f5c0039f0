"""What the API says of alerts."""

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from inspect_svc.features.alerts.actions import AlertSettings, Email
from inspect_svc.web.replies import Reply, left_out_if_none


class EmailReply(Email):
    """The email settings, without the password."""

    password: SkipJsonSchema[str] = Field("", exclude=True)


class AlertSettingsReply(AlertSettings):
    """Which alerts go where."""

    email: EmailReply | None = None


class AlertRow(Reply):
    """One alert to one recipient. It was sent if it has neither `next_at` nor `problem`."""

    key: str = Field(description="What it is about.")
    id: str = Field(description="It goes with the alert, and is the same for every recipient and every try.")
    way: str
    to: str = Field(description="The address of an email.")
    at: str
    title: str
    body: str
    path: str
    tries: int
    next_at: str | None
    problem: str


class AlertsReply(Reply):
    """The settings, and the latest alerts."""

    settings: AlertSettingsReply
    items: list[AlertRow]


class AlertTestReply(Reply):
    """Each way that is set up has a key, which says what went wrong. It is empty if nothing did."""

    email: str | None = left_out_if_none()
    webhook: str | None = left_out_if_none()
    teams: str | None = left_out_if_none()
    slack: str | None = left_out_if_none()
