"""What the API says of quarantines."""

from inspect_svc.features.claims.replies import ReachReply
from inspect_svc.features.quarantines.models import Lift, Quarantine
from inspect_svc.web.replies import Listing, Stored


class LiftReply(Stored[Lift]):
    """The end of a quarantine."""


class QuarantineRow(Stored[Quarantine]):
    """A quarantine. Its reason is `why`."""

    lift: LiftReply | None


class QuarantineList(Listing[QuarantineRow]):
    """A page of quarantines."""


class QuarantineReply(QuarantineRow):
    """A quarantine, and all that it reaches."""

    reach: ReachReply
