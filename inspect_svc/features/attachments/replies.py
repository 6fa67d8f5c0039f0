"""What the API says of attached files."""

from inspect_svc.features.attachments.models import Attached
from inspect_svc.web.replies import Listing, Stored


class AttachmentReply(Stored[Attached]):
    """A file that is attached to a lot or a revision."""


class AttachmentList(Listing[AttachmentReply]):
    """A page of attached files."""
