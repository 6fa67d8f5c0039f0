"""What the API says of stations."""

from pydantic import Field

from inspect_svc.features.stations.models import Setting, Station
from inspect_svc.features.stations.status import Status
from inspect_svc.web.replies import Listing, Stored


class StationReply(Stored[Station]):
    """A station."""

    status: Status | None = Field(description="How its floor PC was last heard, if it has one.")


class StationList(Listing[StationReply]):
    """A page of stations."""


class SettingReply(Stored[Setting]):
    """The setting of a bench."""
